from reldesk.drawing.scheme.captions import with_substations_named
from reldesk.drawing.scheme.layout import drawn
from tests.support.networks import plant, rings


def test_each_shop_is_named_under_its_loads_and_the_main_substation_beside_its_transformers():
    named = with_substations_named(drawn(plant(3)))
    notes = {note.text: note for note in named.notes}
    at = {element.id: element.at for element in named.elements}
    assert sorted(notes) == ["PS1", "PS2", "PS3", "PS4"]
    for shop in (1, 2, 3):
        left, right = sorted(at[f"P{shop}.{side}"].x for side in (1, 2))
        assert left < notes[f"PS{shop}"].x < right
        assert notes[f"PS{shop}"].y > at[f"P{shop}.1"].y
    assert abs(notes["PS4"].y - at["TG1"].y) < 6


def test_a_name_that_is_on_the_diagram_is_not_repeated():
    ring = rings(1)
    assert with_substations_named(ring).notes == ring.notes
