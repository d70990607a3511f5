"""Gives a transformer the figures of its type, and a line those of its conductor.

``Element.from_type`` keeps what was given. A figure that still equals it follows the type; any other is the user's.
"""

import re
from collections.abc import Iterator
from functools import lru_cache

from msgspec.structs import replace

from reldesk.catalog.attach import with_entry
from reldesk.catalog.conductors import conductors
from reldesk.catalog.daily_curves import DAILY_CURVES
from reldesk.catalog.entries import FIGURES, Entry, shipped_catalog
from reldesk.catalog.fitting import usual_entry
from reldesk.catalog.nameplates import Nameplate, nameplates
from reldesk.catalog.supplied import SuppliedLoads
from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, ProjectError, refusal, warning, with_nearest
from reldesk.model.project import Element, Project
from reldesk.model.voltages import element_voltages, same_class

TYPE_FIELDS = {"transformer": "transformer_type", "line": "conductor"}
"""By kind, the field that names the type."""

_LATIN_SPELLINGS = (
    str.maketrans("ATMHPC", "АТМНРС"),
    str.maketrans("ATMNRDCS", "АТМНРДЦС"),
)
"""Russian letters are typed in Latin by their looks, or by their sounds."""
_SMALL_MVA = 7.5
_MEDIUM_MVA = 80.0
"""The largest ratings of the rows of the Guide's table А.2."""


def fitting_types(element: Element, voltage_kv: float | None) -> list[str]:
    """The types or conductors that suit the element's voltage and windings, the smallest first."""
    return list(_fitting_types(element.kind, element.subtype, len(element.nodes), (*element.winding_kv,), voltage_kv))


@lru_cache(maxsize=256)
def _fitting_types(
    kind: str, subtype: str | None, node_count: int, winding_kv: tuple[float, ...], voltage_kv: float | None
) -> list[str]:
    """A scheme has many elements, but few designs."""
    if kind == "line" and subtype != "cable":
        return [name for name, conductor in conductors().items() if conductor.suits(voltage_kv)]
    if kind != "transformer":
        return []
    plates = [
        plate
        for plate in nameplates().values()
        if (not voltage_kv or same_class(plate.transformer.voltage_kv, voltage_kv))
        and _has_such_windings(plate, subtype, node_count, winding_kv)
    ]
    plates.sort(key=lambda plate: plate.transformer.rated_mva)
    return [plate.transformer.name for plate in plates]


def _has_such_windings(plate: Nameplate, subtype: str | None, node_count: int, winding_kv: tuple[float, ...]) -> bool:
    secondary_kv = sorted(winding_kv)[:-1]
    if subtype == "auto" or max(secondary_kv, default=0) >= 100:
        return plate.windings == "auto"
    if node_count == 2:
        return plate.family == "two"
    if len(secondary_kv) != 2:
        return plate.windings in ("split", "three")
    return plate.windings == ("split" if same_class(*secondary_kv) else "three")


def known_type(element: Element, typed_name: str) -> str:
    """The catalogue's spelling of a name in any case or alphabet. A conductor may leave out its steel section."""
    is_line = element.kind == "line"
    if name := _catalogue_spelling(typed_name, is_line):
        return name
    known = list(conductors() if is_line else nameplates())
    message = with_nearest(Phrase("the catalogue has no type “{name}”", name=typed_name), typed_name, known)
    raise refusal("catalog", message, element.id, TYPE_FIELDS[element.kind])


@lru_cache(maxsize=256)
def _catalogue_spelling(typed_name: str, is_line: bool) -> str | None:
    plain = re.sub(r"[\s\-–—]", "", typed_name.upper()).replace("TS", "C")
    spellings = {plain.translate(letters) for letters in _LATIN_SPELLINGS}
    for name in conductors() if is_line else nameplates():
        short = name.replace("-", "")
        if short in spellings or (is_line and short.partition("/")[0] in spellings):
            return name
    return None


def with_type(element: Element, name: str | None, voltage_kv: float | None = None) -> Element:
    """The element as this type or conductor; with None, as none. The figures that the user has typed stay.

    A line needs its voltage, unless it states one itself. ``typed`` finds that, and the loads' cos φ, in the scheme.
    """
    if element.kind not in TYPE_FIELDS:
        raise refusal("foreign-field", Phrase("does not apply to the kind “{kind}”", kind=element.kind), element.id)
    if name is None:
        return replace(_with_figures(element, {}), transformer_type=None, conductor=None, from_type=None)

    name = known_type(element, name)
    if element.kind == "line":
        element = replace(element, conductor=name)
    else:
        element = _with_failure_data(replace(element, transformer_type=name), _entry_of(nameplates()[name]))
    power_factor = dict(element.from_type or ()).get("power_factor")
    return _with_figures(element, _figures(element, voltage_kv or element.voltage_kv, power_factor))


def typed(project: Project) -> Project:
    """Brings up to date all that types and conductors give: it depends on lengths, voltages and the loads' cos φ."""
    problems = list(_curve_errors(project))
    elements = list(project.elements)
    places = [
        place
        for place, element in enumerate(elements)
        if element.from_type or ((element.transformer_type or element.conductor) and _has_type(element))
    ]
    has_changed = False
    if places:
        voltages = element_voltages(project)
        supplied = SuppliedLoads(project)
        for place in places:
            element = elements[place]
            try:
                refreshed = _refreshed(element, voltages[element.id], supplied.power_factor_of(element))
            except ProjectError as error:
                problems.extend(error.problems)
                continue
            if refreshed != element:
                elements[place] = refreshed
                has_changed = True
    if problems:
        raise ProjectError(problems)

    # An unchanged scheme keeps its tuple of elements, and with it all that has been worked out from them.
    return replace(project, elements=tuple(elements)) if has_changed else project


def type_warnings(project: Project) -> Iterator[Problem]:
    with_types = [element for element in project.elements if _has_type(element)]
    voltages = element_voltages(project) if with_types else {}
    for element in with_types:
        field = TYPE_FIELDS[element.kind]
        if element.conductor and not voltages[element.id]:
            message = Phrase("its conductor gives no capacity until its voltage is known")
            yield warning("type-voltage", message, element.id, "voltage_kv")
        elif element.type_name not in fitting_types(element, voltages[element.id]):
            message = Phrase("“{name}” does not suit its voltage or its design", name=element.type_name)
            yield warning("type-misfit", message, element.id, field)


def _has_type(element: Element) -> bool:
    """A type on the wrong kind of element is left for the validation to refuse."""
    return element.kind in TYPE_FIELDS and bool(getattr(element, TYPE_FIELDS[element.kind]))


def _curve_errors(project: Project) -> Iterator[Problem]:
    for load in project.loads:
        if load.daily_curve and load.daily_curve not in DAILY_CURVES:
            known = ", ".join(DAILY_CURVES)
            message = Phrase("there is no curve “{name}”; there are: {known}", name=load.daily_curve, known=known)
            yield Problem("catalog", message, load.id, "daily_curve")


def _refreshed(element: Element, voltage_kv: float | None, power_factor: float | None) -> Element:
    if not _has_type(element):
        return replace(_with_figures(element, {}), from_type=None)

    name = known_type(element, getattr(element, TYPE_FIELDS[element.kind]))
    is_new = element.from_type is None
    if element.kind == "line":
        element = replace(element, conductor=name)
        entry = usual_entry(element, voltage_kv) if voltage_kv and element.length_km else None
        has_rate = element.failure_rate is not None or element.unavailability is not None
        if entry and is_new and not element.catalog and not has_rate:
            element = with_entry(element, entry, keep_given=True)
    else:
        element = replace(element, transformer_type=name)
        plate = nameplates()[name]
        is_another = not is_new and not set(_plate_figures(plate).items()) <= set(element.from_type or ())
        if is_another or (is_new and not element.catalog):
            element = _with_failure_data(element, _entry_of(plate))
    return _with_figures(element, _figures(element, voltage_kv, power_factor))


def _entry_of(plate: Nameplate) -> Entry:
    """The row of the Guide's table А.2 for the type's voltage and rating."""
    transformer = plate.transformer
    if transformer.rated_mva <= _SMALL_MVA:
        size = "small"
    elif transformer.rated_mva <= _MEDIUM_MVA:
        size = "medium"
    else:
        size = "large"
    return shipped_catalog()[f"transformer-{transformer.voltage_kv:g}-{size}"]


def _with_failure_data(element: Element, entry: Entry) -> Element:
    """An entry that the user has made stays, and so does each figure that came from no entry."""
    if element.catalog and element.catalog not in shipped_catalog():
        return element
    of_old_entry = {name: None for name in element.from_catalog or () if name in FIGURES}
    return with_entry(replace(element, **of_old_entry), entry, keep_given=True)


def _plate_figures(plate: Nameplate) -> dict[str, float]:
    return {"capacity_mva": plate.transformer.rated_mva, "reactance_ohm": round(plate.reactance_ohm, 2)}


def _figures(element: Element, voltage_kv: float | None, power_factor: float | None) -> dict[str, float]:
    figures = {}
    if element.kind == "transformer":
        figures = _plate_figures(nameplates()[element.transformer_type or ""])
    elif voltage_kv:
        conductor = conductors()[element.conductor or ""]
        figures["capacity_mva"] = round(conductor.capacity_mva(voltage_kv), 1)
        reactance_ohm_km = conductor.reactance_ohm_km(voltage_kv)
        if reactance_ohm_km and element.length_km:
            figures["reactance_ohm"] = round(reactance_ohm_km * element.length_km, 4)
    if power_factor:
        figures["power_factor"] = power_factor
    return figures


def _with_figures(element: Element, figures: dict[str, float]) -> Element:
    """The new figures take the place of those that the type gave before, and of those that are not given."""
    values: dict[str, float | None] = {}
    for name in ("capacity_mva", "reactance_ohm", "power_factor"):
        if getattr(element, name) is None or element.is_from_type(name):
            values[name] = figures.get(name)
    if element.capacity_mw is not None and "capacity_mva" in values:
        values["capacity_mva"] = None
    return replace(element, **values, from_type=tuple(figures.items()))
