"""Reads fault trees from the Open-PSA Model Exchange Format. What would change their meaning unseen is refused."""

from xml.etree.ElementTree import XML, Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from msgspec.structs import replace

from reldesk.exchange.openpsa_expressions import Expressions, truth_of
from reldesk.exchange.openpsa_names import (
    DEEPEST,
    bad_file,
    content_of,
    events_and_parameters,
    kept_id,
    name_of,
    too_deep,
)
from reldesk.i18n import Phrase
from reldesk.model.fault_trees import tree_errors, walk
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError
from reldesk.model.project import BasicEvent, FaultTree, Gate

_MOST_TREES = 200
_REFERENCES = ("gate", "basic-event", "house-event", "event")


def _title(definition: Element) -> str:
    return " ".join(definition.findtext("label", "").split())


def _parsed(content: bytes) -> Element:
    # The guarded parser is several times slower. Entities need a DOCTYPE, which only UTF-16 can spell in other bytes.
    may_have_entities = b"<!DOCTYPE" in content or b"\0" in content
    try:
        root: Element = fromstring(content) if may_have_entities else XML(content)
    except DefusedXmlException as error:
        raise bad_file(Phrase("XML with entities is not read")) from error
    except ParseError as error:
        line, column = error.position
        message = Phrase(
            "not valid XML, or not in its declared encoding, at line {line}, column {column}",
            line=line,
            column=column + 1,
        )
        raise bad_file(message) from error
    except (LookupError, ValueError) as error:
        raise bad_file(Phrase("its encoding cannot be read; save the file as UTF-8")) from error
    if root.tag != "opsa-mef":
        raise bad_file(Phrase("not an Open-PSA file: it does not begin with <opsa-mef>"))
    return root


class _Reader:
    """Turns the definitions of one file into gates and basic events, and parts them into trees."""

    def __init__(self, root: Element) -> None:
        self._names, parameters = events_and_parameters(root)
        self._definitions = self._names.by_id
        self._expressions = Expressions(parameters)

        self._gates: list[Gate] = []
        self._events: list[BasicEvent] = []
        self._nested = fresh_labels("G", self._definitions)
        """Names for the formulas that stand inside others."""
        for name, definition in self._definitions.items():
            self._define(name, definition.element)

    def _define(self, name: str, definition: Element) -> None:
        body = content_of(definition)
        if len(body) > 1 or (not body and definition.tag == "define-gate"):
            raise bad_file(Phrase("must hold exactly one formula"), name)
        if definition.tag == "define-basic-event":
            scope = self._definitions[name].scope
            probability = self._expressions.number(body[0], scope, name) if body else None
            self._events.append(BasicEvent(name, probability, _title(definition)))
        else:
            # A house event becomes a gate with no inputs. With no value, it is false.
            formula = body[0] if body else Element("constant", value="false")
            self._add_gate(name, formula, _title(definition), name, 0)

    def _add_gate(self, name: str, formula: Element, title: str, owner: str, depth: int) -> str:
        if depth > DEEPEST:
            raise too_deep(owner)
        if formula.tag == "constant":
            try:
                is_true = truth_of(formula)
            except ValueError as error:
                raise bad_file(Phrase("a constant must be true or false"), owner) from error
            self._gates.append(Gate(name, "and" if is_true else "or", (), title=title))
            return name
        if formula.tag not in ("and", "or", "atleast", *_REFERENCES):
            raise bad_file(
                Phrase("the gate <{tag}> is not supported; only AND, OR and k-of-n are", tag=formula.tag), owner
            )

        # A lone reference is an OR of one input.
        arguments = [formula] if formula.tag in _REFERENCES else list(formula)
        inputs = []
        for argument in arguments:
            if argument.tag in _REFERENCES:
                inputs.append(self._input(argument, owner))
            else:
                inputs.append(self._add_gate(next(self._nested), argument, "", owner, depth + 1))
        if not inputs:
            raise bad_file(Phrase("the list is empty"), owner)

        if formula.tag == "atleast":
            # What is no sensible count becomes 0, which the check of the tree refuses.
            text = formula.get("min", "").strip()
            least = int(text) if text.isdecimal() and len(text) < 9 else 0
            self._gates.append(Gate(name, "atleast", tuple(inputs), least, title))
        else:
            self._gates.append(Gate(name, "and" if formula.tag == "and" else "or", tuple(inputs), title=title))
        return name

    def _input(self, reference: Element, owner: str) -> str:
        label = self._names.find(reference, self._definitions[owner].scope)
        if label is not None:
            return label
        name = name_of(reference)
        for definition in self._definitions.values():
            if definition.name == name:
                message = Phrase("its input “{name}” is private; write “{path}”", name=name, path=definition.path)
                raise bad_file(message, owner)
        raise bad_file(Phrase("its input “{name}” is not defined", name=name), owner)

    def trees(self) -> list[FaultTree]:
        """One for each gate that is no other's input."""
        used = {name for gate in self._gates for name in gate.inputs}
        named = [gate.id for gate in self._gates if gate.id in self._definitions]
        gates = [name for name in named if self._definitions[name].element.tag == "define-gate"]
        if not gates:
            raise bad_file(Phrase("the file holds no fault tree"))
        whole = FaultTree(self._definitions[gates[0]].tree, gates[0], tuple(self._gates), tuple(self._events))
        if problems := list(tree_errors(whole)):
            raise ProjectError(problems)

        tops = [name for name in gates if name not in used]
        if len(tops) > _MOST_TREES:
            raise bad_file(Phrase("the file has more than {count} top events", count=_MOST_TREES))
        labels = [self._definitions[top].tree for top in tops]
        trees = []
        for top, label in zip(tops, labels, strict=True):
            # Several top events of one tree go by their own names.
            tree_id = label if label and labels.count(label) == 1 else top
            trees.append(self._under_top(replace(whole, id=tree_id, top=top)))
        return trees

    def _under_top(self, whole: FaultTree) -> FaultTree:
        """Only what leads to the top event, under the ids that were kept if these are all different."""
        gates, event_names = walk(whole)
        names = [*event_names, *(gate.id for gate in gates)]
        ids = {name: name for name in names}
        for name in ids.keys() & self._definitions.keys():
            ids[name] = kept_id(self._definitions[name].element) or name
        gates.reverse()
        events = [event for event in whole.events if event.id in ids]
        if list(ids.values()) == names or len(set(ids.values())) < len(ids):
            return FaultTree(whole.id, whole.top, tuple(gates), tuple(events))

        gates = [replace(gate, id=ids[gate.id], inputs=tuple(ids[name] for name in gate.inputs)) for gate in gates]
        events = [replace(event, id=ids[event.id]) for event in events]
        return FaultTree(whole.id, ids[whole.top], tuple(gates), tuple(events))


def read_openpsa(content: bytes) -> list[FaultTree]:
    return _Reader(_parsed(content)).trees()
