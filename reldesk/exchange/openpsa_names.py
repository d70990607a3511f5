"""The definitions of an Open-PSA file, and which of them a name means in each fault tree and component."""

from collections import Counter
from typing import NamedTuple
from xml.etree.ElementTree import Element

from reldesk.exchange.openpsa_writer import ID_ATTRIBUTE
from reldesk.i18n import Phrase
from reldesk.model.problems import ProjectError, refusal

DEEPEST = 100
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_EVENTS = ("define-gate", "define-basic-event", "define-house-event")


def bad_file(message: Phrase, name: str | None = None) -> ProjectError:
    return refusal("open-psa", message, name)


def too_deep(name: str) -> ProjectError:
    return bad_file(Phrase("is nested more than {depth} deep, or refers to itself", depth=DEEPEST), name)


def content_of(element: Element) -> list[Element]:
    return [child for child in element if child.tag not in ("label", "attributes")]


def name_of(element: Element) -> str:
    return element.get("name", "").strip()


def kept_id(element: Element) -> str | None:
    """The id that our writer kept beside the name."""
    if element.find("attributes") is None:
        return None
    kept = element.find(f"attributes/attribute[@name='{ID_ATTRIBUTE}']")
    return None if kept is None else kept.get("value")


class Definition(NamedTuple):
    """A gate, an event or a parameter, and where it stands in the file."""

    element: Element
    name: str
    scope: tuple[str, ...]
    """The names of its fault tree and components, the outermost first."""
    is_private: bool
    tree: str
    """The id of its fault tree."""

    @property
    def path(self) -> str:
        return ".".join((*self.scope, self.name))


class Names:
    """One set of names: that of gates and events, or that of parameters."""

    def __init__(self, definitions: list[Definition]) -> None:
        self.by_id: dict[str, Definition] = {}
        """A private definition goes by its path if another has the same name."""
        self._by_path: dict[str, str] = {}
        self._public: dict[str, str] = {}

        uses = Counter(definition.name for definition in definitions)
        last_words = Counter(definition.name.rpartition(".")[2] for definition in definitions)
        self._unrivalled = {name for name in uses if last_words[name] == 1}
        """Names that end the path of no other definition, and so mean the same in every container."""
        for definition in definitions:
            needs_path = definition.is_private and uses[definition.name] > 1
            path = definition.path
            label = path if needs_path else definition.name
            if label in self.by_id or path in self._by_path:
                raise bad_file(Phrase("this id is used more than once"), label)
            self.by_id[label] = definition
            self._by_path[path] = label
            if not definition.is_private:
                self._public[definition.name] = label

    def find(self, reference: Element, scope: tuple[str, ...]) -> str | None:
        """The id that is meant: in the same container, else a public name, else in a container further out."""
        name = name_of(reference)
        if name in self._unrivalled and name in self._public:
            return name
        paths = [".".join((*scope[:depth], name)) for depth in range(len(scope), -1, -1)]
        local, *outer = [self._by_path.get(path) for path in paths]
        candidates = [label for label in (local, self._public.get(name), *outer) if label]

        # A reference to a gate passes over a nearer basic event of that name, and the other way round.
        wanted = f"define-{reference.get('type', reference.tag)}"
        of_the_kind = [label for label in candidates if self.by_id[label].element.tag == wanted]
        return next(iter(of_the_kind or candidates), None)


def _is_private(element: Element, inherited: bool) -> bool:
    role = element.get("role", "").strip()
    if role not in ("", "private", "public"):
        raise bad_file(Phrase("the role “{role}” is neither public nor private", role=role), name_of(element))
    return role == "private" if role else inherited


def events_and_parameters(root: Element) -> tuple[Names, Names]:
    """Finds every definition first, since one may be used before it is given."""
    events = []
    parameters = []
    containers: list[tuple[Element, tuple[str, ...], bool, str]] = [(root, (), False, "")]
    for container, scope, inherited, tree in containers:
        if len(scope) > DEEPEST:
            raise too_deep(scope[-1])
        for child in content_of(container):
            name = name_of(child)
            is_private = _is_private(child, inherited)
            if child.tag in _CONTAINERS:
                inner_scope = (*scope, name) if name else scope
                containers.append((child, inner_scope, is_private, tree or kept_id(child) or name))
                continue

            if child.tag not in (*_EVENTS, "define-parameter"):
                message = Phrase("<{tag}> is not supported; only fault trees are read", tag=child.tag)
                raise bad_file(message, name or None)
            if not name:
                raise bad_file(Phrase("an id cannot be empty"), name)
            if child.tag in _EVENTS:
                events.append(Definition(child, name, scope, is_private, tree))
            else:
                parameters.append(Definition(child, name, scope, is_private, tree))
    return Names(events), Names(parameters)
