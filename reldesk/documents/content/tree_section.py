"""What the note tells of one target's fault trees. The second sheet shows the same figures and tables."""

from collections.abc import Iterator

from reldesk.documents.content.elements import elements_table
from reldesk.documents.content.findings import findings_table
from reldesk.documents.content.trees import MOST_CUTS, cut_sets_table, cuts_of, tree_drawing
from reldesk.documents.exhibits import Keyed, key_of
from reldesk.i18n import tr
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.indices import Result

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


def tree_items(analysis: Analysis, logic: Result) -> Iterator[str | Keyed]:
    """``logic`` is the logic method's result for the same scheme."""
    target = analysis.target
    if analysis.is_readable:
        yield Keyed(key_of(ELEMENTS, target), elements_table(analysis))
    for interruption, tree_kind, cuts_kind in (("short", SHORT_TREE, SHORT_CUTS), ("long", LONG_TREE, LONG_CUTS)):
        yield Keyed(key_of(tree_kind, target), tree_drawing(analysis, interruption))
        cuts = cuts_of(analysis, interruption)
        if 0 < len(cuts) <= MOST_CUTS:
            yield tr("The tree's failure function is F = {terms}.", terms=" + ".join(cut.name for cut in cuts))
        yield Keyed(key_of(cuts_kind, target), cut_sets_table(analysis, interruption))
    yield Keyed(key_of(FINDINGS, target), findings_table(analysis, logic))
