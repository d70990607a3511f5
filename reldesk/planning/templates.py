"""Whole schemes to start from: one substation with its supply, or a district."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from reldesk.i18n import Phrase, current_language, tr
from reldesk.model.problems import refusal, with_nearest
from reldesk.model.project import Project
from reldesk.planning.builder import Builder
from reldesk.planning.sections import MOST_FEEDERS, WINDINGS, Consumers
from reldesk.planning.sizing import sized
from reldesk.planning.substations import SUBSTATIONS, draw_substation

T = TypeVar("T")

VOLTAGES_KV = (110, 220)
MOST_SUBSTATIONS = 6
NETWORKS = {
    "radial": Phrase("Radial network"),
    "double-radial": Phrase("Double radial network"),
    "tapped": Phrase("Double-circuit line with taps"),
    "ring": Phrase("Ring network"),
    "open-loop": Phrase("Open loop"),
}
_LATIN = str.maketrans("НАH", "NAN")
_USUAL_KV = "110"
_GAP = 36
"""From one substation's last inlet to the next one's first, at least."""
_CLEARANCE = 14
"""Between the drawings of two substations."""


class District(NamedTuple):
    """What the wizard is asked for. In each list, the last item serves for the rest."""

    network: str = "ring"
    scheme: str = "5N"
    voltage_kv: float = 110.0
    size: int = 3
    lengths_km: Sequence[float] = (20.0,)
    """Of the lines in order."""
    loads_mw: Sequence[float] = (20.0,)
    low_kv: float = 10.0
    schemes: Sequence[str] = ()
    """Of the substations in order, in place of one ``scheme`` for all."""
    windings: Sequence[str] = ("two",)
    """Of each substation's transformers: "two", "split" or "three"."""
    feeders: int | Sequence[int] = 0
    """On each section, of all substations or of each. With none, one load stands on the section itself."""
    category: int | None = None
    """Of every load. If it is given, the scheme gets all the data that a design review needs."""

    @property
    def feeder_counts(self) -> Sequence[int]:
        return (self.feeders,) if isinstance(self.feeders, int) else self.feeders


class _Member(NamedTuple):
    """One substation of a district."""

    name: str
    scheme: str
    consumers: Consumers
    x: int
    """Of its first inlet."""

    @property
    def inlets(self) -> list[int]:
        return [self.x + inlet for inlet in SUBSTATIONS[self.scheme].inlets]

    @property
    def has_transit(self) -> bool:
        return SUBSTATIONS[self.scheme].has_transit


def scheme_title(scheme: str, voltage_kv: float | None = None) -> str:
    code = scheme.translate(str.maketrans("NA", "НА")) if current_language() == "ru" else scheme
    parts = []
    if voltage_kv is not None:
        parts.append(tr("{value} kV", value=voltage_kv))
    if scheme[0].isdigit():
        parts.append(code)  # only the standard schemes have a number
    return ", ".join([*parts, str(SUBSTATIONS[scheme].title)])


def substation_name(place: int) -> str:
    return tr("PS{number}", number=place + 1)


def _in_order(items: Sequence[T], place: int) -> T:
    return items[min(place, len(items) - 1)]


def _consumers(power_mw: float, windings: str, feeders: int, category: int | None) -> Consumers:
    if not 0 <= feeders <= MOST_FEEDERS:
        message = Phrase("must be from {least} to {most}", least=0, most=MOST_FEEDERS)
        raise refusal("range", message, None, tr("Feeders on a section"))
    if windings.lower() not in WINDINGS:
        message = Phrase("there are no windings “{name}”; there are: {known}", name=windings, known=", ".join(WINDINGS))
        raise refusal("reference", message)
    return Consumers(power_mw, windings.lower(), feeders, category)


def _supply(draw: Builder, scheme: str) -> None:
    for x in SUBSTATIONS[scheme].inlets:
        draw.source(x, -16)
        draw.column(x, -16, "Q W")


def substation(
    scheme: str,
    voltage_kv: float,
    *,
    low_kv: float = 10.0,
    power_mw: float = 20.0,
    length_km: float | None = 20.0,
    windings: str = "two",
    feeders: int = 0,
    category: int | None = None,
) -> Project:
    """With a source and a line for each inlet, unless there is no length. A category brings data for a review."""
    draw = Builder(voltage_kv, low_kv)
    if length_km is not None:
        draw.length_km = length_km
        _supply(draw, scheme)
    draw_substation(draw, scheme, 0, substation_name(0), _consumers(power_mw, windings, feeders, category))
    project = draw.project(scheme_title(scheme, voltage_kv))
    if category:
        project = sized(project, category)
    if length_km is not None:
        return project

    # A line bay is known by its line, so the switching is found with the lines on, and then kept without them.
    _supply(draw, scheme)
    switching = {element.id: element.while_out for element in draw.project("").elements}
    elements = tuple(replace(element, while_out=switching[element.id]) for element in project.elements)
    return replace(project, elements=elements)


def _members(plan: District) -> list[_Member]:
    """The substations from left to right, each as far from the last as their drawings need."""
    members: list[_Member] = []
    last_edge = 0
    for place in range(plan.size):
        scheme = known_name(_in_order(plan.schemes or (plan.scheme,), place), list(SUBSTATIONS))
        feeders = _in_order(plan.feeder_counts, place)
        consumers = _consumers(_in_order(plan.loads_mw, place), _in_order(plan.windings, place), feeders, plan.category)
        sketch = Builder(plan.voltage_kv, plan.low_kv)
        draw_substation(sketch, scheme, 0, "", consumers)
        left, right = sketch.extent()
        x = max(members[-1].inlets[-1] + _GAP, last_edge + _CLEARANCE - left) if members else 0
        members.append(_Member(substation_name(place), scheme, consumers, x))
        last_edge = x + right
    return members


class _Network:
    """Draws a district's sources and lines, down to the inlets of its substations."""

    def __init__(self, plan: District, members: list[_Member]) -> None:
        self._plan = plan
        self._members = members
        self.draw = Builder(plan.voltage_kv, plan.low_kv)

    def _line(self, place: int) -> None:
        self.draw.length_km = _in_order(self._plan.lengths_km, place)

    def _tap(self, member: _Member, y: int) -> None:
        """Both inlets on one wire."""
        for inlet in member.inlets:
            self.draw.wire((member.x, y), (inlet, y), (inlet, 0))

    def radial(self) -> None:
        draw = self.draw
        draw.source(-10, -24)
        draw.wire((-10, -24), (-10, -21))
        draw.bus(-22, self._members[-1].x + 4, -21)
        for place, member in enumerate(self._members):
            self._line(place)
            self._tap(member, draw.column(member.x, -21, "Q W"))

    def double_radial(self) -> None:
        draw = self.draw
        levels = (-24, -18)
        for x, y in zip((-9, -26), levels, strict=True):
            draw.source(x, -27)
            draw.wire((x, -27), (x, y))
            draw.bus(x - 11, self._members[-1].inlets[-1] + 4, y)
        for place, member in enumerate(self._members):
            self._line(place)
            lines = []
            for inlet, y in zip(member.inlets, levels, strict=True):
                draw.wire((inlet, y), (inlet, -16))
                draw.column(inlet, -16, "Q W")
                lines.append(draw.last_line())
            draw.pairs.append((lines[0], lines[1]))

    def tapped(self) -> None:
        draw = self.draw
        levels = (-4, -14)
        ends = [-_GAP, -_GAP]
        for x, y in zip((-_GAP - 10, -_GAP), levels, strict=True):
            draw.source(x, -18)
            draw.wire((x, -18), (x, y), (-_GAP, y))
        for place, member in enumerate(self._members):
            self._line(place)
            lines = []
            start = member.x - _GAP + 2
            for side, (inlet, y) in enumerate(zip(member.inlets, levels, strict=True)):
                draw.wire((ends[side], y), (start, y))
                draw.row(start, member.x, y, "W" if place else "Q W")
                draw.wire((member.x, y), (inlet, y), (inlet, 0))
                ends[side] = inlet
                lines.append(draw.last_line())
            draw.pairs.append((lines[0], lines[1]))

    def ring(self) -> None:
        """It passes through substations that allow it; the others are tapped, with a breaker beyond each."""
        draw = self.draw
        y = -3
        lefts = [-_GAP + 6, *(member.inlets[-1] for member in self._members)]
        rights = [*(member.x for member in self._members), lefts[-1] + _GAP - 6]
        for x in (lefts[0], rights[-1]):
            draw.source(x, y - 2)
            draw.wire((x, y - 2), (x, y))
        for place, (left, right) in enumerate(zip(lefts, rights, strict=True)):
            self._line(place)
            draw.row(left, right, y, f"{self._sending_switch(place)} W {self._receiving_switch(place)}")
        for member in self._members:
            if member.has_transit:
                for x in member.inlets:
                    draw.wire((x, y), (x, 0))
            else:
                self._tap(member, y)

    def _sending_switch(self, place: int) -> str:
        """At the left end of a ring's line."""
        count = len(self._members)
        if self._plan.network == "open-loop" and place == (count + 1) // 2:
            return "Q//"
        if place == 0:
            return "Q"
        if self._members[place - 1].has_transit:
            return ""
        return "Q" if place < count else "QS"

    def _receiving_switch(self, place: int) -> str:
        """At the right end of a ring's line."""
        if place == len(self._members):
            return "Q"
        return "" if self._members[place].has_transit else "QS"


def district(plan: District) -> Project:
    if not 1 <= plan.size <= MOST_SUBSTATIONS:
        raise refusal(
            "range", Phrase("must be from {least} to {most}", least=1, most=MOST_SUBSTATIONS), None, tr("Substations")
        )
    if max(len(plan.schemes), len(plan.windings), len(plan.feeder_counts)) > plan.size:
        message = Phrase("a list is longer than the number of substations ({count})", count=plan.size)
        raise refusal("range", message)
    members = _members(plan)
    for member in members:
        if plan.network in ("double-radial", "tapped") and len(member.inlets) < 2:
            raise refusal("range", Phrase("this network needs substations with two lines"), member.name)

    network = _Network(plan, members)
    builders: dict[str, Callable[[], None]] = {
        "radial": network.radial,
        "double-radial": network.double_radial,
        "tapped": network.tapped,
    }
    builders.get(plan.network, network.ring)()
    for member in members:
        draw_substation(network.draw, member.scheme, member.x, member.name, member.consumers)
    project = network.draw.project(f"{NETWORKS[plan.network]}, {tr('{value} kV', value=plan.voltage_kv)}")
    return sized(project, plan.category) if plan.category else project


def template_titles() -> dict[str, str]:
    found = {f"{kv}-{scheme}": scheme_title(scheme, kv) for kv in VOLTAGES_KV for scheme in SUBSTATIONS}
    return found | {name: str(title) for name, title in NETWORKS.items()}


def known_name(name: str, known: Sequence[str]) -> str:
    """In any case, and with Russian or Latin letters; an H stands for the Russian Н."""
    for candidate in known:
        if candidate.upper() == name.upper().translate(_LATIN):
            return candidate
    raise refusal("reference", with_nearest(Phrase("there is no template “{name}”", name=name), name, known))


def voltage_and_schemes(names: Sequence[str]) -> tuple[float, list[str]]:
    """What templates such as 110-5N stand for. All are of one voltage, which any of them may leave out."""
    known = [name for name in template_titles() if name not in NETWORKS]
    prefixes = (name.partition("-")[0] for name in names)
    voltage = next((prefix for prefix in prefixes if prefix in map(str, VOLTAGES_KV)), _USUAL_KV)
    schemes = []
    for name in names:
        has_voltage = name.partition("-")[0] in map(str, VOLTAGES_KV)
        own_voltage, _, scheme = known_name(name if has_voltage else f"{voltage}-{name}", known).partition("-")
        if own_voltage != voltage:
            raise refusal("range", Phrase("all substations of a network have the same highest voltage"), name)
        schemes.append(scheme)
    return float(voltage), schemes
