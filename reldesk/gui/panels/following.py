"""Makes the chosen substation follow what is selected on the diagram."""

from reldesk.editing.selection import Selection
from reldesk.model.project import Project
from reldesk.switching.substations import Grid


def followed_target(project: Project, selection: Selection, target: str) -> str:
    """The target of the one substation that holds all the selected elements; or else ``target``, as it was."""
    chosen = selection.chosen(project)
    if not chosen or selection.elements == {target}:
        return target

    # One who studies a criterion or a fault tree of their own selects elements to change them, not to leave it.
    substations = Grid(project).substations
    own_targets = {tree.id for tree in project.fault_trees} | {criterion.id for criterion in project.criteria}
    if target in own_targets - {substation.target for substation in substations}:
        return target

    loads = {element.id for element in chosen if element.kind == "load"}
    nodes = {node for element in chosen for node in element.nodes}
    holders = []
    for substation in substations:
        own_nodes = {node for site in substation.sites for node in site.nodes}
        if substation.target and nodes <= own_nodes and loads <= set(substation.loads):
            holders.append(substation.target)

    if len(holders) == 1:
        return holders[0]
    is_one_load = len(chosen) == len(loads) == 1
    return chosen[0].id if is_one_load else target
