"""The one choice of substation that every view follows."""

from typing import NamedTuple

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox

from reldesk.gui.panels.lack import Lack
from reldesk.gui.session import Session
from reldesk.gui.widgets.typing_aids import SteadyCombo
from reldesk.i18n import tr, tr_context
from reldesk.model.labels import natural_key
from reldesk.model.project import Project
from reldesk.switching.substations import Grid

_PAUSE_MS = 100
_CHARACTERS = 8
_ROWS_IN_VIEW = 24


class TargetGroup(NamedTuple):
    """Targets of one kind, under their heading in the list."""

    title: str
    labels: list[str]


def target_groups(project: Project) -> list[TargetGroup]:
    """All that can be analysed, the substations first. Each target stands once, and no group is empty."""
    substations = [substation.target for substation in Grid(project).substations if substation.target]

    def others(labels: list[str]) -> list[str]:
        return sorted(set(labels).difference(substations), key=natural_key)

    groups = [
        TargetGroup(tr_context("heading of a list", "Substations"), substations),
        TargetGroup(tr("Criteria"), others([criterion.id for criterion in project.criteria])),
        TargetGroup(tr("Transits"), others([transit.id for transit in project.transits])),
        TargetGroup(tr("Loads"), others([load.id for load in project.loads])),
        TargetGroup(tr("Fault trees"), others([tree.id for tree in project.fault_trees])),
    ]
    return [group for group in groups if group.labels]


def _wanted_or_first(groups: list[TargetGroup], wanted: str) -> str:
    labels = [label for group in groups for label in group.labels]
    if wanted in labels:
        return wanted
    return labels[0] if labels else ""


def target_in_view(session: Session) -> str:
    """The chosen target; or the first, while the scheme has none of that name. Empty if it has none at all."""
    return _wanted_or_first(target_groups(session.project), session.target)


def no_loads() -> Lack:
    text = tr("The scheme has no load yet. The indices are those of the loads, so draw at least one.")
    return Lack(text, tr("Go to the scheme"), "show_scheme")


class TargetChooser(SteadyCombo):
    """Lists the substations, and under them whatever else can be analysed."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._groups: list[TargetGroup] = []
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(_CHARACTERS)
        self.setMaxVisibleItems(_ROWS_IN_VIEW)
        self.setPlaceholderText(tr("Substation"))
        self.setAccessibleName(tr("Substation"))
        self.setToolTip(tr("The substation, criterion or load that every view shows"))
        self.textActivated.connect(session.choose_target)

        # Finding the substations of a large scheme should not hold up each edit.
        self._later = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._later.timeout.connect(self._refresh)
        session.changed.connect(self._later.start)
        session.opened.connect(self._refresh)
        session.target_chosen.connect(self._refresh)
        self._refresh()

    def showPopup(self) -> None:
        self._refresh()
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 2 * self.fontMetrics().height())
        super().showPopup()

    def _refresh(self) -> None:
        self._later.stop()
        groups = target_groups(self._session.project)
        if groups != self._groups:
            self._groups = groups
            self.clear()
            for group in groups:
                self._add_group(group)

        self.setEnabled(bool(groups))
        self.setCurrentIndex(self.findData(_wanted_or_first(groups, self._session.target)))

    def _add_group(self, group: TargetGroup) -> None:
        model = self.model()
        assert isinstance(model, QStandardItemModel)
        heading = QStandardItem(group.title)
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        model.appendRow(heading)
        for label in group.labels:
            self.addItem(label, label)
