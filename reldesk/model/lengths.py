"""Keeps a line's length the same wherever the line stands: in the base, in a variant, and in its second circuit."""

from itertools import permutations

from msgspec.structs import replace

from reldesk.i18n import number, tr
from reldesk.model.project import Project, Variant


def _lengths(scheme: Project | Variant) -> dict[str, float]:
    return {element.id: element.length_km for element in scheme.elements if element.length_km is not None}


def with_second_circuits(before: Project, after: Project) -> Project:
    """After an edit of the base, a circuit that a variant has added on a line's towers takes the line's new length.

    One that had a length of its own keeps it.
    """
    if not after.variants:
        return after
    was = _lengths(before)
    now = _lengths(after)
    changed = {label for label in was.keys() & now.keys() if was[label] != now[label]}
    if not changed:
        return after

    variants = []
    for variant in after.variants:
        own = _lengths(variant)
        following: dict[str, float] = {}
        for cause in variant.common_causes:
            added = set(cause.elements) - set(before.ids)
            for line in changed.intersection(cause.elements):
                if own.get(line) == now[line]:
                    following |= {circuit: now[line] for circuit in added if own.get(circuit) == was[line]}
        elements = [
            replace(one, length_km=following[one.id]) if one.id in following else one for one in variant.elements
        ]
        variants.append(replace(variant, elements=tuple(elements)))
    return replace(after, variants=tuple(variants))


def remark_on_other_circuit(before: Project, after: Project) -> str:
    """What to tell one who has changed the length of one of two equal circuits. They may differ, so neither follows."""
    if not after.common_causes:
        return ""
    was = _lengths(before)
    now = _lengths(after)
    lines = was.keys() & now.keys()
    for cause in after.common_causes:
        if len(cause.elements) != 2 or not lines.issuperset(cause.elements):
            continue
        for changed, other in permutations(cause.elements):
            if was[changed] == was[other] == now[other] != now[changed]:
                return tr(
                    "The other circuit of {id}, {other}, is still {length} km long.",
                    id=changed,
                    other=other,
                    length=number(now[other]),
                )
    return ""


def remark_on_lengths(base: Project, before: Project, after: Project) -> str:
    """What to tell one who, in a variant, has changed the length of a line of the base. Otherwise it is empty."""
    in_base = _lengths(base)
    was = _lengths(before)
    for label, length_km in _lengths(after).items():
        if label in in_base and was.get(label) == in_base[label] != length_km:
            return tr(
                "The length of {id} has changed in this variant only; in the base scheme it is still {length} km."
                " To change it everywhere, undo this and change it in the base scheme.",
                id=label,
                length=number(in_base[label]),
            )
    return ""
