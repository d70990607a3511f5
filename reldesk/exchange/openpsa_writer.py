"""Writes fault trees in the Open-PSA Model Exchange Format."""

import re
from collections.abc import Hashable, Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from reldesk.model.project import BasicEvent, FaultTree, Gate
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
            name = stem = stem if stem[:1].isalpha() else f"e{stem}"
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


def openpsa_bytes(trees: Sequence[FaultTree]) -> bytes:
    root, data, names = Element("opsa-mef"), Element("model-data"), _Names()
    for event in dict.fromkeys(event for tree in trees for event in tree.events):
        made = _definition(data, "define-basic-event", names.of(event, event.id), event.id, event.title)
        if event.probability is not None:
            SubElement(made, "float", value=repr(float(event.probability)))
    for place, tree in enumerate(trees):
        holder = _definition(root, "define-fault-tree", names.of(place, f"tree_{tree.id}"), tree.id)
        items: list[Gate | BasicEvent] = [*tree.gates, *tree.events]
        references = {
            item.id: ("gate", names.of((place, item.id), item.id))
            if isinstance(item, Gate)
            else ("basic-event", names.of(item, item.id))
            for item in items
        }
        for gate in tree.gates:
            formula = _definition(holder, "define-gate", references[gate.id][1], gate.id, gate.title)
            inputs = [references[name] for name in dict.fromkeys(gate.inputs)]
            if not inputs:
                house = names.of((place, gate), f"constant_{gate.id}")
                SubElement(
                    SubElement(data, "define-house-event", name=house),
                    "constant",
                    value=str(gate.kind == "and").lower(),
                )
                inputs = [("house-event", house)]
            least = {"or": 1, "and": len(inputs), "atleast": gate.least}[gate.kind]
            if 1 < least < len(inputs):
                formula = SubElement(formula, "atleast", min=str(least))
            elif len(inputs) > 1:
                formula = SubElement(formula, "or" if least == 1 else "and")
            for tag, name in inputs:
                SubElement(formula, tag, name=name)
    root.append(data)
    indent(root)
    content: bytes = tostring(root, "UTF-8", xml_declaration=True)
    return content + b"\n"
