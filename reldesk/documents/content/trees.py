"""A target's fault trees in calculation elements, and their minimal cut sets. ``interruption`` is short or long."""

import math
from collections.abc import Sequence
from functools import partial

from reldesk.documents.content.report import PAGE_ROOM, WIDE_ROOM, Drawing, Room
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.documents.content.wording import in_sentence
from reldesk.drawing.fault_tree import tree_figures
from reldesk.drawing.figures import Figure
from reldesk.drawing.shapes import text_lines
from reldesk.drawing.whole_tree import whole_tree
from reldesk.i18n import number, tr
from reldesk.methods.analytical import trees
from reldesk.methods.analytical.analysis import Analysis
from reldesk.methods.analytical.trees import MinimalCut
from reldesk.model.labels import in_ranges
from reldesk.model.project import FaultTree

MOST_CUTS = 40
"""Rows of a table. The lesser cut sets are summed in one more."""
_LEAST_PERCENT = 0.1
_LEAST_SCALE = 0.8


def tree_of(analysis: Analysis, interruption: str) -> FaultTree:
    return trees.short_tree(analysis) if interruption == "short" else trees.long_tree(analysis)


def cuts_of(analysis: Analysis, interruption: str) -> list[MinimalCut]:
    return trees.short_cuts(analysis) if interruption == "short" else trees.long_cuts(analysis)


def _tree_title(analysis: Analysis, interruption: str) -> str:
    if interruption == "short":
        return tr("Fault tree of short interruptions of {target}", target=analysis.title)
    return tr("Fault tree of long interruptions of {target}", target=analysis.title)


def tree_parts(analysis: Analysis, interruption: str, room: Room = WIDE_ROOM) -> list[Figure]:
    """One figure, unless the tree fits the room in no way; then its branches stand behind transfer triangles."""
    title = _tree_title(analysis, interruption)
    if not analysis.is_readable:
        return [Figure(title, list(text_lines(0, 0, [tr("The diagram is too large to be readable.")])))]
    tree = tree_of(analysis, interruption)
    rooms = [room]
    if room[0] <= PAGE_ROOM[0]:
        # A page of the note may turn a figure, and shrink it a little.
        width = room[0] / _LEAST_SCALE
        height = room[1] / _LEAST_SCALE
        rooms += [(width, height), (height, width)]
    for one in rooms:
        if sketch := whole_tree(tree, *one):
            return [sketch.figure(title)]
    return tree_figures(tree, *room)


def tree_drawing(analysis: Analysis, interruption: str) -> Drawing:
    return Drawing(_tree_title(analysis, interruption), partial(tree_parts, analysis, interruption))


def percent_text(part: float, whole: float) -> str:
    percent = 100 * part / whole if whole else math.nan
    if 0 < percent < _LEAST_PERCENT:
        return f"<{number(_LEAST_PERCENT)}"
    return number(round(percent, 1))


def cut_in_words(cut: MinimalCut) -> str:
    """All its events, beginning with the repair during which it holds."""
    if not cut.mode:
        return cut.title
    return f"{cut.mode_title[:1].upper()}{cut.mode_title[1:]}: {in_sentence(cut.title)}"


def cut_sets_table(analysis: Analysis, interruption: str, most: int = MOST_CUTS, *, in_words: bool = True) -> Table:
    """The weightiest first, each with its share of the downtime coefficient. The last row is the sum."""
    cuts = cuts_of(analysis, interruption)
    whole = math.fsum(cut.share for cut in cuts)
    rows: list[list[Cell]] = []
    devices = []

    def add_row(name: str, words: str, summed: Sequence[MinimalCut]) -> None:
        rate = math.fsum(cut.rate for cut in summed)
        share = math.fsum(cut.share for cut in summed)
        rows.append([name, *([words] if in_words else []), rate, share, percent_text(share, whole)])
        devices.append(tuple(dict.fromkeys(device for cut in summed for device in cut.devices)))

    shown = cuts if len(cuts) <= most + 1 else cuts[:most]
    for cut in shown:
        add_row(cut.name, cut_in_words(cut), [cut])
    if rest := cuts[len(shown) :]:
        add_row(tr("The other {count}", count=len(rest)), "", rest)
    add_row(tr("In all"), "", cuts)
    sum_rows = len(rows) - len(shown)

    columns = [
        Column(tr("Cut set")),
        *([text_column(tr("Events"))] if in_words else []),
        Column(tr("ω, 1/yr"), digits=3),
        Column("q", digits=3),
        Column(tr("Share of q, %")),
    ]
    if interruption == "long":
        title = tr("Minimal cut sets of {target}, long interruptions", target=analysis.title)
        return Table(title, columns, rows, _long_notes(analysis), devices, sum_rows)
    title = tr("Minimal cut sets of {target}, short interruptions", target=analysis.title)
    return Table(title, columns, rows, _short_notes(analysis), devices, sum_rows)


def _short_notes(analysis: Analysis) -> list[str]:
    """Why a repair mode has no branch in the tree."""
    ids = ", ".join(in_ranges(mode.id for mode in trees.idle_modes(analysis)))
    return [tr("The repair of {ids} brings no new cut set.", ids=ids)] if ids else []


def _long_notes(analysis: Analysis) -> list[str]:
    ids = ", ".join(in_ranges(diagram.mode.id for diagram in analysis.long.counted if diagram.mode))
    return [tr("The repair of {ids} is within the elements.", ids=ids)] if ids else []
