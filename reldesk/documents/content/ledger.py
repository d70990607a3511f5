"""What the note has calculated so far. A quantity is derived once, and an equal one later refers to it."""

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import NamedTuple

from reldesk.documents.content.exhibits import Keyed
from reldesk.documents.content.mentions import number_of
from reldesk.documents.content.notation import formula_of, rare_meaning
from reldesk.documents.content.note_items import NoteItem
from reldesk.documents.content.tables import Cell, Column, Table, text_column
from reldesk.documents.content.wording import listed
from reldesk.formulas import Expr, Var
from reldesk.i18n import tr
from reldesk.methods.analytical.elements import CalculationElement

_MOST_REPEATED = 9
"""Symbols of a formula that is repeated in letters in every row."""

Told = Iterator[NoteItem | Keyed]


class _Origin(NamedTuple):
    """Where a quantity was derived."""

    symbol: str
    subsection: str


class _Steps(NamedTuple):
    """What some results need: quantities to derive, in order, and those that equal earlier ones."""

    new: list[Var]
    repeated: list[tuple[Var, _Origin]]


def figures_of(element: CalculationElement) -> list[Var | None]:
    return [element.rate, element.forced_share, element.planned_share, element.share]


class Ledger:
    """Symbols hold within a subsection, since each substation has its own element A."""

    def __init__(self) -> None:
        self._origins: dict[Hashable, _Origin] = {}
        self._forms: dict[Var, Hashable] = {}
        self._everywhere: set[Hashable] = set()
        self._here: set[Hashable] = set()
        self._explained: set[str] = set()
        self._elements: dict[Hashable, _Origin] = {}
        self._subsection = ""

    def begin(self, subsection: str) -> None:
        self._subsection = subsection
        self._here = set(self._everywhere)

    def keep_throughout(self) -> None:
        """What has been derived in this subsection keeps its symbol in the whole note."""
        self._everywhere = set(self._here)

    def once(self, explanation: str) -> str:
        """The explanation, or nothing if the reader has had it."""
        if explanation in self._explained:
            return ""
        self._explained.add(explanation)
        return explanation

    def take_as_known(self, quantities: Iterable[Var | None]) -> None:
        """For those whose values the reader has been given."""
        self._here |= {(one.symbol, self._form(one)) for one in quantities if one}

    def has_derived(self, *quantities: Var) -> bool:
        """Whether the same arithmetic on the same data has been told for each."""
        return all(one.definition is not None and self._form(one) in self._origins for one in quantities)

    def recalled(self, *results: Var) -> Iterator[str]:
        """The values of those that equal earlier ones, with where those were derived."""
        return self._references(self._steps(results).repeated)

    def like_elements(self, elements: Iterable[CalculationElement]) -> str:
        """A sentence on the elements that are like an earlier one. Their figures are then known."""
        alike: dict[_Origin, list[str]] = {}
        for element in elements:
            if element.signature in self._elements:
                alike.setdefault(self._elements[element.signature], []).append(element.name)
                self.take_as_known(figures_of(element))
            else:
                self._elements[element.signature] = _Origin(element.name, self._subsection)

        pairs = []
        for origin, names in alike.items():
            first = origin.symbol
            if origin.subsection != self._subsection:
                first = tr("{name} in subsection {number}", name=first, number=number_of(origin.subsection))
            pairs.append(tr("{names} as {first}", names=listed(names), first=first))
        if not pairs:
            return ""
        return tr("These elements have the same equipment and the same figures: {pairs}.", pairs="; ".join(pairs))

    def _form(self, expression: Expr) -> Hashable:
        """The same for the same arithmetic on the same data, whatever the labels and the order of the terms."""
        if isinstance(expression, Var):
            if expression not in self._forms:
                inner = self._form(expression.definition) if expression.definition else expression.value
                self._forms[expression] = (expression.letter, inner)
            return self._forms[expression]
        if not expression.arguments:
            return expression.value
        forms = [self._form(argument) for argument in expression.arguments]
        if expression.operation in ("+", "·"):
            forms.sort(key=hash)
        return expression.operation, tuple(forms)

    def _steps(self, results: Iterable[Var | None], *, repeats_results: bool = False) -> _Steps:
        steps = _Steps([], [])

        def visit(quantity: Var, is_repeated_in_full: bool) -> None:
            if quantity.definition is None or math.isnan(quantity.value):
                return
            form = self._form(quantity)
            if (quantity.symbol, form) in self._here:
                return
            self._here.add((quantity.symbol, form))
            if form in self._origins and not is_repeated_in_full:
                steps.repeated.append((quantity, self._origins[form]))
                return
            for used in quantity.definition.variables():
                visit(used, False)
            self._origins.setdefault(form, _Origin(quantity.symbol, self._subsection))
            steps.new.append(quantity)

        for result in filter(None, results):
            visit(result, repeats_results)
        return steps

    def table(self, key: str, title: str, lead: str, results: Iterable[Var | None]) -> Told:
        """A row for each new quantity. ``lead`` introduces the table, and is left out with it if nothing is new."""
        steps = self._steps(results)
        references = list(self._references(steps.repeated))
        if not steps.new:
            yield from references
            return
        columns = [Column(tr("Quantity")), Column(tr("Formula")), text_column(tr("Calculation"))]
        yield lead
        yield Keyed(key, Table(title, columns, list(_rows(steps.new)), references))
        yield from self._rare_symbols(steps.new)

    def displayed(self, lead: str, *results: Var | None) -> Told:
        """Each on a line of its own, after what it needs."""
        steps = self._steps(results, repeats_results=True)

        # A quantity is not referred to before it is derived.
        coming = {_Origin(quantity.symbol, self._subsection) for quantity in steps.new}
        yield from self._references([(one, origin) for one, origin in steps.repeated if origin not in coming])
        if steps.new:
            yield lead
            yield from steps.new
        yield from self._references([(one, origin) for one, origin in steps.repeated if origin in coming])
        yield from self._rare_symbols(steps.new)

    def _references(self, repeated: list[tuple[Var, _Origin]]) -> Iterator[str]:
        equal: dict[_Origin, list[Var]] = {}
        for quantity, origin in repeated:
            equal.setdefault(origin, []).append(quantity)

        by_subsection: dict[str, list[str]] = {}
        for origin, quantities in equal.items():
            symbols = [quantity.symbol for quantity in quantities]
            text = "\u00a0= ".join(symbols) + f" = {quantities[0].result}".replace(" ", "\u00a0")
            if origin.symbol not in symbols:
                text = tr("{equality} (as {symbol})", equality=text, symbol=origin.symbol)
            by_subsection.setdefault(origin.subsection, []).append(text)

        sentences = []
        for subsection, texts in by_subsection.items():
            values = "; ".join(texts)
            if subsection == self._subsection:
                sentences.append(tr("The same data give {values}.", values=values))
            else:
                sentences.append(
                    tr(
                        "The calculation in subsection {number} has the same data, and gives {values}.",
                        number=number_of(subsection),
                        values=values,
                    )
                )
        if sentences:
            yield " ".join(sentences)

    def _rare_symbols(self, derived: list[Var]) -> Iterator[str]:
        """Those that the general formulas do not have."""
        meanings = []
        for quantity in derived:
            for used in quantity.definition.variables() if quantity.definition else ():
                meaning = rare_meaning(used)
                if meaning and used.symbol not in self._explained:
                    self._explained.add(used.symbol)
                    meanings.append(f"{used.symbol} = {used.result} — {meaning}")
        if meanings:
            yield tr("Here {meanings}.", meanings="; ".join(meanings))


def _rows(quantities: list[Var]) -> Iterator[list[Cell]]:
    """A long formula is repeated in letters once in a table. Its further rows have all their numbers, in like order."""
    written = set()
    for quantity in quantities:
        formula = formula_of(quantity)
        sides = [expression.text(digits) for expression, digits in quantity.sides()]
        if formula and quantity.definition and len(list(quantity.definition.variables())) > _MOST_REPEATED:
            if formula in written:
                sides = sides[-1:]
            written.add(formula)
        yield [quantity.symbol, f"({number_of(formula)})" if formula else "—", " = ".join([*sides, quantity.result])]
