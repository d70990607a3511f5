"""The switching for repairs, edited as one list for the whole scheme."""

from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from reldesk.i18n import Phrase
from reldesk.model.kinds import KINDS
from reldesk.model.labels import natural_key
from reldesk.model.problems import ProjectError, refusal, with_nearest
from reldesk.model.project import Project, Switching
from reldesk.model.validation import switching_errors
from reldesk.switching.checks import sound_network
from reldesk.switching.proposals import proposed_switching


class Repair(Struct, frozen=True):
    """An element, and the switches that are closed and opened while it is out."""

    element: str
    close: tuple[str, ...] = ()
    open: tuple[str, ...] = ()

    @property
    def is_empty(self) -> bool:
        return not (self.close or self.open)


def listed_repairs(project: Project) -> list[Repair]:
    """Those that the project has, in the order of their labels."""
    return _in_order({element.id: element.while_out for element in project.elements if element.while_out})


def proposed_repairs(project: Project) -> list[Repair]:
    """What the scheme calls for, whatever it lists. A scheme that cannot be calculated raises ``ProjectError``."""
    bare = with_repairs(project, ())
    sound_network(bare)
    return _in_order(proposed_switching(bare))


def _in_order(switching: dict[str, Switching]) -> list[Repair]:
    labels = sorted(switching, key=natural_key)
    return [Repair(label, switching[label].close, switching[label].open) for label in labels]


def with_repairs(project: Project, repairs: Iterable[Repair]) -> Project:
    """The project with this switching and no other. A repair that lists no switch is left out."""
    equipment = {element.id for element in project.elements if KINDS[element.kind].equipment}
    switching: dict[str, Switching] = {}
    for repair in repairs:
        if repair.is_empty:
            continue
        if not repair.element:
            switches = ", ".join(repair.close + repair.open)
            raise refusal("reference", Phrase("name the element for whose repair {ids} are switched", ids=switches))
        if repair.element not in equipment:
            message = Phrase("there is no equipment “{name}”", name=repair.element)
            raise refusal("reference", with_nearest(message, repair.element, sorted(equipment)))
        if repair.element in switching:
            raise refusal("reference", Phrase("“{name}” is listed twice", name=repair.element))
        switching[repair.element] = Switching(repair.close, repair.open)

    elements = tuple(replace(element, while_out=switching.get(element.id)) for element in project.elements)
    edited = replace(project, elements=elements)
    if problems := list(switching_errors(edited)):
        raise ProjectError(problems)
    return edited
