"""Runs a method on a project."""

from typing import Any

from msgspec.structs import replace

from reldesk.methods.indices import Result, summarise
from reldesk.methods.unused import unused_data
from reldesk.model.project import Project
from reldesk.progress import Progress, part, silent
from reldesk.switching.checks import sound_network
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.substations import network_with_substations
from reldesk.switching.transits import as_load

METHODS = ("logic", "analytical", "states", "montecarlo")
ORDERS = (1, 2, 3)
YEARS, SEED = 10_000, 1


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
    if method not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {method!r}")
    if order not in ORDERS and (order, method) != ("all", "states"):
        raise ValueError(f"order must be one of {ORDERS}, or 'all' for states, not {order!r}")
    main = network_with_substations(project) if substations else sound_network(project)
    networks = [main, *(Network(as_load(project, transit)) for transit in project.transits)]
    step, cut_order = 1 / (len(networks) + details), order if isinstance(order, int) else ORDERS[-1]

    def indices(events: Events, progress: Progress) -> Result:
        if not events.network.loads:
            return summarise(events.network.project, method, order, [], [], [])
        if method == "analytical":
            from reldesk.methods.analytical.method import analytical_indices

            return analytical_indices(events, details, progress)
        if method == "states":
            from reldesk.methods.states.method import analyse

            return analyse(events, order, details, progress, deepen=deepen).result
        if method == "montecarlo":
            from reldesk.methods.montecarlo.method import simulate

            return simulate(events, years, seed, details, progress)
        from reldesk.methods.logic.sums import logic_indices

        return logic_indices(events, cut_order, progress, deepen=deepen)

    result, *others = (
        indices(Events(network), part(progress, place * step, (place + 1) * step))
        for place, network in enumerate(networks)
    )
    further = _details(main.project, method, cut_order, details, part(progress, len(networks) * step, 1))
    further |= {label: own for one in (result, *others) for label, own in one.details.items()}
    transits = {label: indices for other in others for label, indices in other.loads.items()}
    remarks = [*(remark for one in (result, *others) for remark in one.remarks), *unused_data(main, method, order)]
    return replace(result, transits=transits, details=further, remarks=tuple(remarks))


def _details(project: Project, method: str, order: int, wanted: bool, progress: Progress) -> dict[str, dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    if wanted or project.fault_trees:
        from reldesk.methods.study import Study
        from reldesk.methods.trees.solution import Solution

        targets = project.target_ids if wanted and method == "logic" else []
        study = Study(project, lambda _: progress(len(found) / (len(targets) + len(project.fault_trees))))
        for target in targets:
            found[target] = study.logic_json(target, order)
        for tree in project.fault_trees:
            found[tree.id] = Solution(tree, study.progress).as_json(order if wanted else 0)
            if not wanted:
                del found[tree.id]["cut_sets"]
    return found
