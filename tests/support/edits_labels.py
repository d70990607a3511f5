"""Random edits of the kinds that a double click makes."""

from reldesk.editing.data import with_note_text, with_switch_toggled, with_texts


def edits(rng, project):
    """Names, each with a function from this project to the next."""
    found = []

    def retype(name, field, kinds, text):
        if elements := [element for element in project.elements if kinds is None or element.kind in kinds]:
            cell = (rng.choice(elements).id, field, text)
            found.append((name, lambda p: with_texts(p, [cell])))

    retype("rename", "id", None, rng.choice(["Q", "ВЛ-110 Северная ", "X"]) + str(rng.randint(1, 99)))
    retype("length", "length_km", ["line"], rng.choice(["7", "12,5", "140.25"]))
    retype("power", "power_mw", ["load"], rng.choice(["3", "0,63", "18.5"]))
    if switches := [element.id for element in project.elements if element.is_switch]:
        switch = rng.choice(switches)
        found.append(("toggle", lambda p: with_switch_toggled(p, switch)))
    if project.notes:
        place = rng.randrange(len(project.notes))
        text = rng.choice(["", "ПС Северная", "Two\nlines"])
        found.append(("note", lambda p: with_note_text(p, place, text)))
    return found
