"""What the note tells of one target's fault trees. The second sheet shows the same figures and tables."""

from collections.abc import Iterator

from reldesk.documents.content.exhibits import Keyed, key_of
from reldesk.documents.content.findings import findings_table
from reldesk.documents.content.mentions import cite, number_of
from reldesk.documents.content.report import Heading
from reldesk.documents.content.trees import MOST_CUTS, cut_sets_table, cuts_of, tree_drawing
from reldesk.i18n import tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.trees import MinimalCut
from reldesk.methods.indices import Result
from reldesk.model.labels import natural_key

SHORT_TREE = "short-tree"
LONG_TREE = "long-tree"
SHORT_CUTS = "short-cuts"
LONG_CUTS = "long-cuts"
ELEMENTS = "elements"
FINDINGS = "findings"
TREE_KINDS = (SHORT_TREE, LONG_TREE, SHORT_CUTS, LONG_CUTS, ELEMENTS, FINDINGS)


def how_to_read() -> str:
    return tr(
        "In a tree of long interruptions an event is the outage of a calculation element, in repair or in planned "
        "work. Two planned outages never coincide, so a cut set is calculated by the formulas of overlap. In a tree "
        "of short interruptions the events x1, x2… are faults that trip the supply until it is switched back. "
        "The event R is a repair mode. Its branch holds only what the normal scheme lacks, and counts with the "
        "mode's share of the time."
    )


def method_items() -> Iterator[str | Heading]:
    yield Heading(tr("How the trees are built"))
    yield tr(
        "A fault tree leads from the outages of elements, through OR and AND gates, to the loss of supply"
        " [{guide}, section 6.3]. Its failure function F is written as a logical sum of products. Each "
        "product is a minimal cut set: a least set of events that together cause the interruption.",
        guide=cite("guide"),
    )
    yield how_to_read()


def _place_in_function(cut: MinimalCut) -> tuple[bool, int, list[object]]:
    """The normal scheme comes first, and the shorter products before the longer."""
    return bool(cut.mode), len(cut.events), [natural_key(event) for event in cut.events]


def tree_items(analysis: Analysis, logic: Result) -> Iterator[str | Keyed | Heading]:
    """``logic`` is the logic method's result for the same scheme."""
    target = analysis.target
    yield Heading(tr("Fault trees of {target}", target=analysis.title))
    for interruption, tree_kind, cuts_kind in (("short", SHORT_TREE, SHORT_CUTS), ("long", LONG_TREE, LONG_CUTS)):
        tree_key = key_of(tree_kind, target)
        cuts_key = key_of(cuts_kind, target)
        if interruption == "short":
            yield tr("The tree of short interruptions is shown in figure {number}.", number=number_of(tree_key))
        else:
            yield tr(
                "The tree of long interruptions, in figure {number}, is built of the calculation elements.",
                number=number_of(tree_key),
            )
        yield Keyed(tree_key, tree_drawing(analysis, interruption))

        cuts = cuts_of(analysis, interruption)
        sentences = []
        if 0 < len(cuts) <= MOST_CUTS:
            sentences.append(
                tr(
                    "The tree's failure function is F = {terms}.",
                    terms=" + ".join(cut.name.replace(" ", "\u00a0") for cut in sorted(cuts, key=_place_in_function)),
                )
            )
        sentences.append(
            tr("Table {number} ranks the minimal cut sets by their share of the downtime.", number=number_of(cuts_key))
        )
        yield " ".join(sentences)
        yield Keyed(cuts_key, cut_sets_table(analysis, interruption))

    findings = findings_table(analysis, logic)
    findings_key = key_of(FINDINGS, target)
    yield tr(
        "The weightiest cut sets are the weak places of the supply of {target}; they are named in table "
        "{number}, with the other findings.",
        target=analysis.title,
        number=number_of(findings_key),
    )
    yield Keyed(findings_key, findings)
