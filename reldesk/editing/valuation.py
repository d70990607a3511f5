"""One specific damage for all the loads of a document."""

from msgspec.structs import replace

from reldesk.model.project import Element, Project


def with_damage_rate(document: Project, per_mwh: float, currency: str) -> Project:
    """In the base and in every variant."""

    def valued(elements: tuple[Element, ...]) -> tuple[Element, ...]:
        return tuple(
            replace(element, damage_per_mwh=per_mwh) if element.kind == "load" else element for element in elements
        )

    return replace(
        document,
        elements=valued(document.elements),
        variants=tuple(replace(variant, elements=valued(variant.elements)) for variant in document.variants),
        economics=replace(document.economics, currency=currency),
    )
