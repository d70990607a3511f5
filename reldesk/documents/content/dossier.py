"""All that the sheets and the note tell of a project. Each part is worked out when it is first needed."""

from collections import Counter
from functools import cached_property

from reldesk.documents.content.results import result_of
from reldesk.methods.analytical.equipment import Equipment
from reldesk.methods.indices import Result
from reldesk.methods.states.method import States, analyse
from reldesk.methods.study import Study
from reldesk.model import variants
from reldesk.model.project import Project
from reldesk.planning.comparison import Comparison, candidates_of, compare
from reldesk.planning.risk import Ranking, rank
from reldesk.progress import Progress
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.substations import Grid, with_substation_targets
from reldesk.thermal.assessment import Assessment, assess

MOST_TARGETS = 12


def modernised_number(document: Project) -> int:
    """The variant that is chosen for the sheets, by default the last. The base, 0, if the chosen one is gone."""
    titles = variants.titles(document)
    chosen = document.sheets.variant
    if chosen is None:
        return len(titles) - 1
    if chosen in titles[1:]:
        return titles.index(chosen, 1)
    return 0


class Dossier:
    """The calculations are of the modernised scheme, if there is one. ``tick`` lets them be cancelled."""

    def __init__(self, document: Project, order: int, tick: Progress) -> None:
        self.document = document
        self.order = order
        self.tick = tick
        self.number = modernised_number(document)
        self.base = variants.view(document, 0)
        self.project = variants.view(document, self.number)

        elements = self.project.elements
        has_loads = bool(self.project.loads)
        has_other_studies = document.thermal_studies or document.fault_trees or document.calculations
        self.has_scheme = bool(elements) or not has_other_studies
        self.has_capacities = has_loads and any(element.limit_mw is not None for element in elements)
        self.has_degraded = has_loads and any(element.health < 1 for element in elements)

    @cached_property
    def has_two_schemes(self) -> bool:
        """False for a task that only asks for the given scheme to be calculated."""
        if not self.number:
            return False
        is_task = self.document.variants[self.number - 1].modernisation is not None
        return not is_task or any(variants.differences(self.base, self.project))

    @cached_property
    def comparison(self) -> Comparison:
        return compare(candidates_of(self.document), self.order, self.tick)

    @cached_property
    def failing_variants(self) -> list[str]:
        """The titles of those that fail the design review."""
        from reldesk.planning.review.failing import failing_titles

        return failing_titles(candidates_of(self.document), self.tick)

    @cached_property
    def results(self) -> list[Result]:
        """The base's, and then the modernised scheme's."""
        projects = [self.base, self.project] if self.has_two_schemes else [self.project]
        return [result_of(project, self.order, self.tick) for project in projects]

    @cached_property
    def equipment(self) -> Equipment:
        """Both schemes share it, so that like devices have one symbol."""
        return Equipment([self.base, self.project] if self.number else [self.project])

    @cached_property
    def study(self) -> Study:
        return Study(self.project, self.tick, self.equipment)

    @cached_property
    def base_study(self) -> Study:
        return Study(self.base, self.tick, self.equipment) if self.number else self.study

    @cached_property
    def all_targets(self) -> list[str]:
        """Those that the user has named; or else each substation, and each load that belongs to none."""
        project = with_substation_targets(self.project)
        if named := [target for target in self.document.sheets.targets if target in project.target_ids]:
            return list(dict.fromkeys(named))

        # A criterion on the loss of both of two loads stands for them, unless another criterion names either.
        target_of_load: dict[str, str] = {}
        uses = Counter(load for criterion in project.criteria for load in criterion.loads)
        for criterion in project.criteria:
            is_pair = criterion.lost == len(criterion.loads) == 2
            if is_pair and all(uses[load] == 1 for load in criterion.loads):
                target_of_load |= dict.fromkeys(criterion.loads, criterion.id)
        for substation in Grid(project).substations:
            if substation.target and len(substation.loads) > 1:
                target_of_load |= dict.fromkeys(substation.loads, substation.target)

        of_loads = dict.fromkeys(target_of_load.get(load.id, load.id) for load in project.loads)
        return [*of_loads, *(transit.id for transit in project.transits)]

    @property
    def targets(self) -> list[str]:
        return self.all_targets if self.document.sheets.targets else self.all_targets[:MOST_TARGETS]

    @cached_property
    def states(self) -> States:
        return analyse(Events(Network(self.study.project)), self.order, True, self.tick)

    @cached_property
    def assessments(self) -> list[Assessment]:
        """A transformer that the modernisation removes is studied in the original scheme."""
        ids = set(self.project.ids)
        assessments = []
        for study in self.document.thermal_studies:
            scheme = self.project if study.element in ids else self.base
            assessments.append(assess(scheme, study, self.tick))
        return assessments

    @cached_property
    def ranking(self) -> Ranking:
        return rank(self.project, self.order, self.tick)
