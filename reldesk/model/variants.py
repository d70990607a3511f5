"""A project's alternatives. Number 0 is the base; each of the others is a whole scheme of its own."""

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import asdict, replace

from reldesk.i18n import Phrase, tr
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Element, Project, Variant

S = TypeVar("S", bound=Struct)

_OWN = tuple(name for name in Variant.__struct_fields__ if name not in ("title", "capital", "modernisation"))
_VALUATION = (
    *("damage_per_mwh", "damage_per_mw", "damage_by_duration", "damage_exponent", "planned_damage_per_mwh"),
    *("output_per_kwh", "output_price", "momentary_damage_per_mw"),
)
_TOGETHER = (
    ("nodes", "at"),
    ("catalog", "from_catalog", "assumed", "failure_rate", "failure_rate_per_km", "repair_h", "planned", "subtype"),
    ("capacity_mw", "capacity_mva"),
    ("normally_open", "auto_close", "transfer_h"),
)


def _scheme(holder: Project | Variant) -> dict[str, Any]:
    return {name: getattr(holder, name) for name in _OWN}


def titles(project: Project) -> list[str]:
    return [tr("Base"), *(variant.title for variant in project.variants)]


def view(project: Project, number: int) -> Project:
    """One variant as a project with no variants."""
    if not project.variants:
        return project
    return replace(project, variants=(), **(_scheme(project.variants[number - 1]) if number else {}))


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


def _merged(own: S, before: S, after: S) -> S:
    """What the base has changed, where the variant had not. Fields that belong together change together."""
    mine, was, now = asdict(own), asdict(before), asdict(after)
    apart = {name for name in mine if mine[name] != was[name]} | set(_TOGETHER[0])
    apart.update(name for group in _TOGETHER if not apart.isdisjoint(group) for name in group)
    return replace(own, **{name: now[name] for name in mine.keys() - apart})


def _followed(own: Element, before: Element, after: Element, switches: set[str]) -> Element:
    """The variant's element after the base's edit. It takes no switching that names a switch which it lacks."""
    merged = _merged(own, before, after)
    if merged.while_out and not switches.issuperset(merged.while_out.close + merged.while_out.open):
        return replace(merged, while_out=own.while_out)
    return merged


def _following(variant: Variant, before: Project, after: Project) -> Variant:
    was, now = ({element.id: element for element in project.elements} for project in (before, after))
    changed = {label for label in was.keys() & now.keys() if was[label] != now[label]}
    switches = {element.id for element in variant.elements if element.is_switch}
    elements = tuple(
        _followed(e, was[e.id], now[e.id], switches) if e.id in changed and e.kind == was[e.id].kind else e
        for e in variant.elements
    )
    loads = {element.id for element in elements if element.kind == "load"}
    follows = variant.criteria == before.criteria and all(loads.issuperset(one.loads) for one in after.criteria)
    settings = _merged(variant.settings, before.settings, after.settings)
    return replace(
        variant, elements=elements, settings=settings, criteria=after.criteria if follows else variant.criteria
    )


def stored(project: Project, number: int, edited: Project) -> Project:
    """The project after an edit of one variant's view. The base's data carry over to the variants that shared them."""
    if not number:
        return replace(edited, variants=tuple(_following(variant, project, edited) for variant in project.variants))
    variants = list(project.variants)
    variants[number - 1] = replace(variants[number - 1], **_scheme(edited))
    made = replace(edited, variants=tuple(variants), **_scheme(project))
    return _revalued(made, view(project, number), edited)


def _revalued(project: Project, before: Project, after: Project) -> Project:
    """What an interruption costs a consumer is the same in every variant that shared the figure."""
    was = {load.id: load for load in before.loads}
    changes = {
        load.id: own
        for load in after.loads
        if load.id in was
        and (own := {n: getattr(load, n) for n in _VALUATION if getattr(load, n) != getattr(was[load.id], n)})
    }

    def follow(elements: tuple[Element, ...]) -> tuple[Element, ...]:
        return tuple(
            replace(e, **{n: v for n, v in changes[e.id].items() if getattr(e, n) == getattr(was[e.id], n)})
            if e.id in changes and e.kind == "load"
            else e
            for e in elements
        )

    if not changes:
        return project
    variants = tuple(replace(variant, elements=follow(variant.elements)) for variant in project.variants)
    return replace(project, elements=follow(project.elements), variants=variants)


def _equipment(element: Element) -> Element:
    """Without where it stands and how its repairs are organised, which need no new equipment."""
    return replace(element, nodes=(), at=None, while_out=None, maintenance_group=None)


def differences(base: Project, other: Project) -> tuple[list[str], list[str], list[str]]:
    """The ids of the elements that are new, that have other data, and that are gone."""
    was = {element.id: _equipment(element) for element in base.elements}
    now = {element.id: _equipment(element) for element in other.elements}
    changed = [label for label in now if label in was and now[label] != was[label]]
    return [label for label in now if label not in was], changed, [label for label in was if label not in now]


@contextmanager
def naming(title: str) -> Iterator[None]:
    """Puts a variant's title before the problems that are found in it."""
    try:
        yield
    except ProjectError as error:
        named = (dataclasses.replace(p, element=": ".join(filter(None, (title, p.element)))) for p in error.problems)
        raise ProjectError(named) from error
