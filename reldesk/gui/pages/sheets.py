"""The page on which the sheets are set, arranged and printed."""

from typing import TYPE_CHECKING, Any, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QPushButton, QTabWidget, QVBoxLayout, QWidget

from reldesk.drawing.fonts import lettering
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.pages.sheet_exports import ExportButtons
from reldesk.gui.pages.sheet_needs import Need, SheetNeeds
from reldesk.gui.pages.sheet_settings import SheetSettings
from reldesk.gui.pages.sheet_strip import SheetStrip
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.widgets.actions import Commands
from reldesk.gui.widgets.messages import plain_label, tooltip
from reldesk.gui.widgets.subscripts import in_line
from reldesk.gui.widgets.tick_list import TickList
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model.problems import ProjectError
from reldesk.model.sheets import FurtherTopic
from reldesk.progress import Progress, silent

if TYPE_CHECKING:
    from reldesk.documents.layout.sheets import Placed
    from reldesk.documents.layout.topics import Topic
    from reldesk.gui.pages.preview import Preview

_SIDE_PX = 330
_ASSIGNED_SHEETS = 2


class _FurtherTopics(NamedTuple):
    """Of the further sheets: those that the project has data for, and those that are ticked."""

    offered: list[FurtherTopic]
    chosen: list[FurtherTopic]


class SheetsPage(QWidget):
    """A preview in which the blocks are arranged, between the sheets' pictures and the exports and settings."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._calculator = calculator
        self._session = calculator.session
        self.worker = Worker(self)
        self.topics: list[Topic] | None = None
        self._made_for: object = None

        self.preview: Preview | None = None
        self.strip: SheetStrip | None = None
        self.needs = SheetNeeds(self._session)
        self.exports = ExportButtons(calculator)
        self.settings = SheetSettings(self._session)
        self.message = plain_label()
        self._middle = QVBoxLayout()
        self._middle.addWidget(self.needs)
        self._middle.addWidget(self.message)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(6, 6, 6, 2)
        self._row.addLayout(self._middle, 1)
        self._row.addWidget(self._side())

        self.settings.changed.connect(lambda changes: self._set(**changes))
        self.settings.titles.clicked.connect(self.needs.ask_titles)
        self._session.changed.connect(self._refresh)
        self._session.target_chosen.connect(self._follow_target)
        calculator.changed.connect(self._follow_order)
        self.worker.cancelled.connect(self._offer_restart)

    def _side(self) -> QWidget:
        self.blocks = TickList()
        self.blocks.setSpacing(2)
        self.blocks.itemChanged.connect(self._choose, Qt.ConnectionType.QueuedConnection)
        self.further = TickList()
        self.further.setSizeAdjustPolicy(QListWidget.SizeAdjustPolicy.AdjustToContents)
        self.further.itemChanged.connect(self._choose_further, Qt.ConnectionType.QueuedConnection)
        self.reset = QPushButton(tr("Reset the arrangement"))
        self.reset.clicked.connect(lambda: self._set(places=()))

        contents = QWidget()
        column = QVBoxLayout(contents)
        column.addWidget(self.blocks, 1)
        for widget in (plain_label(tr("Further sheets:")), self.further, self.reset):
            column.addWidget(widget)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.settings, tr("Settings"))
        self.tabs.addTab(contents, tr("What the sheets show"))

        side = stacked(self.exports, self.tabs)
        side.setFixedWidth(_SIDE_PX)
        return side

    def offer(self, commands: Commands) -> None:
        self.exports.offer(commands)

    def _set(self, **changes: Any) -> None:
        """Changes fields of the sheets' settings, as one undoable step."""
        document = self._session.document
        settings = replace(document.sheets, **changes)
        if settings == document.sheets:
            return

        if settings.topics is None and (chosen := self._further_topics().chosen):
            # They may follow from the very places that are about to change.
            settings = replace(settings, topics=tuple(chosen))
        changed = replace(document, sheets=settings)
        self._session.replace_document(tr("Change the sheets"), changed, self._session.variant)

    def _choose(self) -> None:
        """What is hidden on sheets that are not shown now stays hidden."""
        from reldesk.documents.layout.sheets import hidden_exhibits

        hidden = hidden_exhibits(self._session.document.sheets)
        for row in map(self.blocks.item, range(self.blocks.count())):
            if row.checkState() == Qt.CheckState.Unchecked:
                hidden.add(row.data(Qt.ItemDataRole.UserRole))
            else:
                hidden.discard(row.data(Qt.ItemDataRole.UserRole))
        self._set(hidden=tuple(sorted(hidden)))

    def _choose_further(self) -> None:
        rows = [self.further.item(row) for row in range(self.further.count())]
        ticked = [row for row in rows if row.checkState() == Qt.CheckState.Checked]
        self._set(topics=tuple(row.data(Qt.ItemDataRole.UserRole) for row in ticked))

    def _further_topics(self) -> _FurtherTopics:
        from reldesk.documents.content.dossier import Dossier
        from reldesk.documents.layout.topics import chosen_topics, offered_topics

        dossier = Dossier(self._session.document, self._calculator.order, silent)
        return _FurtherTopics(offered_topics(dossier), chosen_topics(dossier))

    def _show_further(self) -> None:
        from reldesk.documents.layout.topics import FURTHER_TITLES

        further = self._further_topics()
        self.further.clear()
        for topic in further.offered:
            row = QListWidgetItem(str(FURTHER_TITLES[topic]))
            row.setData(Qt.ItemDataRole.UserRole, topic)
            row.setCheckState(Qt.CheckState.Checked if topic in further.chosen else Qt.CheckState.Unchecked)
            self.further.addItem(row)

    def _rearrange(self, moved: "Placed") -> None:
        """From now on, all the blocks of its topic stay where they are."""
        assert self.preview
        if moved not in self.preview.placed:
            of_topic = []
            for placed in self.preview.placed:
                if placed.topic == moved.topic:
                    of_topic.append(moved if placed.block is moved.block else placed)

            # A stored place counts its sheet from the first of its topic.
            first_sheet = min(placed.sheet for placed in of_topic)
            pinned = [replace(placed.place, sheet=placed.sheet - first_sheet) for placed in of_topic]
            keys = {placed.block.key for placed in of_topic}
            others = [place for place in self._session.document.sheets.places if place.block not in keys]
            self._set(places=(*others, *pinned))
        self._show()

    def _wanted(self) -> object:
        """All that the blocks are made from. Moving, hiding or colouring them calls for no new calculation."""
        document = self._session.document
        settings = replace(document.sheets, places=(), hidden=(), colour=True)
        return replace(document, sheets=settings), self._calculator.order

    def _follow_target(self) -> None:
        if self.isVisible():
            self.settings.follow_target()
            self.settings.refresh()
            if self.topics is not None:
                self._show()

    def _follow_order(self) -> None:
        if self._made_for != self._wanted() or (self.topics is None and not self.worker.busy):
            self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible() or not self.preview:
            return
        document = self._session.document
        order = self._calculator.order
        self.settings.refresh()

        if self.topics is not None and self._made_for == self._wanted():
            self._show()
            return

        def work(progress: Progress) -> list["Topic"]:
            from reldesk.documents.content.dossier import Dossier
            from reldesk.documents.layout.topics import topics_of

            with lettering(document.sheets.font):
                return topics_of(Dossier(document, order, lambda _: progress(0)), progress)

        self.topics = None
        self._made_for = self._wanted()
        self._show()
        self.message.setText(tr("Calculating…"))
        self.worker.start(work, self._take, self._fail)

    def _offer_restart(self) -> None:
        self.message.clear()
        self.needs.add(Need(tr("The calculation has been cancelled."), tr("Start again"), self._refresh))

    def _take(self, topics: list["Topic"]) -> None:
        self.topics = topics
        self._show()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self.message.clear()
        self.needs.refresh(error.problems[0])

    def _show(self) -> None:
        from reldesk.documents.layout import sheets

        assert self.preview and self.strip is not None
        document = self._session.document
        placed = sheets.placed(self.topics or [], document.sheets)
        clashes = sheets.clashes(placed, document.sheets) if document.sheets.places else {}
        with lettering(document.sheets.font):
            self.preview.show_sheets(sheets.frames(document, placed), placed, clashes, document.sheets.colour)
        self.strip.refresh()
        self.needs.refresh(None)
        self._offer_fewer_sheets()

        hint = tr("Drag a block to move it, or its bottom right corner to resize it.")
        first_clash_or_hint = next(iter(clashes.values()), hint)
        self.message.setText(in_line(str(first_clash_or_hint)))
        self.reset.setEnabled(bool(document.sheets.places))

        scrolled = self.blocks.verticalScrollBar().value()
        self._show_further()
        self._list_blocks(sheets.hidden_exhibits(document.sheets))
        self.blocks.verticalScrollBar().setValue(scrolled)

    def _offer_fewer_sheets(self) -> None:
        """An assignment asks for two sheets, which the diagrams and trees of many substations overflow."""
        assert self.preview
        count = self.preview.sheet_count
        if count <= _ASSIGNED_SHEETS or len(self._session.document.sheets.targets) == 1:
            return
        if self.settings.only_chosen.isHidden() or self._further_topics().chosen:
            return
        sentence = tr("Sheets: {count}. With one substation in detail there are fewer.", count=count)
        self.needs.add(Need(sentence, self.settings.only_chosen.text(), self.settings.only_chosen.click))

    def _list_blocks(self, hidden: set[str]) -> None:
        """A row for each exhibit, however many blocks it is cut into."""
        titles = {}
        for topic in self.topics or ():
            for block in topic.blocks:
                titles[block.exhibit] = in_line(block.title)

        self.blocks.clear()
        for exhibit, title in titles.items():
            row = QListWidgetItem(title)
            row.setData(Qt.ItemDataRole.UserRole, exhibit)
            row.setToolTip(tooltip(title))
            row.setCheckState(Qt.CheckState.Unchecked if exhibit in hidden else Qt.CheckState.Checked)
            self.blocks.addItem(row)
        self.blocks.doItemsLayout()

    def showEvent(self, event: QShowEvent) -> None:
        if self.preview is None:  # its modules are slow to load, and the window's start does not wait for them
            from reldesk.gui.pages.preview import Preview

            self.preview = Preview()
            self.preview.setMouseTracking(True)
            self.preview.rearranged.connect(self._rearrange)
            self._middle.insertWidget(1, self.preview, 1)
            self.strip = SheetStrip(self.preview)
            self._row.insertWidget(0, self.strip)
        self.settings.follow_target()
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.worker.cancel()
