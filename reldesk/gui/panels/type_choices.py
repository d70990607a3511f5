"""The fields that are chosen from a list, and what the properties panel says of the choice."""

from reldesk.catalog.conductors import conductors
from reldesk.catalog.daily_curves import DAILY_CURVES, USUAL_CURVE
from reldesk.catalog.nameplates import nameplates
from reldesk.catalog.types import fitting_types
from reldesk.i18n import tr
from reldesk.model.project import Element
from reldesk.model.thermal import COOLINGS

CHOSEN_FIELDS = ("transformer_type", "conductor", "daily_curve")


def choices(field: str, element: Element, voltage_kv: float | None) -> dict[str, str]:
    """Titles by their values. The present type is offered even if it does not fit."""
    found = {"": tr("not chosen")}
    if field == "daily_curve":
        return found | {name: str(curve.title) for name, curve in DAILY_CURVES.items()}
    for name in (*fitting_types(element, voltage_kv), element.type_name):
        if name:
            found[name] = name
    return found


def type_note(element: Element) -> str:
    """The data of the element's type, with their source."""
    if plate := nameplates().get(element.transformer_type or ""):
        transformer = plate.transformer
        return tr(
            "{name}: {rating} MVA, cooling {cooling}, losses {no_load} kW at no load and {load} kW at full load. "
            "Source: {source}",
            name=transformer.name,
            rating=transformer.rated_mva,
            cooling=COOLINGS[transformer.cooling],
            no_load=transformer.no_load_kw,
            load=transformer.load_loss_kw,
            source=plate.source,
        )
    if conductor := conductors().get(element.conductor or ""):
        return tr(
            "{name}: permissible current {current} A. Source: {source}",
            name=conductor.name,
            current=conductor.amperes,
            source=conductor.source,
        )
    if element.kind == "load":
        usual = DAILY_CURVES[USUAL_CURVE].title
        return tr("The daily curves are assumptions with no source. If none is chosen, “{curve}” serves.", curve=usual)
    return ""
