"""The page on which the sheets are set, arranged and printed."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QHideEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QListWidget, QListWidgetItem, QPushButton, QVBoxLayout, QWidget

from reldesk.drawing.fonts import installed, lettering
from reldesk.gui.forms.entries import Entry, flag_entry, labels_entry
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.panels.calculator import Calculator
from reldesk.gui.widgets.messages import plain_label, problem_text, tooltip
from reldesk.gui.worker import Worker
from reldesk.i18n import tr
from reldesk.model import variants
from reldesk.model.problems import ProjectError
from reldesk.model.project import Project
from reldesk.model.sheets import SIZES, FurtherTopic, Sheets
from reldesk.progress import Progress, silent
from reldesk.richtext import plain

if TYPE_CHECKING:
    from reldesk.documents.layout.sheets import Placed
    from reldesk.documents.layout.topics import Topic
    from reldesk.gui.pages.preview import Preview

_SIDE_PX = 330


class _FurtherTopics(NamedTuple):
    """Of the further sheets: those that the project has data for, and those that are ticked."""

    offered: list[FurtherTopic]
    chosen: list[FurtherTopic]


def _entries(document: Project) -> list[Entry]:
    schemes: dict[str | None, str] = {None: tr("the last variant"), "": tr("none")}
    schemes.update((title, title) for title in variants.titles(document)[1:])
    return [
        Entry("size", tr("Size"), choices={size: size for size in SIZES}),
        Entry("form", tr("Title block"), choices={form: tr("form {number}", number=form) for form in (1, 2)}),
        flag_entry("colour", tr("In colour")),
        Entry("font", tr("Font"), choices={"": "Arial"} | {name: name for name in sorted(installed())}),
        Entry("variant", tr("Modernised"), choices=schemes),
        labels_entry("targets", tr("In detail"))._replace(
            hint=tr(
                "The loads or criteria that get diagrams, trees and steps. One makes a short note; left empty, every"
                " substation."
            )
        ),
    ]


class SheetsPage(QWidget):
    """The sheets' settings and the list of their blocks, beside a preview in which the blocks are arranged."""

    def __init__(self, calculator: Calculator) -> None:
        super().__init__()
        self._calculator = calculator
        self._session = calculator.session
        self.worker = Worker(self)
        self.topics: list[Topic] | None = None
        self._made_for: object = None

        self.preview: Preview | None = None
        self.form: RecordForm[Sheets] = RecordForm([], Sheets())
        self.blocks = QListWidget()
        self.message = plain_label()
        self.reset = QPushButton(tr("Reset the arrangement"))
        self.blocks.itemChanged.connect(self._choose, Qt.ConnectionType.QueuedConnection)
        self.further = QListWidget()
        self.further.setSizeAdjustPolicy(QListWidget.SizeAdjustPolicy.AdjustToContents)
        self.further.itemChanged.connect(self._choose_further, Qt.ConnectionType.QueuedConnection)
        self._further_label = plain_label()
        self._further_label.setText(tr("Further sheets:"))
        self.reset.clicked.connect(lambda: self._set(places=()))

        side = QWidget()
        self._side = QVBoxLayout(side)
        self._buttons = QGridLayout()
        self._side.setContentsMargins(0, 0, 0, 0)
        side.setFixedWidth(_SIDE_PX)
        for widget in (self.form, self.blocks, self._further_label, self.further, self.message, self.reset):
            self._side.addWidget(widget)
        self._side.setStretchFactor(self.blocks, 1)
        self._side.addLayout(self._buttons)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(4, 4, 0, 0)
        self._row.addWidget(side)

        self._session.changed.connect(self._refresh)
        calculator.changed.connect(self._follow_order)
        self.worker.cancelled.connect(
            lambda: self.message.setText(tr("Cancelled. Press Calculate (F5) to start again."))
        )

    def offer(self, commands: Mapping[str, QAction]) -> None:
        for place, action in enumerate(commands[name] for name in ("sheets", "note", "print") if name in commands):
            button = QPushButton(action.text())
            self._buttons.addWidget(button, place, 0)
            button.clicked.connect(action.trigger)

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

    def _take_form(self) -> None:
        old = self._session.document.sheets
        new = self.form.record()
        changes = {name: getattr(new, name) for name in self.form.editors if getattr(new, name) != getattr(old, name)}
        # Any setting but the colour changes the blocks, so their arrangement no longer holds.
        keeps_places = set(changes) <= {"colour"}
        self._set(**changes, places=old.places if keeps_places else ())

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

    def _follow_order(self) -> None:
        if self._made_for != self._wanted() or (self.topics is None and not self.worker.busy):
            self._refresh()

    def _refresh(self) -> None:
        if not self.isVisible() or not self.preview:
            return
        document = self._session.document
        order = self._calculator.order
        old = self.form
        self.form = RecordForm(_entries(document), document.sheets)
        self.form.edited.connect(self._take_form, Qt.ConnectionType.QueuedConnection)
        self._side.replaceWidget(old, self.form)
        old.hide()
        old.deleteLater()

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

    def _take(self, topics: list["Topic"]) -> None:
        self.topics = topics
        self._show()

    def _fail(self, error: Exception) -> None:
        if not isinstance(error, ProjectError):
            raise error
        self.message.setText(problem_text(error.problems[0]))

    def _show(self) -> None:
        from reldesk.documents.layout import sheets

        assert self.preview
        document = self._session.document
        placed = sheets.placed(self.topics or [], document.sheets)
        clashes = sheets.clashes(placed, document.sheets) if document.sheets.places else {}
        with lettering(document.sheets.font):
            self.preview.show_sheets(sheets.frames(document, placed), placed, clashes, document.sheets.colour)

        hint = tr("Drag a block to move it, or its bottom right corner to resize it.")
        first_clash_or_hint = next(iter(clashes.values()), hint)
        self.message.setText(plain(str(first_clash_or_hint)))
        self.reset.setEnabled(bool(document.sheets.places))

        scrolled = self.blocks.verticalScrollBar().value()
        self._show_further()
        self._list_blocks(sheets.hidden_exhibits(document.sheets))
        self.blocks.verticalScrollBar().setValue(scrolled)

    def _list_blocks(self, hidden: set[str]) -> None:
        """A row for each exhibit, however many blocks it is cut into."""
        titles = {}
        for topic in self.topics or ():
            for block in topic.blocks:
                titles[block.exhibit] = plain(block.title)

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
            self._row.addWidget(self.preview, 1)
        self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        self.worker.cancel()
