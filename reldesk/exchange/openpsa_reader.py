"""Reads fault trees from the Open-PSA Model Exchange Format. What would change their meaning unseen is refused."""

import math
from collections.abc import Callable
from functools import cache
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring
from msgspec.structs import replace

from reldesk.exchange.openpsa_writer import ID_ATTRIBUTE
from reldesk.i18n import Phrase
from reldesk.model.fault_trees import tree_errors, walk
from reldesk.model.labels import fresh_labels
from reldesk.model.problems import ProjectError, refusal
from reldesk.model.project import HOURS_PER_YEAR, BasicEvent, FaultTree, Gate

DEEPEST = 100
_MOST_TREES = 200
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter")


def _exponential(rate: float, time: float) -> float:
    """The probability of a failure within the time, at a constant rate: 1 − exp(−λt)."""
    return -math.expm1(-rate * time)


_ARITHMETIC: dict[str, Callable[..., float]] = {
    "add": lambda *terms: math.fsum(terms),
    "sub": lambda first, *rest: first - math.fsum(rest),
    "mul": lambda *factors: math.prod(factors),
    "div": lambda first, *rest: first / math.prod(rest),
    "exponential": _exponential,
}


def _bad(message: Phrase, name: str | None = None) -> ProjectError:
    return refusal("open-psa", message, name)


def _content(definition: Element) -> list[Element]:
    return [child for child in definition if child.tag not in ("label", "attributes")]


def _own_id(definition: Element) -> str:
    """The id that our writer kept beside the name, or else the name."""
    kept = definition.find(f"attributes/attribute[@name='{ID_ATTRIBUTE}']")
    return (kept.get("value") if kept is not None else None) or definition.get("name", "").strip()


def _title(definition: Element) -> str:
    return " ".join(definition.findtext("label", "").split())


def _parsed(content: bytes) -> Element:
    try:
        root: Element = fromstring(content)
    except DefusedXmlException as error:
        raise _bad(Phrase("XML with entities is not read")) from error
    except ParseError as error:
        line, column = error.position
        message = Phrase(
            "not valid XML, or not in its declared encoding, at line {line}, column {column}",
            line=line,
            column=column + 1,
        )
        raise _bad(message) from error
    except (LookupError, ValueError) as error:
        raise _bad(Phrase("its encoding cannot be read; save the file as UTF-8")) from error
    if root.tag != "opsa-mef":
        raise _bad(Phrase("not an Open-PSA file: it does not begin with <opsa-mef>"))
    return root


class _Reader:
    """Turns the definitions of one file into gates and basic events, and parts them into trees."""

    def __init__(self, root: Element) -> None:
        self._definitions: dict[str, Element] = {}
        self._parameters: dict[str, Element] = {}
        self._tree_of: dict[str, str] = {}
        self._collect(root)

        self._gates: list[Gate] = []
        self._events: list[BasicEvent] = []
        self._nested = fresh_labels("G", self._definitions)
        """Names for the formulas that stand inside others."""
        self._parameter = cache(self._find_parameter)
        self._depth = 0
        for name, definition in self._definitions.items():
            self._define(name, definition)

    def _collect(self, root: Element) -> None:
        """Finds every definition first, since one may be used before it is given."""
        containers = [(root, "")]
        for container, tree in containers:
            for child in _content(container):
                if child.tag in _CONTAINERS:
                    containers.append((child, tree or _own_id(child)))
                    continue

                name = child.get("name", "").strip()
                known = self._parameters if child.tag == "define-parameter" else self._definitions
                if child.tag not in _DEFINITIONS:
                    message = Phrase("<{tag}> is not supported; only fault trees are read", tag=child.tag)
                    raise _bad(message, name or None)
                if not name:
                    raise _bad(Phrase("an id cannot be empty"), name)
                if name in known:
                    raise _bad(Phrase("this id is used more than once"), name)
                known[name] = child
                self._tree_of[name] = tree

    def _define(self, name: str, definition: Element) -> None:
        body = _content(definition)
        if len(body) > 1 or (not body and definition.tag == "define-gate"):
            raise _bad(Phrase("must hold exactly one formula"), name)
        if definition.tag == "define-basic-event":
            self._events.append(BasicEvent(name, self._value(body[0], name) if body else None, _title(definition)))
        else:
            # A house event becomes a gate with no inputs. With no value, it is false.
            formula = body[0] if body else Element("constant", value="false")
            self._add_gate(name, formula, _title(definition), name, 0)

    def _add_gate(self, name: str, formula: Element, title: str, owner: str, depth: int) -> str:
        if depth > DEEPEST:
            raise _bad(Phrase("is nested more than {depth} deep, or refers to itself", depth=DEEPEST), owner)
        if formula.tag == "constant":
            self._gates.append(Gate(name, "and" if formula.get("value") == "true" else "or", (), title=title))
            return name
        if formula.tag not in ("and", "or", "atleast", *_REFERENCES):
            raise _bad(Phrase("the gate <{tag}> is not supported; only AND, OR and k-of-n are", tag=formula.tag), owner)

        # A lone reference is an OR of one input.
        arguments = [formula] if formula.tag in _REFERENCES else list(formula)
        inputs = []
        for argument in arguments:
            if argument.tag in _REFERENCES:
                inputs.append(argument.get("name", "").strip())
            else:
                inputs.append(self._add_gate(next(self._nested), argument, "", owner, depth + 1))
        if not inputs:
            raise _bad(Phrase("the list is empty"), owner)

        if formula.tag == "atleast":
            # What is no sensible count becomes 0, which the check of the tree refuses.
            text = formula.get("min", "").strip()
            least = int(text) if text.isdecimal() and len(text) < 9 else 0
            self._gates.append(Gate(name, "atleast", tuple(inputs), least, title))
        else:
            self._gates.append(Gate(name, "and" if formula.tag == "and" else "or", tuple(inputs), title=title))
        return name

    def _find_parameter(self, name: str) -> float:
        if name not in self._parameters or len(body := _content(self._parameters[name])) != 1:
            raise _bad(Phrase("this parameter has no value"), name)
        return self._value(body[0], name)

    def _value(self, expression: Element, owner: str) -> float:
        tag = expression.tag
        if tag == "system-mission-time":
            return HOURS_PER_YEAR
        if tag not in ("float", "int", "parameter", *_ARITHMETIC):
            raise _bad(Phrase("the expression <{tag}> is not supported; give a number", tag=tag), owner)
        self._depth += 1
        if self._depth > DEEPEST:
            raise _bad(Phrase("is nested more than {depth} deep, or refers to itself", depth=DEEPEST), owner)
        try:
            if tag == "parameter":
                return self._parameter(expression.get("name", "").strip())
            if tag in _ARITHMETIC:
                return _ARITHMETIC[tag](*(self._value(argument, owner) for argument in expression))
            return float(expression.get("value", ""))
        except ProjectError:
            raise
        except (ArithmeticError, TypeError, ValueError) as error:
            raise _bad(Phrase("<{tag}> does not give a number", tag=tag), owner) from error
        finally:
            self._depth -= 1

    def trees(self) -> list[FaultTree]:
        """One for each gate that is no other's input."""
        used = {name for gate in self._gates for name in gate.inputs}
        named = [gate.id for gate in self._gates if gate.id in self._definitions]
        gates = [name for name in named if self._definitions[name].tag == "define-gate"]
        if not gates:
            raise _bad(Phrase("the file holds no fault tree"))
        whole = FaultTree(self._tree_of[gates[0]], gates[0], tuple(self._gates), tuple(self._events))
        if problems := list(tree_errors(whole)):
            raise ProjectError(problems)

        tops = [name for name in gates if name not in used]
        if len(tops) > _MOST_TREES:
            raise _bad(Phrase("the file has more than {count} top events", count=_MOST_TREES))
        labels = [self._tree_of[top] for top in tops]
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
        ids = {name: _own_id(self._definitions[name]) if name in self._definitions else name for name in names}
        if len(set(ids.values())) < len(ids):
            ids = {name: name for name in ids}

        renamed = [
            replace(gate, id=ids[gate.id], inputs=tuple(ids[name] for name in gate.inputs)) for gate in reversed(gates)
        ]
        events = [replace(event, id=ids[event.id]) for event in whole.events if event.id in ids]
        return FaultTree(whole.id, ids[whole.top], tuple(renamed), tuple(events))


def read_openpsa(content: bytes) -> list[FaultTree]:
    return _Reader(_parsed(content)).trees()
