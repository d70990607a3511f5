"""Runs a method on a project."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from reldesk.methods.indices import Result, summarise
from reldesk.methods.unused import unused_data
from reldesk.model.collector import collecting_seldom
from reldesk.model.problems import Problem
from reldesk.model.project import Project
from reldesk.progress import Progress, never_back, part, silent
from reldesk.switching.checks import sound_network
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.substations import network_with_substations
from reldesk.switching.transits import as_load

METHODS = ("logic", "analytical", "states", "montecarlo")
ORDERS = (1, 2, 3)
YEARS = 10_000
SEED = 1


@collecting_seldom()
def calculate(
    project: Project,
    method: str = "logic",
    order: int | str = 2,
    *,
    details: bool = False,
    years: int = YEARS,
    seed: int = SEED,
    substations: bool = True,
    deepen: bool = True,
    progress: Progress = silent,
) -> Result:
    """The indices of every target. A project that cannot be calculated raises ``ProjectError``.

    With ``substations``, each substation that has no criterion gets one, in the result's own copy of the project.
    With ``deepen``, the logic method and the state analysis go beyond order 2 or 3 where more outages matter.
    """
    trees_from = 0.5 if details or project.fault_trees else 1
    result = without_trees(
        project,
        method,
        order,
        details=details,
        years=years,
        seed=seed,
        substations=substations,
        deepen=deepen,
        progress=part(progress, 0, trees_from),
    )
    of_trees = _details(result.project, method, _cut_order(order), details, part(progress, trees_from, 1))
    return replace(result, details=of_trees | result.details)


def _cut_order(order: int | str) -> int:
    return order if isinstance(order, int) else ORDERS[-1]


@collecting_seldom()
def without_trees(
    project: Project,
    method: str,
    order: int | str,
    *,
    details: bool,
    years: int,
    seed: int,
    progress: Progress,
    substations: bool = True,
    deepen: bool = True,
    on_states: Callable[[Any], None] | None = None,
) -> Result:
    """As ``calculate``, for a caller that shows the fault trees by itself and would otherwise solve them twice.

    ``on_states`` is given the ``States`` behind a state analysis, so that its tables need no second one.
    """
    if method not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {method!r}")
    if order not in ORDERS and (order, method) != ("all", "states"):
        raise ValueError(f"order must be one of {ORDERS}, or 'all' for states, not {order!r}")

    # A transit is calculated as a load, on a copy of the scheme of its own.
    main = network_with_substations(project) if substations else sound_network(project)
    networks = [main, *(Network(as_load(project, transit)) for transit in project.transits)]
    step = 1 / len(networks)

    def indices(events: Events, progress: Progress) -> Result:
        """Each method is imported only when it is used, which keeps the start quick."""
        if not events.network.loads:
            return summarise(events.network.project, method, order, [], [], [])
        if method == "analytical":
            from reldesk.methods.analytical.method import analytical_indices

            return analytical_indices(events, details, progress)
        if method == "states":
            from reldesk.methods.states.method import analyse

            states = analyse(events, order, details, progress, deepen=deepen)
            if on_states and events.network is main:
                on_states(states)
            return states.result
        if method == "montecarlo":
            from reldesk.methods.montecarlo.method import simulate

            return simulate(events, years, seed, details, progress)
        from reldesk.methods.logic.sums import logic_indices

        return logic_indices(events, _cut_order(order), progress, deepen=deepen)

    results = []
    for place, network in enumerate(networks):
        results.append(indices(Events(network), part(progress, place * step, (place + 1) * step)))

    by_label: dict[str, dict[str, Any]] = {}
    remarks: list[Problem] = []
    for result in results:
        by_label |= result.details
        remarks += result.remarks
    remarks += unused_data(main, method, order)

    main_result, *transit_results = results
    transits = {label: indices for result in transit_results for label, indices in result.loads.items()}
    return replace(main_result, transits=transits, details=by_label, remarks=tuple(remarks))


def _details(project: Project, method: str, order: int, wanted: bool, progress: Progress) -> dict[str, dict[str, Any]]:
    """The JSON of the project's own fault trees and, if details are wanted, of the logic method's derived ones."""
    found: dict[str, dict[str, Any]] = {}
    if not (wanted or project.fault_trees):
        return found

    from reldesk.methods.study import TargetWork
    from reldesk.methods.trees.solution import Solution

    targets = project.target_ids if wanted and method == "logic" else []
    tree_count = len(targets) + len(project.fault_trees)
    work = TargetWork(project, part(progress, 0, len(targets) / max(1, tree_count)))
    for target in work.in_turn(targets):
        found[target] = work.study.logic_json(target, order)
    for tree in project.fault_trees:
        of_tree = part(never_back(progress), len(found) / tree_count, (len(found) + 1) / tree_count)
        found[tree.id] = Solution(tree, of_tree).as_json(order if wanted else 0)
        if not wanted:
            del found[tree.id]["cut_sets"]
    return found
