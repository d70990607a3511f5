"""The checks that need a scheme's topology."""

from collections import Counter
from collections.abc import Iterator

from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, ProjectError, warning
from reldesk.model.project import Element, Project
from reldesk.model.validation import data_errors, structure_errors
from reldesk.model.voltages import voltage_warnings
from reldesk.switching.doubts import data_doubts
from reldesk.switching.network import NORMAL, ROOT, Network, network_of
from reldesk.switching.transits import as_load


def sound_network(project: Project) -> Network:
    """The project's network, or ``ProjectError`` if it cannot be calculated."""
    if problems := structure_errors(project) or data_errors(project):
        raise ProjectError(problems)
    network = network_of(project)
    if problems := [*_supply_errors(network), *_transit_errors(project)]:
        raise ProjectError(problems)
    return network


def check(project: Project) -> list[Problem]:
    """Every error in a project, and then every warning."""
    if problems := structure_errors(project):
        return problems
    network = network_of(project)

    # The remaining checks read the figures, so they wait until those are sound.
    problems = data_errors(project)
    doubts = [*_loose_terminals(project), *_lone_sectionalizers(network)]
    if not problems:
        problems += _transit_errors(project)
        doubts += [*_missing_data(project), *_uncleared_faults(network), *voltage_warnings(project)]
        doubts += data_doubts(network)
    return [*problems, *_supply_errors(network), *doubts]


def _supply_errors(network: Network) -> Iterator[Problem]:
    if network.project.fault_trees and not network.elements:
        return
    if not network.links[ROOT]:
        yield Problem("no-source", Phrase("the scheme has no source"))
        return
    if not network.loads and not network.project.transits:
        yield Problem("no-load", Phrase("the scheme has no load"))
    for load, vertex in network.load_vertex.items():
        if network.level[vertex] != NORMAL:
            message = Phrase(
                "has no supply in the normal state; check the wires, open switches and transformers' direction"
            )
            yield Problem("no-supply", message, network.elements[load].id, "nodes")


def _transit_errors(project: Project) -> Iterator[Problem]:
    for transit in project.transits:
        network = Network(as_load(project, transit))
        if any(network.level[vertex] != NORMAL for vertex in network.load_vertex.values()):
            message = Phrase("no closed path leads from its first node to its second in the normal state")
            yield Problem("no-supply", message, transit.id, "nodes")


def _loose_terminals(project: Project) -> Iterator[Problem]:
    uses = Counter(node for element in project.elements for node in element.nodes)
    for element in project.elements:
        for place, node in enumerate(element.nodes, 1):
            if uses[node] == 1:
                message = Phrase("terminal {place} (node “{node}”) is connected to nothing", place=place, node=node)
                yield warning("loose-terminal", message, element.id)
        if element.kind != "load" and len(set(element.nodes)) < len(element.nodes):
            yield warning("shorted", Phrase("its terminals are joined to each other"), element.id)


def _can_fail(element: Element) -> bool:
    return bool(element.static_rate or element.operation_rate or element.unavailability)


def _can_short_circuit(element: Element) -> bool:
    return bool(element.transient_faults or (element.fault_share and _can_fail(element)))


def _missing_data(project: Project) -> Iterator[Problem]:
    for element in project.elements:
        if element.kind == "load":
            if element.power_mw is None:
                yield warning("no-data", Phrase("has no power, so its energy is unknown"), element.id, "power_mw")
        elif not _can_fail(element):
            given = (element.failure_rate, element.failure_rate_per_km, element.unavailability)
            if element.kind != "source" and given == (None, None, None):
                yield warning("no-data", Phrase("has no failure data, so it never fails"), element.id)
        elif not element.repair_h:
            message = Phrase("has only an unavailability, so what depends on its failure rate is unknown")
            yield warning("no-rate", message, element.id, "repair_h")


def _uncleared_faults(network: Network) -> Iterator[Problem]:
    """Faults that reach a source. Those in the source's own switchgear are for the grid behind it to clear."""
    # Searched by hand, as every calculation is checked first and must not wait for networkx to be imported.
    exposed = {edge.head for edge in network.links[ROOT]}
    stack = list(exposed)
    while stack:
        vertex = stack.pop()
        for edge in network.links[vertex]:
            other = edge.other_end(vertex)
            if other not in exposed and edge.level == NORMAL and edge.passes_fault_from(other):
                exposed.add(other)
                stack.append(other)

    for element in network.elements:
        if not (element.traits.circuit and _can_short_circuit(element)):
            continue
        if any(network.vertex_of[node] in exposed for node in element.nodes):
            yield warning("uncleared", Phrase("no device clears its short circuit, so a source trips"), element.id)


def _lone_sectionalizers(network: Network) -> Iterator[Problem]:
    """A sectionalizer needs a short-circuiter beyond it, with nothing but disconnectors and busbars between."""
    for element in network.elements:
        if element.kind != "sectionalizer" or element.normally_open:
            continue
        if not network.short_circuiters_behind(network.vertex_of[element.nodes[1]]):
            message = Phrase("has no short-circuiter at its second terminal; it is calculated as if it had one")
            yield warning("no-short-circuiter", message, element.id)
