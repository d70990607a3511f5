"""Makes finished works a scheme to hand in: drawn, numbered, grouped for maintenance and switched for repairs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.drawing.scheme.geometry import placement
from reldesk.drawing.scheme.layout import laid_out
from reldesk.editing.data import chains_grouped
from reldesk.editing.naming import next_labels, renamed
from reldesk.model.kinds import KINDS
from reldesk.model.labels import fresh_labels, natural_key
from reldesk.model.modernisation import LineChange, Replacement, SiteChange
from reldesk.model.project import Element, Project, Switching
from reldesk.planning.rebuilding import complete_supply_bays
from reldesk.planning.works import Works, letters_of
from reldesk.progress import Progress, silent
from reldesk.switching.proposals import proposed_switching
from reldesk.switching.substations import Grid

_UPSIDE_DOWN = 2
"""In quarter turns."""


class Commissioned(NamedTuple):
    """A finished scheme, and what was done to it, in its final labels."""

    scheme: Project
    lines: tuple[LineChange, ...]
    sites: tuple[SiteChange, ...]


def commissioned(works: Works, *, draw: bool, progress: Progress = silent) -> Commissioned:
    complete_supply_bays(works)
    scheme = works.project()
    scheme = replace(scheme, elements=tuple(replace(element, at=None) for element in scheme.elements), wires=())
    if draw:
        scheme = _drawn(scheme, {*works.added, *works.rearranged}, progress)

    names = _final_labels(works, _in_reading_order(scheme) if draw else list(scheme.elements))
    scheme = renamed(scheme, names)
    changed = {names.get(label, label) for label in (*works.added, *works.rearranged)}
    scheme = _switched(_grouped(scheme, changed | _parted(works.base, scheme)), changed)

    def final(label: str) -> str:
        return names.get(label, label)

    lines = (LineChange(final(line.id), line.ends, line.beside and final(line.beside)) for line in works.lines)
    return Commissioned(scheme, tuple(sorted(lines, key=_telling_order)), _sites(works, names))


def _telling_order(line: LineChange) -> tuple[tuple[str | int, ...], bool]:
    """By the first circuit's label. A new line comes before its own second circuit."""
    return natural_key(line.beside or line.id), line.beside is not None


def _drawn(scheme: Project, changed: set[str], progress: Progress) -> Project:
    """A disconnector's terminals are alike, so those that would be drawn upside down are turned round."""
    first = laid_out(scheme, progress)
    disconnectors = (element for element in first.elements if element.kind == "disconnector" and element.id in changed)
    inverted = {element.id for element in disconnectors if placement(element).turn == _UPSIDE_DOWN}
    if not inverted:
        return first
    elements = tuple(
        replace(element, nodes=element.nodes[::-1]) if element.id in inverted else element
        for element in scheme.elements
    )
    return laid_out(replace(scheme, elements=elements), progress)


def _in_reading_order(scheme: Project) -> list[Element]:
    """Site by site from the left; within a site, bay by bay from the left and each from the top."""
    site_of = Grid(scheme).site_of
    corners: dict[str, tuple[int, int]] = {}
    for element in scheme.elements:
        if element.kind != "line":
            site = site_of[element.nodes[0]].nodes[0]
            at = placement(element)
            corners[site] = min(corners.get(site, (at.x, at.y)), (at.x, at.y))

    def order(element: Element) -> tuple[int, ...]:
        at = placement(element)
        if element.kind == "line":
            return at.x, at.y
        return *corners[site_of[element.nodes[0]].nodes[0]], at.x, at.y

    return sorted(scheme.elements, key=order)


def _final_labels(works: Works, in_order: list[Element]) -> dict[str, str]:
    """For all that is new. No label of the base comes back, even if its device is gone."""
    taken = set(works.base.ids)
    series: dict[str, Iterator[str]] = {}
    names = {}
    for element in in_order:
        if element.id in works.added:
            letters = letters_of(element.id)
            names[element.id] = next(series.setdefault(letters, fresh_labels(letters, taken)))

    for cause in works.causes[len(works.base.common_causes) :]:
        label = "+".join(names.get(member, member) for member in cause.elements)
        names[cause.id] = next(fresh_labels(f"{label}.", taken)) if label in taken else label
    return names


def _chains(scheme: Project) -> dict[str, list[str]]:
    """The maintenance groups that the scheme would get if it had none."""
    ungrouped = tuple(replace(element, maintenance_group=None) for element in scheme.elements)
    chains: dict[str, list[str]] = defaultdict(list)
    for element in chains_grouped(replace(scheme, elements=ungrouped)).elements:
        if element.maintenance_group:
            chains[element.maintenance_group].append(element.id)
    return chains


def _parted(base: Project, scheme: Project) -> set[str]:
    """The members of each group whose line and transformer were one chain, and are so no longer."""
    groups: dict[str, list[Element]] = defaultdict(list)
    for element in scheme.elements:
        if element.maintenance_group:
            groups[element.maintenance_group].append(element)
    if not groups:
        return set()

    before = _chains(base).values()
    after = _chains(scheme).values()
    parted: set[str] = set()
    for members in groups.values():
        main = {element.id for element in members if KINDS[element.kind].main_circuit}
        if len(main) > 1 and any(map(main.issubset, before)) and not any(map(main.issubset, after)):
            parted.update(element.id for element in members)
    return parted


def _grouped(scheme: Project, changed: set[str]) -> Project:
    """If the scheme repairs its chains as wholes, the changed devices are repaired with their line or transformer."""
    if not any(element.maintenance_group for element in scheme.elements):
        return scheme
    group_of = {element.id: None if element.id in changed else element.maintenance_group for element in scheme.elements}
    for name, members in _chains(scheme).items():
        if changed.isdisjoint(members):
            continue
        (fresh,) = next_labels([name], filter(None, group_of.values())).values()
        group = next(filter(None, (group_of[member] for member in members)), fresh)
        for member in members:
            group_of[member] = group_of[member] or group
    return replace(
        scheme, elements=tuple(replace(element, maintenance_group=group_of[element.id]) for element in scheme.elements)
    )


def _switched(scheme: Project, changed: set[str]) -> Project:
    """The user's own lists stay, except in what they say of changed switches."""
    proposed = proposed_switching(scheme)

    def merged(listed: tuple[str, ...], offered: tuple[str, ...]) -> tuple[str, ...]:
        kept = [label for label in listed if label not in changed]
        return (*kept, *(label for label in offered if label in changed))

    def switching(element: Element) -> Switching | None:
        if element.while_out is None or element.id in changed:
            return proposed.get(element.id)
        offered = proposed.get(element.id, Switching())
        made = Switching(merged(element.while_out.close, offered.close), merged(element.while_out.open, offered.open))
        return made if made.close or made.open or made == element.while_out else proposed.get(element.id)

    return replace(
        scheme, elements=tuple(replace(element, while_out=switching(element)) for element in scheme.elements)
    )


def _sites(works: Works, names: Mapping[str, str]) -> tuple[SiteChange, ...]:
    lines = {line.id for line in works.lines}
    devices = {label: site for label, site in works.added.items() if label not in lines}
    replaced = {old for new, old in works.replaced.items() if new in devices}

    found = []
    for site in sorted({*devices.values(), *works.removed.values(), *works.rebuilt}, key=natural_key):
        new = sorted(
            (label for label in devices if devices[label] == site), key=lambda label: natural_key(names[label])
        )
        gone = [label for label, its_site in works.removed.items() if its_site == site and label not in replaced]
        change = SiteChange(
            name=site,
            added=tuple(names[label] for label in new if label not in works.replaced),
            replaced=tuple(
                Replacement(works.replaced[label], names[label]) for label in new if label in works.replaced
            ),
            removed=tuple(sorted(gone, key=natural_key)),
        )
        if site in works.rebuilt:
            scheme, reason, count = works.rebuilt[site]
            change = replace(change, scheme=scheme, reason=reason, lines=count)
        found.append(change)
    return tuple(found)
