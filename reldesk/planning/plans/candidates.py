"""The measures that are worth trying on a scheme."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import NamedTuple

from msgspec.structs import replace

from reldesk.catalog.entries import Catalog
from reldesk.catalog.nameplates import nameplates
from reldesk.catalog.types import fitting_types
from reldesk.i18n import Phrase
from reldesk.model.project import POWER_FACTOR, Element, Project
from reldesk.model.voltages import element_voltages
from reldesk.planning.advice import better_entry, renewal_title
from reldesk.planning.bottlenecks import peak_demand_mw
from reldesk.planning.lines import double_lines, single_lines
from reldesk.planning.plans import additions
from reldesk.planning.plans.standard_schemes import replace_switchgear, suitable_schemes
from reldesk.planning.rebuilding import supplied_transformers, whole_switchgear
from reldesk.planning.sectionalizers import replace_sectionalizers
from reldesk.planning.templates import scheme_title
from reldesk.planning.works import Works, site_name
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Arrangement, Role, Switchgear

_PLANNED_SCHEMES = ("3N", "4N", "5N", "5AN", "6", "7", "9", "13")
"""The others are dearer forms of these. "Which scheme?" compares them all."""
_WITHOUT_LINE_BAYS = (Arrangement.POLYGON,)


class Candidate(NamedTuple):
    """A measure before it is calculated. A plan carries its measures out in the order of ``candidates``."""

    sort: str
    """Measures of one sort are also tried all together."""
    title: Phrase
    elements: tuple[str, ...]
    carry_out: Callable[[Works], None]
    switchgear: str | None = None
    """The first node of the one that it works in."""
    priced_as_new: tuple[str, ...] = ()
    """Elements that keep their labels, but are paid for as if they were bought."""

    def excludes(self, other: "Candidate") -> bool:
        """Nothing else is done in a switchgear that is replaced whole, and no element is replaced twice."""
        if self.sort == other.sort == "scheme":
            return self.switchgear == other.switchgear
        if self.sort == "scheme":
            return self.switchgear == other.switchgear and not other.sort.startswith("larger")
        if other.sort == "scheme":
            return other.excludes(self)
        are_transformers = self.sort.startswith("larger") and other.sort.startswith("larger")
        return are_transformers and self.elements == other.elements


def _key(grid: Grid, node: str) -> str:
    return whole_switchgear(grid, node).nodes[0]


def _high_side_gears(grid: Grid) -> list[Switchgear]:
    gears = (whole_switchgear(grid, gear.nodes[0]) for gear in grid.switchgears if supplied_transformers(gear))
    return list({gear.nodes[0]: gear for gear in gears}.values())


def _rebuild(works: Works, transformer: str, number: str) -> None:
    replace_switchgear(works, additions.switchgear_at(works, transformer), number)


class _SchemeName:
    """A standard scheme's number and name, in the language in which it is shown."""

    def __init__(self, number: str) -> None:
        self._number = number

    def __str__(self) -> str:
        return scheme_title(self._number)


def scheme_name(number: str) -> Phrase:
    return Phrase("Scheme {name}", name=_SchemeName(number))


def rebuilding(grid: Grid, gear: Switchgear, number: str) -> Candidate:
    site = site_name(grid, gear.nodes[0])
    title = Phrase("Rebuild {site} to scheme {name}", site=site, name=_SchemeName(number))
    work = partial(_rebuild, transformer=supplied_transformers(gear)[0].circuit.id, number=number)
    touched = tuple(device.id for device in gear.devices)
    return Candidate("scheme", title, touched, work, gear.nodes[0])


def _schemes(grid: Grid) -> Iterator[Candidate]:
    for gear in _high_side_gears(grid):
        for number in suitable_schemes(grid, gear):
            if number in _PLANNED_SCHEMES:
                yield rebuilding(grid, gear, number)


def _replace_sectionalizer(works: Works, label: str) -> None:
    if label not in works.elements:
        raise additions.no_place()
    replace_sectionalizers(works, [works.elements[label]])


def _switches(grid: Grid, catalog: Catalog) -> Iterator[Candidate]:
    voltages = element_voltages(grid.project)
    repair_links = {
        device.id
        for gear in grid.switchgears
        for link in gear.links
        if link.role in (Role.CROSS_LINK, Role.BYPASS, Role.SPARE)
        for device in link.members
    }
    repair_links.update(
        device.id for gear in grid.switchgears for bay in gear.bays for device in bay.members[len(bay.devices) :]
    )

    for switch in grid.project.elements:
        if not switch.is_switch:
            continue
        label = switch.id
        gear = _key(grid, switch.nodes[0])
        if switch.kind == "breaker" and (entry := better_entry(switch, voltages[label], catalog)):
            title = renewal_title(switch, entry)
            work = partial(additions.renew_breaker, breaker=label, entry=entry)
            yield Candidate("breaker", title, (label,), work, gear, priced_as_new=(label,))
        if switch.kind == "sectionalizer":
            title = Phrase("Replace {id} and its short-circuiter with a breaker", id=label)
            yield Candidate("sectionalizer", title, (label,), partial(_replace_sectionalizer, label=label), gear)
        if switch.normally_open and not switch.auto_close and label not in repair_links:
            # The price list has no row for automation alone, so it costs as much as a new breaker.
            title = Phrase("Add automatic transfer at {id}", id=label)
            work = partial(additions.add_automatic_transfer, switch=label)
            yield Candidate("transfer", title, (label,), work, gear, priced_as_new=(label,))


def _line_bays(grid: Grid) -> Iterator[Candidate]:
    for gear in grid.switchgears:
        site = grid.site_of[gear.nodes[0]]
        is_station = site.transformers or site.sources or site.busbars
        if not is_station or gear.arrangement in _WITHOUT_LINE_BAYS:
            continue
        for bay in gear.bays_of("line"):
            if bay.breaker or bay.passes_by:
                continue
            line = bay.circuit.id
            title = Phrase("Add a bay with a breaker for {id} at {site}", id=line, site=site_name(grid, bay.hub))
            work = partial(additions.add_line_bay, line=line, place=bay.terminal.place)
            yield Candidate("bay", title, (line,), work, _key(grid, bay.hub))


def _cross_links(grid: Grid) -> Iterator[Candidate]:
    for gear in _high_side_gears(grid):
        transformer = supplied_transformers(gear)[0].circuit.id
        work = partial(additions.add_repair_link, transformer=transformer)
        sketch = Works(grid.project)
        work(sketch)
        if sketch.added:
            title = Phrase("Add a repair cross-link at {site}", site=site_name(grid, gear.nodes[0]))
            lines = tuple(bay.circuit.id for bay in gear.bays_of("line"))
            yield Candidate("cross-link", title, lines, work, gear.nodes[0])


def _second_transformers(grid: Grid) -> Iterator[Candidate]:
    for site in grid.sites:
        if len(site.transformers) == 1:
            (first,) = site.transformers
            title = Phrase("Add a second transformer beside {id}", id=first.id)
            work = partial(additions.add_second_transformer, transformer=first.id)
            yield Candidate("second-transformer", title, (first.id,), work)


def _larger_transformers(grid: Grid) -> Iterator[Candidate]:
    """The next two ratings, for a transformer that cannot carry its whole substation."""
    voltages = element_voltages(grid.project)
    for substation in grid.substations:
        loads = tuple(load for load in grid.project.loads if load.id in substation.loads)
        demand_mw = peak_demand_mw(replace(grid.project, elements=loads))
        for old in (transformer for site in substation.sites for transformer in site.transformers):
            if old.limit_mw is None or old.limit_mw >= demand_mw or voltages[old.id] is None:
                continue
            rated_mva = old.capacity_mva or old.limit_mw / (old.power_factor or POWER_FACTOR)
            larger: dict[float, str] = {}
            for name in fitting_types(old, voltages[old.id]):
                if (rating := nameplates()[name].transformer.rated_mva) > rated_mva:
                    larger.setdefault(rating, name)

            gear = _key(grid, old.nodes[0])
            for step, name in enumerate(list(larger.values())[:2], start=1):
                title = Phrase("Replace {id} with a larger transformer, {type}", id=old.id, type=name)
                work = partial(additions.enlarge_transformer, transformer=old.id, type_name=name)
                yield Candidate(f"larger-{step}", title, (old.id,), work, gear, priced_as_new=(old.id,))


def _feeding_windings(gear: Switchgear) -> set[int]:
    return {bay.terminal.place for bay in gear.bays_of("transformer")} - {0}


def _busbars(grid: Grid) -> Iterator[Candidate]:
    lone = [gear for gear in grid.switchgears if len(gear.busbars) == 1 and not gear.bypass_busbars]
    for gear in lone:
        label = gear.busbars[0].id
        if len(gear.bays) > 2:
            work = partial(additions.section_busbar, busbar=label)
            yield Candidate("sectioning", Phrase("Section busbar {id}", id=label), (label,), work, gear.nodes[0])

    # Two sections of one substation, on like windings, that nothing joins.
    for first, second in combinations(lone, 2):
        is_one_site = grid.site_of[first.nodes[0]] is grid.site_of[second.nodes[0]]
        are_alike = first.voltage_kv == second.voltage_kv and _feeding_windings(first) & _feeding_windings(second)
        if is_one_site and are_alike:
            labels = (first.busbars[0].id, second.busbars[0].id)
            title = Phrase(
                "Join {first} and {second} by a coupler with automatic transfer", first=labels[0], second=labels[1]
            )
            work = partial(additions.add_coupler, first_busbar=labels[0], second_busbar=labels[1])
            yield Candidate("transfer", title, labels, work)


def _double(works: Works, line: Element, catalog: Catalog) -> None:
    double_lines(works, [works.elements[line.id]], catalog)


def _second_circuits(grid: Grid, catalog: Catalog) -> Iterator[Candidate]:
    for line in single_lines(grid.project):
        title = Phrase("Make {id} double-circuit", id=line.id)
        yield Candidate("circuit", title, (line.id,), partial(_double, line=line, catalog=catalog))


def candidates(project: Project, catalog: Catalog) -> list[Candidate]:
    """What changes the switchgears comes before what extends them."""
    grid = Grid(project)
    return [
        *_schemes(grid),
        *_switches(grid, catalog),
        *_line_bays(grid),
        *_cross_links(grid),
        *_larger_transformers(grid),
        *_second_transformers(grid),
        *_busbars(grid),
        *_second_circuits(grid, catalog),
    ]
