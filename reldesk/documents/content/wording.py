"""Figures, lists and descriptions as the note's sentences have them."""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from reldesk.i18n import grouped, number, significant, tr
from reldesk.model.labels import in_ranges
from reldesk.model.modernisation import Modernisation
from reldesk.model.project import Project
from reldesk.model.voltages import element_voltages
from reldesk.switching.substations import Grid

if TYPE_CHECKING:
    # The dossier loads every method, which the window's start does without.
    from reldesk.documents.content.dossier import Dossier

DIGITS = 3
"""The reference data have no more."""
_MOST_NAMED = 12
_MOST_DIGITS = 6
_PLAIN_CURRENCIES = ("", "руб.", "руб", "р.", "₽", "rub", "usd", "$", "eur", "€")
"""Any other may be in thousands already, and gets no "thousand" or "million" before it."""


def figure(value: float | None, digits: int = DIGITS) -> str:
    if value is None:
        return number(value)
    return grouped(number(significant(value, digits), digits))


def percent(share: float) -> str:
    return f"{number(100 * share, DIGITS)}\u00a0%"


def amount(value: float, project: Project, digits: int = DIGITS) -> str:
    """Of money, such as "1.22 million RUB"."""
    text = figure(value, digits)
    is_plain = project.economics.currency.lower() in _PLAIN_CURRENCIES
    if is_plain and abs(value) >= 1e6:
        text = tr("{amount} million", amount=figure(value / 1e6, digits))
    elif is_plain and abs(value) >= 1e3:
        text = tr("{amount} thousand", amount=figure(value / 1e3, digits))
    return f"{text} {project.economics.currency}".strip().replace(" ", "\u00a0")


def captioned(line: str, name: str) -> str:
    """The ``line`` is "Department: name". A name that has that word already stands alone."""
    caption = line.partition(":")[0]
    return name[:1].upper() + name[1:] if caption.lower() in name.lower().split() else line


def labels(ids: Iterable[str]) -> str:
    return ", ".join(in_ranges(set(ids)))


def listed(words: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {tr('and')} {words[-1]}"


def in_sentence(name: str) -> str:
    """A name with a small first letter, unless it begins with an abbreviation."""
    return name[:1].lower() + name[1:] if name[1:2].islower() else name


def punctuated(entries: Sequence[str]) -> list[str]:
    """The entries of a list that continues a sentence."""
    return [f"{entry};" for entry in entries[:-1]] + [f"{entry.rstrip('.')}." for entry in entries[-1:]]


def change_text(before: float | None, after: float | None) -> str | None:
    """In per cent, with its sign. A fall is rounded to 100 only if nothing is left."""
    if before is None or after is None:
        return None
    if before == 0:
        return "0" if after == 0 else None
    percent = round(100 * (after - before) / before, 1)
    if after > 0:
        percent = max(percent, -99.9)
    if percent == 0:
        return "0"
    return ("+" if percent > 0 else "−") + number(abs(percent), 7)


def change(
    before: float, after: float, with_unit: Callable[[str], str], printed: Callable[[float, int], str] = figure
) -> str:
    """What a quantity does: "falls from 4 to 3 h, that is by 25 %". The figures get the digits that tell them apart.

    The per cent is rounded as in the table that compares the two schemes.
    """
    signed_percent = change_text(before, after)
    if signed_percent == "0":
        return tr("stays at {new}", new=with_unit(printed(after, DIGITS)))

    digits = DIGITS
    while digits < _MOST_DIGITS and printed(before, digits) == printed(after, digits):
        digits += 1
    old = printed(before, digits)
    new = with_unit(printed(after, digits))
    if signed_percent is None:
        return tr("becomes {new}", new=new)
    share = f"{signed_percent[1:]}\u00a0%"
    if after < before:
        return tr("falls from {old} to {new}, that is by {share}", old=old, new=new, share=share)
    return tr("rises from {old} to {new}, that is by {share}", old=old, new=new, share=share)


def task_record(dossier: "Dossier") -> Modernisation | None:
    """None unless a task of the Guide's table 6.1 has made the scheme that the note tells of."""
    return dossier.document.variants[dossier.number - 1].modernisation if dossier.number else None


def task_in_words(record: Modernisation) -> str:
    """What is to be done, as an infinitive."""
    return {
        1: tr("calculate the scheme as it is"),
        2: tr("add double-circuit overhead lines, or put them in place of single-circuit ones"),
        3: tr("add an overhead or a cable line"),
        4: tr("replace the sectionalizers and short-circuiters with modern equipment, giving grounds for the choice"),
        5: tr(
            "replace the sectionalizers and short-circuiters with modern equipment, and add double-circuit "
            "overhead lines or put them in place of single-circuit ones"
        ),
    }[record.task]


def scheme_facts(project: Project) -> list[str]:
    """What a scheme consists of, as the entries of a list."""
    ids: dict[str, list[str]] = {}
    for element in project.elements:
        ids.setdefault(element.kind, []).append(element.id)

    facts = []
    if voltages := sorted({kv for kv in element_voltages(project).values() if kv}, reverse=True):
        facts.append(tr("rated voltage: {voltages} kV", voltages=listed([number(kv) for kv in voltages])))
    if "source" in ids:
        facts.append(tr("supply: from {ids}", ids=labels(ids["source"])))
    if names := [substation.name for substation in Grid(project).substations]:
        named = listed(names) if len(names) <= _MOST_NAMED else str(len(names))
        facts.append(tr("substations: {names}", names=named))

    lengths = [element.length_km or 0.0 for element in project.elements if element.kind == "line"]
    if lengths and all(lengths):
        facts.append(tr("lines: {ids}, {length} km in all", ids=labels(ids["line"]), length=number(sum(lengths))))
    elif lengths:
        facts.append(tr("lines: {ids}", ids=labels(ids["line"])))
    if "transformer" in ids:
        facts.append(tr("transformers: {ids}", ids=labels(ids["transformer"])))
    if "sectionalizer" in ids:
        facts.append(tr("sectionalizers: {ids}", ids=labels(ids["sectionalizer"])))
    powers = [load.power_mw for load in project.loads if load.power_mw is not None]
    if powers and len(powers) == len(project.loads):
        facts.append(tr("loads: {ids}, {power} MW in all", ids=labels(ids["load"]), power=number(sum(powers))))
    return facts
