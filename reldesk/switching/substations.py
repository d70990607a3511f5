"""The substations of a scheme, found from its connections alone.

Lines part a scheme into sites, and transformers part a site into switchgears. A site with a transformer, or with loads
on a busbar, is a substation. Changes, documents and the window all work from this one description.
"""

import re
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.model.labels import fresh_labels, natural_key
from reldesk.model.project import Criterion, Element, Elements, Project
from reldesk.model.remembering import remembered
from reldesk.switching.checks import sound_network
from reldesk.switching.network import Network, network_of
from reldesk.switching.sites import Site, sites_of
from reldesk.switching.switchgear import PRIMARY, Bay, Role, Switchgear

__all__ = [
    "MOST_LOADS",
    "Grid",
    "RepairMode",
    "Site",
    "Substation",
    "network_with_substations",
    "with_substation_targets",
]

MOST_LOADS = 24
"""A substation with more is a distribution network. Its target would slow the search, so the user must ask for it."""
_CYRILLIC = re.compile("[А-Яа-яЁё]")


class Substation(NamedTuple):
    """A site with its consumers, or those that the user has grouped as one."""

    name: str
    target: str | None
    """The load or criterion that is lost when all its sections are dark; None with no load, or too many."""
    loads: tuple[str, ...]
    sites: tuple[Site, ...]


class RepairMode(NamedTuple):
    """A repair during which a substation works on another scheme (Guide 6.2, assumption 6)."""

    role: Role | None
    """That of the link which is out; None for one circuit of a double line."""
    element: Element


class Grid:
    """A scheme as sites, switchgears and substations. Each part is worked out when it is first needed."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self._sites = sites_of(project.elements)

    @property
    def sites(self) -> list[Site]:
        """In the order in which the project first names them."""
        return self._sites.every_site

    @property
    def site_of(self) -> dict[str, Site]:
        """By node."""
        return self._sites.site_of

    @property
    def switchgears(self) -> list[Switchgear]:
        return self._sites.switchgears

    @property
    def switchgear_of(self) -> dict[str, Switchgear]:
        """By node."""
        return self._sites.switchgear_of

    def switchgears_with_open_devices(self) -> list[Switchgear]:
        """Only these have anything to close."""
        return self._sites.switchgears_where(lambda devices: any(device.normally_open for device in devices))

    def switchgears_of(self, substation: Substation) -> list[Switchgear]:
        """The high-voltage side first."""
        nodes = (node for site in substation.sites for node in site.nodes)
        by_first_node = {self.switchgear_of[node].nodes[0]: self.switchgear_of[node] for node in nodes}
        return sorted(by_first_node.values(), key=_high_side_first)

    @cached_property
    def substations(self) -> list[Substation]:
        """The user's own groups and those that are found, in the order of their names."""
        groups = self._groups()
        consumers = self._sites.consumers
        grouped = {load for group in groups for load in group.loads}

        # A criterion that needs exactly a site's loads is its name, whoever wrote it.
        criteria = (
            criterion for criterion in reversed(self.project.criteria) if criterion.lost == len(criterion.loads)
        )
        named = {frozenset(criterion.loads): criterion.id for criterion in criteria}

        found = []
        for (site, site_loads), numbered in zip(consumers, self._numbered_names(len(consumers)), strict=True):
            loads = tuple(load.id for load in site_loads if load.id not in grouped)
            if site_loads and not loads:
                continue
            if frozenset(loads) in named:
                name = named[frozenset(loads)]
                found.append(Substation(name, name, loads, (site,)))
            elif len(loads) == 1:
                found.append(Substation(loads[0], loads[0], loads, (site,)))
            else:
                has_target = 0 < len(loads) <= MOST_LOADS
                found.append(Substation(numbered, numbered if has_target else None, loads, (site,)))
        return sorted(groups + found, key=lambda substation: natural_key(substation.name))

    def _groups(self) -> list[Substation]:
        """Those that the user has made. A load at the end of a feeder brings the site that feeds it."""
        criteria = [criterion for criterion in self.project.criteria if criterion.substation]
        if not criteria:
            return []
        site_of_load = {load.id: site for site in self.sites for load in site.loads}
        site_of_load |= {load.id: site for site, loads in self._sites.consumers for load in loads}

        found = []
        for criterion in criteria:
            # The window also shows projects whose references are still wrong.
            loads = tuple(load for load in criterion.loads if load in site_of_load)
            sites = {site_of_load[load].nodes[0]: site_of_load[load] for load in loads}
            found.append(Substation(criterion.id, criterion.id, loads, tuple(sites.values())))
        return found

    def _numbered_names(self, count: int) -> list[str]:
        """Each site has the number of its place, used or not, so that renaming one does not renumber the others."""
        prefix = self._name_prefix()
        taken = set(self.project.ids)
        names = [f"{prefix}{number}" for number in range(1, count + 1)]
        spare = fresh_labels(prefix, taken.union(names))
        return [next(spare) if name in taken else name for name in names]

    def spare_name(self) -> str:
        """For a substation that the user makes."""
        taken = {*self.project.ids, *(substation.name for substation in self.substations)}
        return next(fresh_labels(self._name_prefix(), taken))

    def _name_prefix(self) -> str:
        """In the project's own alphabet, not the reader's, and read only from what its variants share."""
        is_cyrillic = _CYRILLIC.search(self.project.title) or _has_cyrillic_ends(self.project.elements)
        return "ПС" if is_cyrillic else "PS"

    def substation(self, target: str) -> Substation | None:
        """The substation that a target stands for, or that a load is a part of."""
        return self._substation_by_target.get(target)

    @cached_property
    def _substation_by_target(self) -> dict[str, Substation]:
        return {label: substation for substation in self.substations for label in (*substation.loads, substation.name)}

    def dark_substations(self, dark_loads: Iterable[str]) -> tuple[str, ...]:
        """The names of those that have several loads, all of them without supply."""
        unsupplied = set(dark_loads)
        return tuple(
            substation.name
            for substation in self.substations
            if len(substation.loads) > 1 and unsupplied.issuperset(substation.loads)
        )

    def other_circuit(self, line: Element) -> Element | None:
        """The line that shares its towers, and so a common cause, with this one."""
        return self._other_circuits.get(line.id)

    @cached_property
    def _other_circuits(self) -> dict[str, Element]:
        lines = {element.id: element for element in self.project.elements if element.kind == "line"}
        found = {}
        for cause in self.project.common_causes:
            if len(cause.elements) == 2 and all(member in lines for member in cause.elements):
                first, second = cause.elements
                found[first] = lines[second]
                found[second] = lines[first]
        return found

    def repair_modes(self, substation: Substation) -> list[RepairMode]:
        """The repairs of its bridge, cross-links and couplers, and of each circuit of its double lines."""
        switchgears = self.switchgears_of(substation)
        roles = (Role.BRIDGE, Role.CROSS_LINK, Role.COUPLER)
        links = [link for gear in switchgears for link in gear.links if link.role in roles and not gear.is_inlet(link)]
        lines = {bay.circuit.id: bay.circuit for gear in switchgears for bay in _own_lines(gear)}

        modes = [RepairMode(link.role, link.main_switch) for link in links]
        return modes + [RepairMode(None, line) for line in lines.values() if self.other_circuit(line)]


@remembered
def _has_cyrillic_ends(elements: Elements) -> bool:
    """In the label or the name of any source or load."""
    texts = [element.id + element.name for element in elements if element.traits.endpoint]
    return bool(_CYRILLIC.search("".join(texts)))


def _own_lines(switchgear: Switchgear) -> list[Bay]:
    return [bay for bay in switchgear.bays_of("line") if not bay.passes_by]


def _high_side_first(switchgear: Switchgear) -> tuple[bool, float]:
    """Those that feed a transformer come first, and then the higher voltages."""
    feeds_a_transformer = any(bay.terminal.place == PRIMARY for bay in switchgear.bays_of("transformer"))
    return not feeds_a_transformer, -(switchgear.voltage_kv or 0.0)


def with_substation_targets(project: Project) -> Project:
    """The project with an "all sections dark" criterion for each substation that has none.

    The project's structure must be sound. What this returns is for calculating, and is never saved.
    """
    # A substation with one load needs none: the load is its target.
    if len(project.loads) < 2:
        return project
    if all(len(loads) < 2 for loads in sites_of(project.elements).loads_of_substations.values()):
        return project
    known = set(project.target_ids)
    found = tuple(
        Criterion(substation.name, substation.loads, len(substation.loads))
        for substation in Grid(project).substations
        if substation.target and substation.target not in known
    )
    return replace(project, criteria=project.criteria + found) if found else project


def network_with_substations(project: Project) -> Network:
    """The network of the project with its substations' targets, or ``ProjectError`` if it cannot be calculated."""
    network = sound_network(project)
    whole = with_substation_targets(project)
    return network if whole is project else network_of(whole)
