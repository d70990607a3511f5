"""All of a project that is not drawn: settings, targets, common causes, groups and the title block."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from msgspec import Struct
from msgspec.structs import replace
from PySide6.QtWidgets import QListWidget, QPushButton, QSplitter, QStackedWidget, QWidget

from reldesk.catalog.attach import overridden
from reldesk.catalog.conductors import conductors
from reldesk.catalog.nameplates import nameplates
from reldesk.catalog.own import whole_catalog
from reldesk.editing.data import chains_grouped, with_groups
from reldesk.exchange.loads.reading import Purpose
from reldesk.gui.forms.curves import CurveButton
from reldesk.gui.forms.dialog import FormDialog
from reldesk.gui.forms.entries import (
    Entry,
    count_entry,
    field_entry,
    figure_entry,
    flag_entry,
    kind_entry,
    labels_entry,
)
from reldesk.gui.forms.layouts import stacked
from reldesk.gui.forms.records import RecordForm, RecordsTable
from reldesk.gui.forms.titles import title_block_form
from reldesk.gui.session import Session
from reldesk.i18n import tr
from reldesk.model.economics import Price
from reldesk.model.kinds import KINDS
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError
from reldesk.model.project import CommonCause, Criterion, Project, Transit
from reldesk.model.validation import data_errors
from reldesk.model.values import LoadLevel


class _Group(Struct, frozen=True):
    """Elements that go out for planned work together."""

    id: str
    elements: tuple[str, ...]


def _groups(project: Project) -> list[_Group]:
    members = defaultdict(list)
    for element in project.elements:
        if element.maintenance_group:
            members[element.maintenance_group].append(element.id)
    return [_Group(name, tuple(ids)) for name, ids in members.items()]


class ProjectDialog(FormDialog):
    """A new record takes the elements that are selected on the diagram."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        pages = QSplitter()
        super().__init__(parent, tr("Project data…"), pages, self._apply)
        self._session = session
        self._project = session.project
        self._make_settings()
        self._make_load_levels()
        self.title_block = title_block_form(self._project)
        self._make_lists()
        self._make_economics()

        self.chooser = QListWidget()
        stack = QStackedWidget()
        for title, page in (
            (tr("Settings"), stacked(self.general, self.settings)),
            (tr("Load levels"), self.levels),
            (tr("Criteria"), self.criteria),
            (tr("Transits"), self.transits),
            (tr("Common causes"), self.causes),
            (tr("Maintenance groups"), self.groups),
            (tr("Costs"), stacked(self.economics, self.prices)),
            (tr("Title block"), self.title_block),
        ):
            self.chooser.addItem(title)
            stack.addWidget(page)

        self.chooser.currentRowChanged.connect(stack.setCurrentIndex)
        self.chooser.setCurrentRow(0)
        self.chooser.setFixedWidth(self.chooser.sizeHintForColumn(0) + 20)
        pages.addWidget(self.chooser)
        pages.addWidget(stack)
        self.resize(960, 460)

    def _make_settings(self) -> None:
        project = self._project
        modes = labels_entry("repair_modes", tr("Repair modes of"))
        modes = modes._replace(hint=tr("Elements whose outages get block diagrams and fault trees of their own."))
        self.general = RecordForm([Entry("title", tr("Title")), modes], project)

        overlaps = {"mean": tr("by mean durations"), "exponential": tr("with an exponential repair time")}
        laws = {"exponential": tr("exponential"), "lognormal": tr("lognormal"), "fixed": tr("fixed")}
        settings = [
            figure_entry("switching_h", tr("Switching time, h")),
            Entry("planned_overlap", tr("Failure during a planned outage"), choices=overlaps),
            Entry(
                "power_flow",
                tr("Flows in the state analysis"),
                choices={"maximum": tr("maximum flow"), "dc": tr("DC load flow, by the reactances")},
            ),
            Entry("repair_law", tr("Simulated repair times"), choices=laws),
            figure_entry("repair_spread", tr("Lognormal: deviation over mean"), 10, positive=True),
        ]
        self.settings = RecordForm(settings, project.settings)

    def _make_load_levels(self) -> None:
        self.levels = RecordsTable(
            [figure_entry("share", tr("Share of the power")), figure_entry("probability", tr("Probability"), 1)],
            self._project.settings.load_levels,
            lambda _: LoadLevel(1.0, 0.0),
            tr("Every load's power is multiplied by the share for this part of the year."),
        )
        self.curve = CurveButton(
            "levels", lambda: Purpose(apparent=False), lambda curve: self.levels.show_records(curve.levels())
        )
        self.levels.buttons.addWidget(self.curve)

    def _make_lists(self) -> None:
        project = self._project
        chosen = self._session.selection.chosen(project)
        equipment = tuple(element.id for element in chosen if KINDS[element.kind].equipment)
        loads = tuple(element.id for element in chosen if element.kind == "load")
        if not loads:
            loads = tuple(load.id for load in project.loads[:2])
        label = Entry("id", tr("Label"))
        members = labels_entry("elements", tr("Elements"))

        def fresh(prefix: str, others: Sequence[Any]) -> str:
            return next(fresh_labels(prefix, {*project.ids, *(other.id for other in others)}))

        self.criteria = RecordsTable(
            [label, count_entry("lost", tr("Least number lost")), labels_entry("loads", tr("Loads"))],
            project.criteria,
            lambda others: Criterion(fresh("C", others), loads, len(loads)),
            tr("A criterion is met when that many of its loads are without supply together."),
        )

        # A transit joins two nodes, which the user knows by their busbars or sources.
        node_of = {element.id: element.nodes[0] for element in project.elements if KINDS[element.kind].connection_point}
        label_of = {node: name for name, node in node_of.items()}
        chosen_nodes = tuple(node_of[name] for name in equipment if name in node_of)
        ends = Entry(
            "nodes",
            tr("Two busbars or sources"),
            lambda text: tuple(node_of.get(name, name) for name in members.read(text)),
            lambda nodes: members.write([label_of.get(node, node) for node in nodes]),
        )
        self.transits = RecordsTable(
            [label, ends],
            project.transits,
            lambda others: Transit(fresh("TR", others), chosen_nodes[:2]),
            tr("A transit is lost when no path leads from its first end to its second."),
        )

        self.causes = RecordsTable(
            [label, members, *map(field_entry, ("failure_rate", "failure_rate_per_km", "repair_h", "planned"))],
            project.common_causes,
            lambda others: CommonCause(fresh("CC", others), equipment),
            tr("One event that takes out several elements, such as both circuits of a line."),
            overridden,
        )

        self.groups = RecordsTable(
            [label, members],
            _groups(project),
            lambda others: _Group(fresh("M", others), equipment),
            tr("Elements of one group go out for planned work together."),
        )
        self.chains = QPushButton(tr("Group each chain"))
        self.chains.clicked.connect(self._group_chains)
        self.groups.buttons.addWidget(self.chains)

    def _make_economics(self) -> None:
        rates = [
            Entry("currency", tr("Currency")),
            figure_entry("capital_charge", tr("Capital charge, share a year"), 1),
            figure_entry("upkeep", tr("Upkeep, share a year"), 1),
            flag_entry("is_built", tr("The base is built already")),
            flag_entry("are_prices_assumed", tr("The prices are assumptions")),
        ]
        self.economics = RecordForm(rates, self._project.economics)

        entries: dict[str | None, str] = {None: tr("any")}
        entries.update((label, entry.name) for label, entry in whole_catalog().items() if entry.kind in KINDS)
        entries.update((name, name) for name in (*nameplates(), *conductors()))
        columns = [
            kind_entry(),
            figure_entry("cost", tr("Price")),
            field_entry("voltage_kv"),
            Entry("catalog", tr("Catalogue entry"), choices=entries),
        ]
        hint = tr(
            "Prices and damage are in the same currency. A line's price is for one km of one circuit. The most "
            "particular row that fits an element counts."
        )
        self.prices = RecordsTable(columns, self._project.economics.prices, lambda _: Price("breaker", 0.0), hint)

    def _grouped(self, project: Project) -> Project:
        return with_groups(project, [(group.id, group.elements) for group in self.groups.records()])

    def _group_chains(self) -> None:
        self.attempt(lambda: self.groups.show_records(_groups(chains_grouped(self._grouped(self._project)))))

    def _apply(self) -> None:
        after = replace(
            self._grouped(self.general.record()),
            settings=replace(self.settings.record(), load_levels=self.levels.records()),
            title_block=self.title_block.record(),
            economics=replace(self.economics.record(), prices=self.prices.records()),
            criteria=self.criteria.records(),
            transits=self.transits.records(),
            common_causes=self.causes.records(),
        )

        # Errors that the project had already do not keep the dialog open.
        known = set(map(str, data_errors(self._project)))
        if problems := [problem for problem in data_errors(after) if str(problem) not in known]:
            raise ProjectError(problems)
        self._session.apply(tr("Change data"), lambda _: after)
