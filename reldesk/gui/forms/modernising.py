"""The commands on variants, and those that modernise the scheme."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from msgspec import Struct
from msgspec.structs import replace
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from reldesk.catalog.fitting import fitting_entries
from reldesk.catalog.own import whole_catalog
from reldesk.documents.content.result_tables import in_money
from reldesk.editing.selection import Selection
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import Entry, figure_entry, flag_entry
from reldesk.gui.forms.layouts import narrow_combo
from reldesk.gui.forms.records import RecordForm
from reldesk.gui.session import Session
from reldesk.gui.widgets.messages import report, tooltip
from reldesk.gui.worker import Worker
from reldesk.i18n import Phrase, tr
from reldesk.model import variants
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import Project, Variant
from reldesk.model.voltages import element_voltages
from reldesk.planning import changes
from reldesk.switching.checks import sound_network

R = TypeVar("R", bound=Struct)
_WIDEST_LIST = 640


class _Line(Struct, frozen=True):
    """What is entered for a further line."""

    start: str
    end: str
    length_km: float = 20.0
    is_cable: bool = False
    is_standby: bool = False


class _Breaker(Struct, frozen=True):
    """The catalogue entry of the new breakers; None is the usual one for the voltage."""

    entry: str | None = None


def _places(project: Project) -> dict[str, str]:
    """Each node, named by its busbar or source, or else by what meets there."""
    meeting: dict[str, list[str]] = {}
    for element in project.elements:
        for node in element.nodes:
            meeting.setdefault(node, []).append(element.id)

    # Where a node has both, the busbar names it.
    named = {element.nodes[0]: element.id for element in project.elements if element.kind == "source"}
    named |= {element.nodes[0]: element.id for element in project.elements if element.kind == "bus"}
    return named | {node: " – ".join(ids[:4]) for node, ids in meeting.items() if node not in named}


class Moderniser(QObject):
    """Carries out the commands on variants, and keeps the toolbar's list of them."""

    def __init__(self, window: QWidget, session: Session) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self._builder = Worker(self)
        self._searcher = Worker(self)
        self.chooser = narrow_combo(18)
        self.chooser.setAccessibleName(tr("Variant"))
        self.chooser.activated.connect(session.turn_to)
        session.changed.connect(self._list)
        self._list()

    def _list(self) -> None:
        titles = variants.titles(self._session.document)
        if titles != [self.chooser.itemText(place) for place in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(titles)
            self.chooser.view().setMinimumWidth(min(_WIDEST_LIST, self.chooser.view().sizeHintForColumn(0) + 24))
        self.chooser.setCurrentIndex(self._session.variant)
        self.chooser.setEnabled(self.chooser.count() > 1)
        self.chooser.setToolTip(tooltip(tr("Variant: {title}", title=self.chooser.currentText())))

    def _ask(self, title: str, entries: Sequence[Entry], record: R, take: Callable[[R], Any]) -> None:
        form = RecordForm(entries, record)
        dialog = FormDialog(self._window, title, form, lambda: take(form.record()))
        dialog.setMinimumWidth(560)
        dialog.open()

    def _describe(self, title: str, variant: Variant, number: int, document: Project) -> None:
        """Asks for a variant's title and capital. The variants count from 1, as 0 is the base scheme."""

        def take(entered: Variant) -> None:
            taken = [other for place, other in enumerate(variants.titles(document)) if place != number]
            if not entered.title or entered.title in taken:
                raise refusal("duplicate-id", Phrase("each variant needs a title of its own"))
            changed = (*document.variants[: number - 1], entered, *document.variants[number:])
            self._session.replace_document(title.rstrip("…"), replace(document, variants=changed), number)

        capital = figure_entry("capital", in_money(tr("Further capital"), document, yearly=False))
        capital = capital._replace(hint=tr("Beyond the prices of its equipment."))
        self._ask(title, [Entry("title", tr("Title")), capital], variant, take)

    def add_variant(self) -> None:
        known = variants.titles(self._session.document)
        title = next(fresh_labels(tr("Variant") + " ", {*known, tr("Variant") + " 1"}))
        document = variants.added(self._session.document, title, self._session.project)
        self._describe(tr("New variant…"), document.variants[-1], len(known), document)

    def edit_variant(self) -> None:
        document = self._session.document
        number = self._session.variant
        self._describe(tr("Title and capital…"), document.variants[number - 1], number, document)

    def delete_variant(self) -> None:
        document = self._session.document
        number = self._session.variant
        kept = (*document.variants[: number - 1], *document.variants[number:])
        self._session.replace_document(tr("Delete the variant"), replace(document, variants=kept), 0)

    def modernise(self) -> None:
        from reldesk.gui.forms.modernise import ModerniseDialog

        document = self._session.document
        try:
            sound_network(variants.view(document, 0))
        except ProjectError as error:
            report(self._window, tr("The base scheme cannot be modernised until its errors are mended."), error)
            return
        ModerniseDialog(self._window, document, self._adopt, self._builder, self._searcher).open()

    def _adopt(self, document: Project) -> None:
        number = len(document.variants)
        self._session.replace_document(tr("Modernise…").rstrip("…"), document, number)
        self._session.turn_to(number)

    def double(self) -> None:
        before = self._session.project
        ids = self._session.selection.elements
        if self._session.edit(
            tr("Make lines double-circuit"), lambda project: changes.all_doubled(project, ids, whole_catalog())
        ):
            self._release(before)

    def _release(self, before: Project) -> None:
        """What a change has added must not become the scope of the next one. What it has moved must stay in view."""
        self._session.select(Selection())
        places = {element.id: element.at for element in before.elements}
        if any(places.get(element.id, element.at) != element.at for element in self._session.project.elements):
            self._session.rearranged.emit()

    def add_line(self) -> None:
        project = self._session.project
        title = tr("Add a line…")
        places = _places(project)
        # The ends that are offered: the selected elements', or else the first places, if the scheme has any.
        selected = [element.nodes[-1] for element in self._session.selection.chosen(project)]
        ends = [*selected, *places, "", ""]
        entries = [
            Entry("start", tr("From"), choices=places or {"": ""}),
            Entry("end", tr("To"), choices=places or {"": ""}),
            figure_entry("length_km", tr("Length, km"), positive=True),
            flag_entry("is_cable", tr("Cable line")),
            flag_entry("is_standby", tr("Standby, with automatic transfer")),
        ]

        def take(line: _Line) -> None:
            new = changes.NewLine(line.start, line.end, line.length_km, line.is_cable, line.is_standby)
            self._session.apply(title.rstrip("…"), lambda before: changes.with_line(before, new))
            self._release(project)

        self._ask(title, entries, _Line(ends[0], ends[1]), take)

    def replace_sectionalizers(self) -> None:
        project = self._session.project
        ids = self._session.selection.elements
        title = tr("Replace sectionalizers with breakers…")

        # With nothing selected, every sectionalizer is replaced. A type must suit the voltages of them all.
        replaced = [element.id for element in project.elements if element.kind == "sectionalizer"]
        if ids:
            replaced = [label for label in replaced if label in ids]
        voltage_of = element_voltages(project)
        voltages = {voltage_of[label] for label in replaced}
        breakers = fitting_entries(whole_catalog(), "breaker", None)
        fitting = [entry for entry in breakers if all(map(entry.suits, voltages))]
        types: dict[str | None, str] = {None: tr("the usual one for the voltage")}
        types.update((entry.id, entry.name) for entry in fitting)

        def take(breaker: _Breaker) -> None:
            self._session.apply(
                title.rstrip("…"), lambda before: changes.with_breakers(before, ids, breaker.entry, whole_catalog())
            )
            self._release(project)

        self._ask(title, [Entry("entry", tr("Type"), choices=types)], _Breaker(), take)
