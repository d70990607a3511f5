"""Runs a method on a project."""

from typing import Any

from msgspec.structs import replace

from reldesk.methods.indices import Result, summarise
from reldesk.model.project import Project
from reldesk.progress import Progress, part, silent
from reldesk.switching.checks import sound_network
from reldesk.switching.events import Events
from reldesk.switching.network import Network
from reldesk.switching.transits import as_load

METHODS = ("logic", "analytical")
ORDERS = (1, 2, 3)


def calculate(
    project: Project, method: str = "logic", order: int = 2, *, details: bool = False, progress: Progress = silent
) -> Result:
    """The indices of every target. A project that cannot be calculated raises ``ProjectError``."""
    if method not in METHODS:
        raise ValueError(f"method must be one of {METHODS}, not {method!r}")
    if order not in ORDERS:
        raise ValueError(f"order must be one of {ORDERS}, not {order!r}")
    networks = [sound_network(project), *(Network(as_load(project, transit)) for transit in project.transits)]
    step = 1 / (len(networks) + details)
    result, *others = (
        _indices(network, method, order, details, part(progress, place * step, (place + 1) * step))
        for place, network in enumerate(networks)
    )
    further = _details(project, method, order, details, part(progress, len(networks) * step, 1))
    further |= {label: own for one in (result, *others) for label, own in one.details.items()}
    return replace(result, transits={k: v for other in others for k, v in other.loads.items()}, details=further)


def _indices(network: Network, method: str, order: int, details: bool, progress: Progress) -> Result:
    if not network.loads:
        return summarise(network.project, method, order, [], [], [])
    if method == "analytical":
        from reldesk.methods.analytical.method import analytical_indices

        return analytical_indices(Events(network), details, progress)
    from reldesk.methods.logic.sums import logic_indices

    return logic_indices(Events(network), order, progress)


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
