"""A project's alternatives. Number 0 is the base; each of the others is a whole scheme of its own."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import asdict, replace

from reldesk.i18n import Phrase, tr
from reldesk.model.lengths import with_second_circuits
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Project, Variant

S = TypeVar("S", bound=Struct)

_SCHEME_FIELDS = tuple(name for name in Variant.__struct_fields__ if name not in ("title", "capital", "modernisation"))
"""The fields of a project that each variant has for itself."""
_VALUATION = (
    "damage_per_mwh",
    "damage_per_mw",
    "damage_by_duration",
    "damage_exponent",
    "planned_damage_per_mwh",
    "output_per_kwh",
    "output_price",
    "momentary_damage_per_mw",
)
"""What an interruption costs a consumer."""
_POSITION = ("nodes", "at")
"""These never follow the base, as each variant has its own drawing."""
_TOGETHER = (
    ("catalog", "from_catalog", "assumed", "failure_rate", "failure_rate_per_km", "repair_h", "planned", "subtype"),
    ("transformer_type", "conductor", "from_type", "capacity_mw", "capacity_mva", "reactance_ohm"),
    ("normally_open", "auto_close", "transfer_h"),
)
"""If a variant has changed one field of a group, none of the group follows the base."""


def _scheme(holder: Project | Variant) -> dict[str, Any]:
    return {name: getattr(holder, name) for name in _SCHEME_FIELDS}


def titles(project: Project) -> list[str]:
    return [tr("Base"), *(variant.title for variant in project.variants)]


def view(project: Project, number: int) -> Project:
    """One variant as a project with no variants."""
    if not project.variants:
        return project
    if number == 0:
        return replace(project, variants=())
    return replace(project, variants=(), **_scheme(project.variants[number - 1]))


def number_of(project: Project, name: str) -> int:
    known = titles(project)
    if name in known:
        return known.index(name)
    if name.isascii() and name.isdigit() and int(name) < len(known):
        return int(name)
    listed = "; ".join(f"{number} — {title}" for number, title in enumerate(known))
    raise refusal("reference", Phrase("there is no variant “{name}”; there are: {known}", name=name, known=listed))


def added(project: Project, title: str, scheme: Project) -> Project:
    return replace(project, variants=(*project.variants, Variant(title, **_scheme(scheme))))


def _merged(in_variant: S, before: S, after: S) -> S:
    """The variant's value after the base's has gone from ``before`` to ``after``. What the variant changed stays."""
    variant_fields = asdict(in_variant)
    was = asdict(before)
    now = asdict(after)

    kept = {name for name in variant_fields if variant_fields[name] != was[name]}
    kept.update(_POSITION)
    for group in _TOGETHER:
        if not kept.isdisjoint(group):
            kept.update(group)
    return replace(in_variant, **{name: now[name] for name in variant_fields.keys() - kept})


def _followed(in_variant: Element, before: Element, after: Element, switches: set[str]) -> Element:
    """The variant's element after the base's edit. It takes no switching that names a switch which it lacks."""
    merged = _merged(in_variant, before, after)
    if merged.while_out and not switches.issuperset(merged.while_out.close + merged.while_out.open):
        return replace(merged, while_out=in_variant.while_out)
    return merged


def _following(variant: Variant, before: Project, after: Project) -> Variant:
    """The variant after an edit of the base."""
    was = {element.id: element for element in before.elements}
    now = {element.id: element for element in after.elements}
    changed = {label for label in was.keys() & now.keys() if was[label] != now[label]}

    switches = {element.id for element in variant.elements if element.is_switch}
    elements = []
    for element in variant.elements:
        if element.id in changed and element.kind == was[element.id].kind:
            elements.append(_followed(element, was[element.id], now[element.id], switches))
        else:
            elements.append(element)

    # Criteria follow only if the variant shared them, and has every load that they now name.
    loads = {element.id for element in elements if element.kind == "load"}
    criteria = variant.criteria
    if criteria == before.criteria and all(loads.issuperset(criterion.loads) for criterion in after.criteria):
        criteria = after.criteria

    settings = _merged(variant.settings, before.settings, after.settings)
    return replace(variant, elements=tuple(elements), settings=settings, criteria=criteria)


def stored(project: Project, number: int, edited: Project) -> Project:
    """The project after an edit of one variant's view. The base's data carry over to the variants that shared them."""
    if not number:
        following = tuple(_following(variant, project, edited) for variant in project.variants)
        return with_second_circuits(project, replace(edited, variants=following))
    variants = list(project.variants)
    variants[number - 1] = replace(variants[number - 1], **_scheme(edited))
    made = replace(edited, variants=tuple(variants), **_scheme(project))
    return _revalued(made, view(project, number), edited)


def _revalued(project: Project, before: Project, after: Project) -> Project:
    """What an interruption costs a consumer is the same in every variant that shared the figure."""
    was = {load.id: load for load in before.loads}
    new_figures: dict[str, dict[str, Any]] = {}
    for load in after.loads:
        if load.id not in was:
            continue
        for name in _VALUATION:
            if getattr(load, name) != getattr(was[load.id], name):
                new_figures.setdefault(load.id, {})[name] = getattr(load, name)
    if not new_figures:
        return project

    def follow(element: Element) -> Element:
        if element.kind != "load" or element.id not in new_figures:
            return element
        figures = new_figures[element.id]
        shared = [name for name in figures if getattr(element, name) == getattr(was[element.id], name)]
        return replace(element, **{name: figures[name] for name in shared})

    variants = tuple(replace(variant, elements=tuple(map(follow, variant.elements))) for variant in project.variants)
    return replace(project, elements=tuple(map(follow, project.elements)), variants=variants)


def _equipment(element: Element) -> Element:
    """Without where it stands and how its repairs are organised, which need no new equipment."""
    return replace(element, nodes=(), at=None, while_out=None, maintenance_group=None)


def differences(base: Project, other: Project) -> tuple[list[str], list[str], list[str]]:
    """The ids of the elements that are new, that have other data, and that are gone."""
    was = {element.id: _equipment(element) for element in base.elements}
    now = {element.id: _equipment(element) for element in other.elements}

    new = [label for label in now if label not in was]
    changed = [label for label in now if label in was and now[label] != was[label]]
    gone = [label for label in was if label not in now]
    return new, changed, gone


@contextmanager
def naming(title: str) -> Iterator[None]:
    """Puts a variant's title before the problems that are found in it."""
    try:
        yield
    except ProjectError as error:
        named = []
        for problem in error.problems:
            where = ": ".join(part for part in (title, problem.element) if part)
            named.append(dataclasses.replace(problem, element=where))
        raise ProjectError(named) from error
