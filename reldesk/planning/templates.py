"""Whole schemes to start from: one substation with its supply, or a district."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from reldesk.i18n import Phrase, current_language, tr
from reldesk.model.problems import refusal, with_nearest
from reldesk.model.project import Project
from reldesk.planning.builder import Builder
from reldesk.planning.substations import SUBSTATIONS, draw_substation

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
_GAP = 36
"""From one substation's last inlet to the next one's first."""


class District(NamedTuple):
    network: str = "ring"
    scheme: str = "5N"
    voltage_kv: float = 110.0
    size: int = 3
    lengths_km: Sequence[float] = (20.0,)
    """Of the lines in order; the last one given serves for the rest. So do the loads."""
    loads_mw: Sequence[float] = (20.0,)
    low_kv: float = 10.0


def scheme_title(scheme: str, voltage_kv: float | None = None) -> str:
    code = scheme.translate(str.maketrans("NA", "НА")) if current_language() == "ru" else scheme
    parts = ["" if voltage_kv is None else tr("{value} kV", value=voltage_kv), code * scheme[0].isdigit()]
    return ", ".join([*filter(None, parts), str(SUBSTATIONS[scheme].title)])


def substation(
    scheme: str, voltage_kv: float, *, low_kv: float = 10.0, power_mw: float = 20.0, length_km: float | None = 20.0
) -> Project:
    """With a source and a line for each inlet, unless there is no length."""
    draw = Builder(voltage_kv, low_kv)
    for x in SUBSTATIONS[scheme].inlets if length_km is not None else ():
        draw.length_km = length_km or 0.0
        draw.source(x, -16)
        draw.column(x, -16, "Q W")
    draw_substation(draw, scheme, 0, tr("PS{number}", number=1), power_mw)
    return draw.project(scheme_title(scheme, voltage_kv))


class _Network:
    def __init__(self, plan: District) -> None:
        self._plan, self._own = plan, SUBSTATIONS[plan.scheme]
        self.draw = Builder(plan.voltage_kv, plan.low_kv)
        self.starts = [place * (self._own.inlets[-1] + _GAP + 12 * (plan.scheme == "12")) for place in range(plan.size)]

    def _line(self, place: int) -> None:
        self.draw.length_km = self._plan.lengths_km[min(place, len(self._plan.lengths_km) - 1)]

    def _tap(self, start: int, y: int) -> None:
        """Both inlets on one wire."""
        for inlet in self._own.inlets:
            self.draw.wire((start, y), (start + inlet, y), (start + inlet, 0))

    def radial(self) -> None:
        draw = self.draw
        draw.source(-10, -24)
        draw.wire((-10, -24), (-10, -21))
        draw.bus(-22, self.starts[-1] + 4, -21)
        for place, start in enumerate(self.starts):
            self._line(place)
            self._tap(start, draw.column(start, -21, "Q W"))

    def double_radial(self) -> None:
        draw, levels = self.draw, (-24, -18)
        for x, y in zip((-9, -26), levels, strict=True):
            draw.source(x, -27)
            draw.wire((x, -27), (x, y))
            draw.bus(x - 11, self.starts[-1] + self._own.inlets[-1] + 4, y)
        for place, start in enumerate(self.starts):
            self._line(place)
            lines = []
            for inlet, y in zip(self._own.inlets, levels, strict=True):
                draw.wire((start + inlet, y), (start + inlet, -16))
                draw.column(start + inlet, -16, "Q W")
                lines.append(draw.last_line())
            draw.pairs.append((lines[0], lines[1]))

    def tapped(self) -> None:
        draw, levels, ends = self.draw, (-4, -14), [-_GAP, -_GAP]
        for y in levels:
            draw.source(-_GAP - 10 * (y == levels[0]), -18)
            draw.wire((-_GAP - 10 * (y == levels[0]), -18), (-_GAP - 10 * (y == levels[0]), y), (-_GAP, y))
        for place, start in enumerate(self.starts):
            self._line(place)
            lines = []
            for side, (inlet, y) in enumerate(zip(self._own.inlets, levels, strict=True)):
                draw.wire((ends[side], y), (start - _GAP + 2, y))
                draw.row(start - _GAP + 2, start, y, "W" if place else "Q W")
                draw.wire((start, y), (start + inlet, y), (start + inlet, 0))
                ends[side] = start + inlet
                lines.append(draw.last_line())
            draw.pairs.append((lines[0], lines[1]))

    def ring(self) -> None:
        """It passes through substations that allow it; the others are tapped, with a breaker beyond each."""
        draw, width, count, y = self.draw, self._own.inlets[-1], len(self.starts), -3
        lefts, rights = (
            [-_GAP + 6, *(start + width for start in self.starts)],
            [*self.starts, self.starts[-1] + width + _GAP - 6],
        )
        for x in (lefts[0], rights[-1]):
            draw.source(x, y - 2)
            draw.wire((x, y - 2), (x, y))
        for place, (left, right) in enumerate(zip(lefts, rights, strict=True)):
            self._line(place)
            is_open = self._plan.network == "open-loop" and place == (count + 1) // 2
            has_breaker = place == 0 or (not self._own.has_transit and place < count)
            is_tapped = not self._own.has_transit
            first = "Q//" if is_open else "Q" if has_breaker else "QS" * is_tapped
            draw.row(left, right, y, f"{first} W {'Q' if place == count else 'QS' * is_tapped}")
        for start in self.starts:
            for x in (start, start + width) if self._own.has_transit else ():
                draw.wire((x, y), (x, 0))
            if not self._own.has_transit:
                self._tap(start, y)


def district(plan: District) -> Project:
    if not 1 <= plan.size <= MOST_SUBSTATIONS:
        raise refusal(
            "range", Phrase("must be from {least} to {most}", least=1, most=MOST_SUBSTATIONS), None, tr("Substations")
        )
    if plan.network in ("double-radial", "tapped") and len(SUBSTATIONS[plan.scheme].inlets) < 2:
        raise refusal("range", Phrase("this network needs substations with two lines"))
    network = _Network(plan)
    builders: dict[str, Callable[[], None]] = {
        "radial": network.radial,
        "double-radial": network.double_radial,
        "tapped": network.tapped,
    }
    builders.get(plan.network, network.ring)()
    for place, start in enumerate(network.starts):
        power_mw = plan.loads_mw[min(place, len(plan.loads_mw) - 1)]
        draw_substation(network.draw, plan.scheme, start, tr("PS{number}", number=place + 1), power_mw)
    return network.draw.project(f"{NETWORKS[plan.network]}, {tr('{value} kV', value=plan.voltage_kv)}")


def template_titles() -> dict[str, str]:
    found = {f"{kv}-{scheme}": scheme_title(scheme, kv) for kv in VOLTAGES_KV for scheme in SUBSTATIONS}
    return found | {name: str(title) for name, title in NETWORKS.items()}


def known_name(name: str, known: Sequence[str]) -> str:
    """In any case, and with Russian or Latin letters; an H stands for the Russian Н."""
    for candidate in known:
        if candidate.upper() == name.upper().translate(_LATIN):
            return candidate
    raise refusal("reference", with_nearest(Phrase("there is no template “{name}”", name=name), name, known))
