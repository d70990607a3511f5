"""Writes fault trees in the Open-PSA Model Exchange Format."""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reldesk.model.project import FaultTree, Gate
from reldesk.richtext import printable

ID_ATTRIBUTE = "reldesk-id"
"""Holds an id that the format does not allow as a name."""


class _Names:
    """A file has one set of names, of ASCII letters and digits. Equal events of several trees share theirs."""

    def __init__(self) -> None:
        self._known: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def of(self, key: Hashable, label: str) -> str:
        if key not in self._known:
            stem = re.sub(r"[^A-Za-z0-9_]+", "_", label)
            if not stem[:1].isalpha():
                stem = f"e{stem}"
            name = stem
            while name.lower() in self._taken:
                name = f"{stem}_{len(self._taken) + len(name)}"
            self._known[key] = name
            self._taken.add(name.lower())
        return self._known[key]


def _definition(parent: Element, tag: str, name: str, label: str, title: str = "") -> Element:
    made = SubElement(parent, tag, name=name)
    if title.strip():
        SubElement(made, "label").text = printable(title)
    if name != label:
        SubElement(SubElement(made, "attributes"), "attribute", name=ID_ATTRIBUTE, value=printable(label))
    return made


class _Reference(NamedTuple):
    """How a formula names one of its inputs."""

    tag: str
    name: str


def _add_formula(definition: Element, gate: Gate, inputs: list[_Reference]) -> None:
    """In its simplest form: 1-of-n is OR, n-of-n is AND, and a single input stands alone."""
    least = {"or": 1, "and": len(inputs), "atleast": gate.least}[gate.kind]
    formula = definition
    if 1 < least < len(inputs):
        formula = SubElement(definition, "atleast", min=str(least))
    elif len(inputs) > 1:
        formula = SubElement(definition, "or" if least == 1 else "and")
    for reference in inputs:
        SubElement(formula, reference.tag, name=reference.name)


def _add_tree(root: Element, data: Element, names: _Names, place: int, tree: FaultTree) -> None:
    holder = _definition(root, "define-fault-tree", names.of(place, f"tree_{tree.id}"), tree.id)
    references = {gate.id: _Reference("gate", names.of((place, gate.id), gate.id)) for gate in tree.gates}
    for event in tree.events:
        references[event.id] = _Reference("basic-event", names.of(event, event.id))

    for gate in tree.gates:
        definition = _definition(holder, "define-gate", references[gate.id].name, gate.id, gate.title)
        inputs = [references[name] for name in dict.fromkeys(gate.inputs)]
        if not inputs:
            # The format has no empty gate: an empty AND is certain, and an empty OR cannot occur.
            house = names.of((place, gate), f"constant_{gate.id}")
            house_event = SubElement(data, "define-house-event", name=house)
            SubElement(house_event, "constant", value="true" if gate.kind == "and" else "false")
            inputs = [_Reference("house-event", house)]
        _add_formula(definition, gate, inputs)


def openpsa_bytes(trees: Sequence[FaultTree]) -> bytes:
    """One file with all the trees, and then the events that they share."""
    root = Element("opsa-mef")
    data = Element("model-data")
    names = _Names()

    for event in dict.fromkeys(event for tree in trees for event in tree.events):
        definition = _definition(data, "define-basic-event", names.of(event, event.id), event.id, event.title)
        if event.probability is not None:
            SubElement(definition, "float", value=repr(float(event.probability)))
    for place, tree in enumerate(trees):
        _add_tree(root, data, names, place, tree)
    root.append(data)

    indent(root)
    content: bytes = tostring(root, "UTF-8", xml_declaration=True)
    return content + b"\n"
