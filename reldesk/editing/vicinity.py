"""The part of a scheme in which an edit can change the maintenance groups, or the switching for repairs."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.editing.data import is_series_node
from reldesk.model.project import Element, Elements, Project
from reldesk.model.remembering import remembered
from reldesk.switching.repair_zones import joins_repair_zone

_Mark = tuple[str, str, tuple[str, ...], bool, bool | None, bool | None]
"""An element's label, kind and nodes, and how it parts the scheme: all that its groups and switching depend on."""
_SITE_MAKERS = ("source", "transformer", "load")
"""A site with none of these is a mere junction of lines."""


class _Outline(NamedTuple):
    """A site or a repair zone, without its switching devices and the names of its nodes."""

    line_ends: frozenset[tuple[str, int, bool]]
    """Each is a line's label, which of its ends lies here, and whether the line isolates itself."""
    kinds: frozenset[str]
    """Of the sources, transformers and loads in it."""


class Excerpt(NamedTuple):
    """A piece of a scheme. What is worked out from it holds for the whole scheme only in its core."""

    project: Project
    core: set[str]


class Circuit:
    """A scheme's elements by their nodes, for walks that stay near where they start."""

    def __init__(self, elements: Elements) -> None:
        self._elements = elements
        self.marks: list[_Mark] = [
            (one.id, one.kind, one.nodes, one.normally_open, one.self_isolating, one.protective) for one in elements
        ]
        self._site_of: dict[str, set[str]] = {}
        """By node, for the sites that have been asked for."""

    @cached_property
    def _elements_at(self) -> dict[str, list[Element]]:
        found = defaultdict(list)
        for element in self._elements:
            for node in element.nodes:
                found[node].append(element)
        return found

    def changed_nodes(self, former: "Circuit") -> set[str] | None:
        """Those of the elements that have come, gone or changed. None if the others stand in another order."""
        # Most of both lists is the same, and comparing marks is quicker than hashing them.
        pairs = [(new, old) for new, old in zip_longest(self.marks, former.marks) if new != old]
        marks = [new for new, _ in pairs if new]
        former_marks = [old for _, old in pairs if old]
        changed = set(marks).symmetric_difference(former_marks)
        labels = {mark[0] for mark in changed}
        kept = [mark for mark in self.marks if mark[0] not in labels]
        if kept != [mark for mark in former.marks if mark[0] not in labels]:
            return None
        return {node for mark in changed for node in mark[2]}

    def around_chains(self, changed: set[str]) -> Excerpt:
        """The core is the labels of the chains that may be grouped otherwise.

        A chain's group depends on the chain, and on which of its repair zones hold a junction. So the core is the
        chains that touch a changed zone, and the excerpt adds their other zones.
        """
        near = self._at(self._zones(changed))
        series_nodes = self._spread(filter(self._is_series, _nodes_of(near)), self._onward_in_series)
        chains = [*near, *self._at(series_nodes)]
        elements = self._at(self._zones(_nodes_of(chains)))
        return Excerpt(Project(elements=self._in_order(_labels(elements))), _labels(chains))

    def around_switchgears(self, changed: set[str], former: "Circuit", project: Project) -> Excerpt:
        """The core is the nodes of the switchgears that may switch otherwise than in the ``former`` circuit.

        A switchgear's switching depends on its site, on the repair zones of its devices and lines, and on the sites
        that its lines lead to. So the core is the changed sites, with their neighbours if the change can be seen
        from the lines. The excerpt adds the core's neighbours.
        """
        core = self._sites(changed)
        if self._seen_from_lines(core) != former._seen_from_lines(former._sites(changed)):
            core = self._with_neighbours(changed)
        labels = _labels(self._at(self._with_neighbours(core)))
        causes = tuple(cause for cause in project.common_causes if not labels.isdisjoint(cause.elements))
        labels.update(label for cause in causes for label in cause.elements)

        # The core does not depend on how its neighbours' switches stand, and with none open they need no survey.
        elements = [
            replace(one, normally_open=False) if one.normally_open and core.isdisjoint(one.nodes) else one
            for one in self._in_order(labels)
        ]
        return Excerpt(Project(elements=tuple(elements), common_causes=causes), core)

    def _seen_from_lines(self, nodes: set[str]) -> tuple[set[_Outline], set[_Outline]]:
        """All that other switchgears can tell of these nodes: their sites and repair zones, in outline."""
        line_ends = nodes.intersection(_nodes_of(one for one in self._at(nodes) if one.kind == "line"))
        return self._outlines(line_ends, self._sites), self._outlines(line_ends, self._zones)

    def _outlines(self, nodes: set[str], group_of: Callable[[Iterable[str]], set[str]]) -> set[_Outline]:
        outlines = set()
        left = set(nodes)
        while left:
            group = group_of([left.pop()])
            left -= group
            elements = self._at(group)
            lines = [one for one in elements if one.kind == "line"]
            ends = {
                (line.id, place, line.is_self_isolating)
                for line in lines
                for place, node in enumerate(line.nodes)
                if node in group
            }
            kinds = {one.kind for one in elements if one.kind in _SITE_MAKERS}
            outlines.add(_Outline(frozenset(ends), frozenset(kinds)))
        return outlines

    def _at(self, nodes: Iterable[str]) -> list[Element]:
        return [element for node in nodes for element in self._elements_at.get(node, ())]

    def _in_order(self, labels: set[str]) -> Elements:
        return tuple([element for element in self._elements if element.id in labels])

    def _spread(self, starts: Iterable[str], onward: Callable[[str], Iterable[str]]) -> set[str]:
        """By hand: a graph of the whole scheme would cost what the walk is meant to save."""
        reached = set(starts)
        waiting = list(reached)
        while waiting:
            for node in onward(waiting.pop()):
                if node not in reached:
                    reached.add(node)
                    waiting.append(node)
        return reached

    def _through(self, starts: Iterable[str], joins: Callable[[Element], bool]) -> set[str]:
        def onward(node: str) -> list[str]:
            return [far for element in self._elements_at.get(node, ()) if joins(element) for far in element.nodes]

        return self._spread(starts, onward)

    def _zones(self, nodes: Iterable[str]) -> set[str]:
        return self._through(nodes, joins_repair_zone)

    def _sites(self, nodes: Iterable[str]) -> set[str]:
        """Several steps ask for the same sites, so each is walked over once."""
        found: set[str] = set()
        for node in nodes:
            if node not in self._site_of:
                site = self._through([node], lambda element: element.kind != "line")
                self._site_of.update(dict.fromkeys(site, site))
            if node not in found:
                found |= self._site_of[node]
        return found

    def _is_series(self, node: str) -> bool:
        return is_series_node(self._at([node]))

    def _onward_in_series(self, node: str) -> Iterable[str]:
        return filter(self._is_series, _nodes_of(self._at([node])))

    def _with_neighbours(self, nodes: set[str]) -> set[str]:
        """Their sites, and the sites that lines and repair zones lead to from there, past any junctions."""
        is_in_junction: dict[str, bool] = {}

        def onward(node: str) -> list[str]:
            if node not in is_in_junction:
                site = self._sites([node])
                is_junction = not any(one.kind in _SITE_MAKERS for one in self._at(site))
                is_in_junction.update(dict.fromkeys(site, is_junction))
            elements = self._at([node])
            if is_in_junction[node]:
                return _nodes_of(elements)
            return _nodes_of(one for one in elements if one.kind == "line" or joins_repair_zone(one))

        return self._sites(self._spread(self._sites(nodes), onward))


@remembered
def circuit_of(elements: Elements) -> Circuit:
    return Circuit(elements)


def _nodes_of(elements: Iterable[Element]) -> list[str]:
    return [node for element in elements for node in element.nodes]


def _labels(elements: Iterable[Element]) -> set[str]:
    return {element.id for element in elements}
