"""The repair modes of a target, with the share of the time that each lasts (Guide 6.2, assumption 6)."""

from collections.abc import Sequence
from typing import NamedTuple

from reldesk.formulas import Var
from reldesk.i18n import tr
from reldesk.methods.analytical.elements import CalculationElement, Name
from reldesk.methods.analytical.outages import Outages
from reldesk.methods.structure.supply import RepairMode
from reldesk.switching.substations import Grid
from reldesk.switching.switchgear import Role


class Mode(NamedTuple):
    """The time for which one element is out, with its maintenance group if it has one."""

    id: str
    role: Role | None
    """That of the link which is out, if it is one."""
    is_line: bool
    outage: RepairMode
    share: Var
    is_bus_coupler: bool = False
    """The link joins two busbars that each circuit can choose between, and not two sections of one."""
    is_disconnector: bool = False

    @property
    def title(self) -> str:
        if self.role == Role.BRIDGE:
            return tr("repair of the bridge breaker {id}", id=self.id)
        if self.role == Role.CROSS_LINK:
            return tr("repair of the cross-link {id}", id=self.id)
        if self.role == Role.COUPLER and self.is_disconnector:
            return tr("repair of the section disconnector {id}", id=self.id)
        if self.role == Role.COUPLER and self.is_bus_coupler:
            return tr("repair of the bus coupler {id}", id=self.id)
        if self.role == Role.COUPLER:
            return tr("repair of the coupler {id}", id=self.id)
        return tr("repair of the line {id}", id=self.id) if self.is_line else tr("repair of {id}", id=self.id)


def modes_title(modes: Sequence[Mode]) -> str:
    """Of one mode, of several that are alike, or with none, of the normal mode."""
    if not modes:
        return tr("normal mode")
    if len(modes) == 1:
        return modes[0].title
    return tr("{mode} (the same for {others})", mode=modes[0].title, others=", ".join(one.id for one in modes[1:]))


class Modes:
    """The project's ``repair_modes``. One that is a substation's own is not studied for the other substations."""

    def __init__(self, outages: Outages, grid: Grid) -> None:
        self._outages = outages
        self._grid = grid
        self._roles: dict[str, Role | None] = {}
        self._own: dict[str, set[str]] = {}
        labels = list(dict.fromkeys(grid.project.repair_modes))
        for substation in grid.substations if labels else ():
            found = grid.repair_modes(substation)
            self._own[substation.name] = {mode.element.id for mode in found}
            self._roles |= {mode.element.id: mode.role for mode in found}

        # Members of one maintenance group go out together, and so are one mode.
        by_outage: dict[RepairMode, Mode] = {}
        for mode in filter(None, map(self._mode, labels)):
            by_outage.setdefault(mode.outage, mode)
        self._modes = list(by_outage.values())

    def of(self, target: str) -> list[Mode]:
        substation = self._grid.substation(target) if self._modes else None
        if substation is None:
            return self._modes
        of_substation = self._own[substation.name]
        return [mode for mode in self._modes if mode.id in of_substation or mode.id not in self._roles]

    def _mode(self, label: str) -> Mode | None:
        """None for an element that is never out."""
        structure = self._outages.structure
        index = structure.network.index_of[label]
        element = structure.network.elements[index]
        names = (label, element.maintenance_group)
        with_element = [mode for mode in structure.modes if mode.id in names and index in mode.elements]
        causes = [cause for mode in with_element for cause in structure.aggregates[mode.leaf].causes]
        if not causes:
            return None

        outages = CalculationElement(Name(label), self._outages.members(causes), self._outages.equipment)
        share = Var("w", label, outages.time_out())
        widest = max(with_element, key=lambda mode: len(mode.elements))
        mode = Mode(label, self._roles.get(label), element.kind == "line", widest, share)
        if mode.role != Role.COUPLER:
            return mode
        bays = self._grid.switchgear_of[element.nodes[0]].bays
        return mode._replace(
            is_bus_coupler=any(bay.selectors for bay in bays), is_disconnector=element.kind == "disconnector"
        )
