"""Tells the role and the unit of each column of a list, by its heading and its cells."""

import difflib
import re
from functools import cache, lru_cache
from typing import NamedTuple

from reldesk.catalog.entries import FIGURES
from reldesk.exchange.finding import Table, is_unit, is_value
from reldesk.exchange.list_kinds import named_kind
from reldesk.exchange.list_units import UNITS, split_power_of_ten, unit_splits
from reldesk.exchange.spellings import in_each_language, meant, words
from reldesk.i18n import Phrase
from reldesk.model.fields import FIELDS

SKIP = "skip"
OPEN = "open"
"""The role of a column that seems to matter, but is not understood."""

ELEMENT_TITLES = {
    "id": Phrase("Label"),
    "kind": Phrase("Kind"),
    "from": Phrase("From node"),
    "to": Phrase("To node"),
    "third": Phrase("Third node"),
    "catalog": Phrase("Catalogue entry"),
    "pair": Phrase("Other circuit"),
}
ENTRY_TITLES = {"entry": Phrase("Name"), "kind": Phrase("Kind"), "source": Phrase("Data source")}
ENTRY_FIELDS = ("voltage_kv", *FIGURES)
PLANNED_PAIRS = (("planned_rate", "planned_h"), ("overhaul_rate", "overhaul_h"))
"""The books give the rate and the duration of planned work in two columns."""
PER_KM = {"failure_rate": "failure_rate_per_km", "transient_rate": "transient_rate_per_km"}
_FURTHER_TITLES = {
    "make": Phrase("Make"),
    "position": Phrase("Normal position"),
    "between_failures_h": Phrase("Time between failures"),
    "planned_rate": Phrase("Rate of planned outages"),
    "planned_h": Phrase("Duration of a planned outage"),
    "overhaul_rate": Phrase("Rate of overhauls"),
    "overhaul_h": Phrase("Duration of an overhaul"),
}

_SYNONYMS = {
    "id": "ид; идентификатор; код; элемент; element; обозначение элемента; обозначение на схеме; позиция;"
    " позиционное обозначение; диспетчерское наименование; no элемента; номер элемента; tag",
    "kind": "тип; тип элемента; вид; вид элемента; вид оборудования; тип оборудования; оборудование; type; equipment",
    "make": "марка; тип марка; модель; марка оборудования; model",
    "from": "от; из; откуда; начало; узел начала; начальный узел; узел от; узел 1; узел; нач; nнач; node; node 1;"
    " start; from bus",
    "to": "до; в; к; куда; конец; узел конца; конечный узел; узел до; узел 2; кон; nкон; node 2; end; to bus",
    "third": "узел 3; node 3",
    "catalog": "справочник; каталог; запись каталога; catalogue; catalog entry",
    "entry": "наименование; название; имя; id; элемент; наименование оборудования; наименование элемента",
    "source": "источник",
    "name": "наименование; название; имя; наименование элемента; наименование оборудования",
    "voltage_kv": "u; uн; uном; un; номинальное напряжение; класс напряжения; rated voltage",
    "length_km": "протяженность; l; длина линии; длина вл",
    "failure_rate": "число отказов; количество отказов; failures;"
    " параметр потока отказов; поток отказов; интенсивность отказов; ω; λ; w; ωв; ωав; λав; ωо; omega;"
    " lambda; частота аварийных отключений; частота повреждений; частота устойчивых отказов; повреждаемость",
    "failure_rate_per_km": "частота отказов на 1 км; частота отказов на км; удельная частота отказов; ω0; λ0; ω₀; λ₀;"
    " ωуд; λуд; удельный параметр потока отказов; удельная повреждаемость; удельная интенсивность отказов",
    "repair_h": "время ремонта; среднее время восстановления; mttr; тв; tв; τ; τв; тав; tав; tr; r; mean repair time;"
    " продолжительность восстановления; длительность восстановления; время аварийного ремонта; mean time to repair",
    "between_failures_h": "наработка на отказ; средняя наработка на отказ; время наработки на отказ; mtbf;"
    " среднее время безотказной работы; mean time between failures",
    "planned_rate": "μ; μт; μп; μр; ωп; ωпл; λп; λпл; ωт; ωтр; μтр",
    "planned_h": "тп; tп; тпл; tпл; тт; ттр",
    "overhaul_rate": "μк; ωк; ωкр; μкр",
    "overhaul_h": "тк; ткр",
    "power_mw": "мощность; нагрузка; power; load; p; pср; pн; средняя нагрузка; активная мощность; мощность нагрузки",
    "peak_mw": "pmax; pмакс; максимальная мощность; максимальная нагрузка; максимум нагрузки; peak load",
    "capacity_mva": "s; sн; sном; номинальная мощность; полная мощность; rated power; rating",
    "power_factor": "cos φ; cos; cos f; cos фи; cos phi",
    "reactance_ohm": "x",
    "auto_close": "авр",
    "position": "положение; состояние; нормальное состояние; state; status; normal state",
}
_QUANTITIES = {
    **{role: "time" for role in (*FIELDS, *_FURTHER_TITLES) if role.endswith("_h")},
    **{role: "power" for role in FIELDS if role.endswith("_mw") and "_per_" not in role},
    **{role: "share" for role, field in FIELDS.items() if field.most == 1},
    **dict.fromkeys((*PER_KM, "planned_rate", "overhaul_rate", "operations_per_year"), "rate"),
    **dict.fromkeys(PER_KM.values(), "rate per km"),
    **dict.fromkeys(("voltage_kv", "winding_kv"), "voltage"),
    "length_km": "length",
    "capacity_mva": "apparent power",
    "reactance_ohm": "reactance",
}
_ROLE_BY_UNIT = {
    ("failure_rate", "rate per km"): "failure_rate_per_km",
    ("transient_rate", "rate per km"): "transient_rate_per_km",
    ("power_mw", "apparent power"): "capacity_mva",
    ("capacity_mw", "apparent power"): "capacity_mva",
    ("capacity_mva", "power"): "capacity_mw",
}
_QUALIFIED = (
    ("капитальн|overhaul", {"rate": "overhaul_rate", "time": "overhaul_h"}),
    (r"\bплан|\bтекущ|\bпреднамер|\bplanned|maintenance|scheduled", {"rate": "planned_rate", "time": "planned_h"}),
    ("неустойчив|transient", {"rate": "transient_rate", "rate per km": "transient_rate_per_km"}),
)
"""With such a word, the unit tells the role."""
_INTERVAL = re.compile(r"периодичн|межремонт|\bдо\b|между|срок|последн|interval|between|since")
"""The time between repairs is not the time of one."""
_GROUP = re.compile(
    r"(?:(?:показател|надежност|параметр|данны|исходн|характеристик|расчетн|справочн|узл|узел|номер|элемент|оборудован"
    r"|аварийн|отключен|отказ|подключен|ветв|лини|нагрузк|reliability|data|node|indices|element|failure|no)\w* ?)+"
)
"""A heading over several columns that does not change what they mean."""
_FOR_LINES = re.compile(r"[ ,;]*\(?для (?:вл|кл|лэп|линий)(?: и (?:вл|кл))?[ :—–-]*(на (?:100 |1 )?км)\)?$", re.I)
"""“ω, 1/год (для ВЛ на 100 км)” is a rate per length, which is taken for lines only."""
_COUNTS = re.compile(r",? \(?(?:шт\.?|руб\.?|pcs)\)?$")
_REMARKS = re.compile(
    r"no|n|number|no п п|n п п|п п|номер|(?:note|comment|remark|примечани|комментари|дата|date|год |инв).*"
)
_TELLING = re.compile(
    r"отказ|восстан|поврежд|ремонт|длин|мощност|нагрузк|разомк|отключ|состояни|положени|fail|repair|[ωλμ]"
)


class Column(NamedTuple):
    """What a column of a list holds."""

    role: str
    """The name of a field, another key of ``role_titles``, ``SKIP`` or ``OPEN``."""
    unit: str | None = None
    """A key of ``UNITS``; None where the heading gives none."""
    exponent: int = 0
    """The figures are to be multiplied by ten to this power."""


def role_titles(of_entries: bool) -> dict[str, Phrase]:
    titles = ENTRY_TITLES if of_entries else ELEMENT_TITLES
    fields = ENTRY_FIELDS if of_entries else FIELDS
    titles = titles | {name: FIELDS[name].title for name in fields} | _FURTHER_TITLES
    if of_entries:
        del titles["position"]
    return titles


def role_units(role: str) -> list[str]:
    """The first is the one that a project keeps."""
    return [name for name, unit in UNITS.items() if unit.quantity == _QUANTITIES.get(role)]


def spellings_of(role: str, title: Phrase) -> list[str]:
    titles = in_each_language(title)
    spellings = [*titles, role, *filter(None, _SYNONYMS.get(role, "").split(";"))]
    if role in FIELDS and (unit := FIELDS[role].unit) and role not in _QUANTITIES:
        spellings += [f"{text} {name}" for text in titles for name in in_each_language(unit)]
    return list(map(words, spellings))


@cache
def _known(of_entries: bool) -> dict[str, str]:
    return {text: role for role, title in role_titles(of_entries).items() for text in spellings_of(role, title)}


def _role_named(name: str, of_entries: bool) -> str | None:
    known = _known(of_entries)
    if role := meant(name, known):
        return role

    # A name with its symbol, as in “Время восстановления Тв”.
    title, _, symbol = name.rstrip(") ").rpartition(" ")
    role = meant(title, known)
    by_symbol = meant(symbol, known)
    if role and by_symbol and role in (by_symbol, PER_KM.get(by_symbol)):
        return role
    if role and by_symbol and by_symbol == PER_KM.get(role):
        return by_symbol

    group, _, rest = name.partition(", ")
    if rest and _GROUP.fullmatch(words(group)):
        return _role_named(rest, of_entries)
    return None


def with_unit(role: str, unit: str | None) -> Column | None:
    """The unit may change the role, as that of a rate per km does. None if they do not go together."""
    if unit is None:
        return Column(role)
    quantity = UNITS[unit].quantity
    if role in PER_KM.values() and unit == "1/yr":
        return Column(role)
    role = _ROLE_BY_UNIT.get((role, quantity), role)
    return Column(role, unit) if unit in role_units(role) else None


@lru_cache(maxsize=2000)
def column_headed(heading: str, of_entries: bool) -> Column | None:
    text = _FOR_LINES.sub(r" \1", _COUNTS.sub("", heading[:200]))
    text, exponent = split_power_of_ten(text)
    splits = unit_splits(text)
    # “Частота отказов в год” is not “Частота” in “отказов в год”. A shorter unit must still be the same unit.
    name, unit = splits[0]
    names = [other_name for other_name, other_unit in splits if other_unit == unit]
    role = next(filter(None, (_role_named(other_name, of_entries) for other_name in names)), None)
    if unit and not _INTERVAL.search(words(name)):
        for pattern, roles in _QUALIFIED:
            if re.search(pattern, words(name)) and role in (None, "failure_rate", "repair_h"):
                role = roles.get(UNITS[unit].quantity)
                break

    column = with_unit(role, unit) if role else None
    if column is None and (role := _known(of_entries).get(words(text))):
        column = Column(role)
    if column is None or not exponent:
        return column
    # The books write both “ω·10³” and “ω·10⁻³” over thousandths. No rate is given in thousands.
    is_rate = _QUANTITIES.get(column.role, "").startswith("rate")
    return column._replace(exponent=-abs(exponent)) if is_rate or exponent < 0 else None


def is_open(position: str) -> bool | None:
    """None if the text is not the position of a switch."""
    if re.fullmatch(r"(?:нормально |normally )?(?:откл|выкл|разомк|open|off)\w*", words(position)):
        return True
    if re.fullmatch(r"(?:нормально |normally )?(?:вкл\w*|замк\w*|closed|on|в работе)", words(position)):
        return False
    return None


def is_remark(heading: str) -> bool:
    """Whether the column is one of those that no calculation needs: row numbers, notes, dates."""
    return bool(_REMARKS.fullmatch(words(heading)))


def _seems_to_matter(heading: str, cells: list[str], of_entries: bool) -> bool:
    """Whether leaving out this unknown column could change the result unseen."""
    plain = words(heading[:200])
    if not plain or is_remark(heading):
        return False
    name, unit = unit_splits(heading[:200])[0]
    if difflib.get_close_matches(words(name), _known(of_entries), n=1, cutoff=0.85):
        return True
    parts = re.split(r", | ?\(", heading[:200])
    if any(column_headed(part, of_entries) for part in parts if len(parts) > 1 and not is_unit(part)):
        return any(map(is_value, cells))
    is_rate = unit is not None and UNITS[unit].quantity.startswith("rate")
    return is_rate or (bool(_TELLING.search(plain)) and any(map(is_value, cells)))


def columns_of(table: Table, of_entries: bool) -> list[Column]:
    cells = [[text for row in table.rows if (text := row.cell(place))] for place in range(len(table.tiers))]
    columns = []
    for place, heading in enumerate(table.headings):
        column = column_headed(heading, of_entries)
        if column is None:
            matters = cells[place] and _seems_to_matter(heading, cells[place], of_entries)
            column = Column(OPEN if matters else SKIP)
        elif column.role == "position" and all(is_open(text) is None for text in cells[place]):
            # “Состояние” may as well be the condition of the equipment.
            column = Column(OPEN if any(map(is_value, cells[place])) else SKIP)
        columns.append(column)

    _drop_merged_twins(columns, table, cells)
    _settle_kind(columns, cells, of_entries)
    if not of_entries:
        _settle_label(columns, table)
    return columns


def _places(columns: list[Column], *roles: str) -> list[int]:
    return [place for place, column in enumerate(columns) if column.role in roles]


def _drop_merged_twins(columns: list[Column], table: Table, cells: list[list[str]]) -> None:
    """One column may be made of two that are merged in each row."""
    for place in range(1, len(columns)):
        if table.tiers[place] == table.tiers[place - 1] and cells[place] in ([], cells[place - 1]):
            columns[place] = Column(SKIP)


def _settle_kind(columns: list[Column], cells: list[list[str]], of_entries: bool) -> None:
    """“Тип” may hold the make, and “Элемент” or “Наименование” the kind. The cells tell."""

    def share_of_kinds(place: int) -> float:
        found = [named_kind(text) for text in cells[place][:200]]
        return len([named for named in found if named and not named.is_by_make]) / max(1, len(found))

    headed = _places(columns, "kind")
    others = _places(columns, "name")
    if len(_places(columns, "id")) > 1:
        others += _places(columns, "id")
    candidates = headed + [place for place in others if share_of_kinds(place) > 0.5]
    if not candidates:
        return
    best = max(candidates, key=share_of_kinds)
    if headed and share_of_kinds(headed[0]) > 0.5:
        best = max(headed, key=share_of_kinds)
    for place in headed:
        columns[place] = Column(SKIP if of_entries or _places(columns, "make") else "make")
    columns[best] = Column("kind")


def _settle_label(columns: list[Column], table: Table) -> None:
    """With no column of labels the names serve, and beside one “Элемент” is a description."""
    labels = _places(columns, "id")
    names = _places(columns, "name")
    if not labels and names:
        columns[names[0]] = Column("id")
    for place in labels:
        if len(_places(columns, "id")) > 1 and words(table.headings[place]) in ("элемент", "element", "код", "позиция"):
            columns[place] = Column(SKIP if _places(columns, "name") else "name")
