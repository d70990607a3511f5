import reldesk
from reldesk.editing.data import with_texts
from reldesk.model import variants
from reldesk.planning.templates import District, district


def test_a_second_circuit_follows_its_line_whoever_stores_the_edit():
    document = reldesk.modernise(district(District("ring", "bridge-QR", size=2)), 2)
    twins = dict(cause.elements for cause in document.variants[0].common_causes)
    edited = with_texts(variants.view(document, 0), [("W1", "length_km", "44")])

    lengths = {one.id: one.length_km for one in variants.stored(document, 0, edited).variants[0].elements}
    assert (lengths["W1"], lengths[twins["W1"]], lengths[twins["W2"]]) == (44, 44, 20)
