"""What a column's heading says: the quantity, its unit, and whose it is."""

import re
from functools import lru_cache
from typing import NamedTuple

from reldesk.exchange.loads.roles import ENERGY_UNITS, UNITS, Role, Unit

_LONGEST = 300


def _word(pattern: str) -> re.Pattern[str]:
    """Matches only where no letter stands next to it."""
    return re.compile(rf"(?<![^\W\d])(?:{pattern})(?![^\W\d])")


# Latin and Russian letters that look alike are typed for one another: MBA, кBт.
_JOINT = r"\s?[·⋅∙•*×xх./-]?\s?"
_VOLT_AMPERE = rf"(?:[vвb]{_JOINT}[aа]|вольт-?\s?ампер\w*|volt-?\s?amp\w*)"
_WATT = r"(?:w|[вb][тt]|vt|ватт\w*|watts?)"
_VAR = rf"(?:[vвb]{_JOINT}[aа]{_JOINT}[rрp]|вар(?:ы|ах|ов)|vars)"
_KILO = r"(?:[kк]|кило|kilo|тыс\.?\s?)"
_MEGA = r"(?:[mм]|мега|mega|(?:тыс\.?|thousand|1000)\s?[kк])"
_HOUR = rf"{_JOINT}(?:[hч]|час\w*|hours?|hr)"
_POWER_SPELLINGS = {
    Unit.MVARH: _MEGA + _VAR + _HOUR,
    Unit.KVARH: _KILO + _VAR + _HOUR,
    Unit.VARH: _VAR + _HOUR,
    Unit.MVAH: _MEGA + _VOLT_AMPERE + _HOUR,
    Unit.KVAH: _KILO + _VOLT_AMPERE + _HOUR,
    Unit.MWH: _MEGA + _WATT + _HOUR,
    Unit.KWH: _KILO + _WATT + _HOUR,
    Unit.WH: _WATT + _HOUR,
    Unit.MVAR: _MEGA + _VAR,
    Unit.KVAR: _KILO + _VAR,
    Unit.MVA: _MEGA + _VOLT_AMPERE,
    Unit.KVA: _KILO + _VOLT_AMPERE,
    Unit.MW: _MEGA + _WATT,
    Unit.KW: _KILO + _WATT,
    Unit.VAR: _VAR,
    Unit.VA: rf"(?<![kк]){_VOLT_AMPERE}",
    Unit.W: rf"(?<=\W){_WATT}|вт",
}
_SPELLINGS = {
    Unit.PER_CENT: re.compile(r"%|процент|per\s?cent"),
    Unit.PER_UNIT: _word(r"[оo]\.?\s?[еe]\.?|p\.?\s?u\.?|отн\w*\.?\s?ед\w*|д\.\s?е\.?|дол[яиь]\w*|per[ -]unit"),
    **{unit: _word(spelling) for unit, spelling in _POWER_SPELLINGS.items()},
    Unit.KA: _word(r"[kк][aа]|килоампер\w*|kiloamp\w*"),
    Unit.FAHRENHEIT: _word(r"[°º]\s?f|deg\s?f|fahrenheit"),
    Unit.CELSIUS: re.compile(r"[°º℃]|град|\bdeg|celsius|, ?[0oо]?[cс]$"),
    Unit.A: _word(r"[aа](?=[)\]]?$)|(?<=, )[aа](?![+-])|(?<=[(\[])[aа](?=[)\]])|ампер\w*|amps?|amperes?"),
    Unit.KV: _word(r"(?<!\d)(?<!\d )[kк][vвb]"),
    Unit.V: _word(r"(?<!\d)(?<!\d )[vв](?=[)\]]?$)|вольт\w*|volts?"),
}
"""Tried in this order: the longer spelling before the one that it contains."""
_TIME_SPELLINGS = {
    Unit.HALF_HOURS: re.compile(r"получас|полчас|half[ -]?hour|(?<![\d:])30[ -]?(?:мин|min)|settlement period"),
    Unit.QUARTER_HOURS: re.compile(r"четверт|quarter|(?<![\d:])15[ -]?(?:мин|min)"),
    Unit.HOURS: _word(r"[hч]|час(?!т)\w*|hours?|hrs?|чч|hh"),
    Unit.MINUTES: _word(r"мин|минут\w*|mins?|minutes?"),
    Unit.SECONDS: _word(r"сек|секунд\w*|sec|seconds?|(?<=, )[sсc]$"),
    Unit.DAYS: _word(r"сут|(?:(?<=[,(] )|(?<=[(\[])|(?<=дол[яи] ))(?:суток|сутки|дни|дней|days?)"),
}

_DATE = _word(r"дат[аы]|dates?|^(?:№ ?|номер )?(?:день|дни|дня|сутки|суток|day|число)(?! недели| of week)")
_TIME = re.compile(r"time|врем|момент|^[tτ]\b(?![ -]?\d)")
_INTERVAL = re.compile(r"интервал|период|interval|period|slot|срез|ступен|step|замер")
_DURATION = re.compile(r"продолжит|длительн|duration|[δ∆]\s?t")
_COUNTER = re.compile(r"№.*|#|no\.?|n|nr\.?|п/п|n п/п|номер|index|id")
_TEMPERATURE = re.compile(r"темп|temp|[θϑ]")
_AIR = re.compile(r"ambient|\bair\b|outdoor|outside|окр|возд(?!ушн)|охл|наруж|улиц|\b[tтθϑ] ?(?:н\.?в|о\.?с|в|a|amb)\b")
_INSIDE = re.compile(r"масл|обмот|ннт|нагрет|в\.?с\.?м|верхн|бак|счетчик|oil|winding|hot|tank|\b[tтθϑ] ?[мho]\b")
_NOT_MEASURED = re.compile(
    r"ном(?!ер)(?:\b|ин)|\b[si]н\b|rated|rating|nominal|допуст|\bs ?доп|предел|лимит|limit|уставк|установл"
    r"|потер|loss|[δ∆]|резерв|частот|\bгц|\bhz|frequency|трансформации|\bкт[тн]?\b|ratio|рпн|\btap\b"
    r"|цена|стоим|тариф\b|руб|price|cost|влажн|humid|статус|status|примеч|^год$|^месяц$|^year$|^month$"
)
_NEVER_A_LOAD = re.compile(r"потер|loss|[δ∆]|резерв|влажн|humid|допуст|предел|лимит|limit|напряж|volt|^u|кпд|thd")
_COSINE = re.compile(r"cos(?!t)|\bкос|коэф\w*\.? мощн|power factor|\bpf\b")
_TANGENT = re.compile(r"\btg|\btan|коэф\w*\.? реакт")
_LOAD_FACTOR = re.compile(r"коэф\w*\.? [зн]агр|load factor|^[kкβ] ?[зн]?$|^[si] ?\*$|[si] ?/ ?[si]|кратност")
_LOADING = re.compile(r"загрузк|loading")
_OF_PEAK = re.compile(r"max|макс|пик|peak")
_PHASE_MARK = r"(?:[abcавс]|l[123])"
_SUFFIX = rf"(?:{_PHASE_MARK}|[σ∑]|ср|сум|вн|сн|нн|т|нагр|инд|емк|max|макс|total|sum|avg)?"
_QUANTITIES = {
    Role.REACTIVE: _word(rf"реакт\w*|reactive|q{_SUFFIX}|r(?= ?[+-])|w[qr]"),
    Role.ACTIVE: _word(rf"акт|актив\w*|active|[pр]{_SUFFIX}|^[aа](?= ?[+-])|[aа](?=[+-])|w[paа]"),
    Role.CURRENT: _word(rf"ток|тока|токи|current|i{_SUFFIX}"),
    Role.VOLTAGE: _word(r"напряж\w*|voltage|u\w{0,3}"),
    Role.APPARENT: _word(rf"полн\w*|apparent|s{_SUFFIX}"),
}
_LOAD = re.compile(r"load|power|demand|нагр|мощн")
_ENERGY = re.compile(r"энерг|energy|расход|потреблен|consumption|показани|\b[aаr] ?[+-]|^w")
_REVERSE = re.compile(
    r"\b[pрaаqr](?:-(?!\w)| -(?=,|$)| ?\(-\))|(?:^| )-[pрaаqr]\b|отдач|выдач|обратн|экспорт|export|reverse"
    r"|емкост|\bq? ?емк\b|capacitive"
)
_DIRECTION = re.compile(r"прием\w*|отдач\w*|выдач\w*|прям\w*|обратн\w*|\w*[мс]порт|import|export|reverse|forward")
_PHASE = re.compile(rf"\b[ipрqsu] ?{_PHASE_MARK}\b(?![+-])|(?:фаз\w*|phase|\bф\.) ?[abcавс123]\b|\bl[123]\b|\buф|фазн")
_LOWER_SIDE = _word(r"i?(?:нн|сн)|lv|mv|низш\w*|низк\w*|средн\w* напр\w*|вторичн\w*|secondary")
_KILOVOLTS = re.compile(r"(\d{1,3}(?:[.,]\d+)?) ?[kк][vвb](?![^\W\d]|[·*][aа])")
_END = _word(r"кон(?:ец|ца)|оконч\w*|до|по|end|ending|to|until")
_START = _word(r"начал\w*|с|от|start|beginning|from")
_REGISTER = re.compile(r"показани|нараст|накопл|cumulative|register")
_MULTIPLIER = re.compile(r"млн|million|10[³⁶^]|[x×*·] ?10(?!\d* ?[kк][vв]\b)")
"""A unit with one is asked about."""
_REVERSED = {Role.ACTIVE: Role.ACTIVE_REVERSE, Role.REACTIVE: Role.REACTIVE_REVERSE}
RELATIVE_UNITS = (Unit.PER_UNIT, Unit.PER_CENT)


class Heading(NamedTuple):
    """A heading, understood. The role is ``None`` if it names no quantity that we know."""

    role: Role | None = None
    unit: Unit | None = None
    subject: frozenset[str] = frozenset()
    """The words left when the quantity and the unit are taken out: Т-1, winter."""
    is_vague: bool = False
    """It may mean something else: a “temperature” not said to be the air's, an “interval”, an energy with no unit."""
    is_phase: bool = False
    is_end: bool = False
    """The time at which an interval ends."""
    is_of_peak: bool = False
    """A share of the curve's own peak, not of the rating."""
    is_lower_side: bool = False
    is_register: bool = False
    """A meter's running total."""
    voltage_kv: float | None = None


def plain(text: str) -> str:
    lowered = text[:_LONGEST].casefold().replace("ё", "е").replace("_", " ")
    return " ".join(re.sub("[−–—]", "-", lowered).split())


def unit_in(text: str) -> Unit | None:
    words = plain(text)
    if _MULTIPLIER.search(words):
        return None
    return next((unit for unit, spelling in _SPELLINGS.items() if spelling.search(words)), None)


def time_unit_in(text: str) -> Unit | None:
    words = plain(text)
    return next((unit for unit, spelling in _TIME_SPELLINGS.items() if spelling.search(words)), None)


def same_scale(unit: Unit | None, role: Role) -> Unit | None:
    """The role's unit with the same prefix: kvar for kW."""
    for family in (
        (Unit.MVA, Unit.MW, Unit.MVAR),
        (Unit.KVA, Unit.KW, Unit.KVAR),
        (Unit.VA, Unit.W, Unit.VAR),
        (Unit.MVAH, Unit.MWH, Unit.MVARH),
        (Unit.KVAH, Unit.KWH, Unit.KVARH),
        (Unit.WH, Unit.VARH),
    ):
        if unit in family:
            return next((member for member in family if member in UNITS[role]), None)
    return None


def role_of_unit(unit: Unit | None) -> Role | None:
    return next((role for role, units in UNITS.items() if unit in units), None)


def _time_heading(words: str) -> Heading | None:
    unit = time_unit_in(words)
    is_end = bool(_END.search(words)) and not _START.search(words)
    if _DURATION.search(words):
        return Heading(Role.DURATION, unit if unit in UNITS[Role.DURATION] else None)
    if _DATE.search(words) and unit in (None, Unit.DAYS) and not _TIME.search(words):
        return Heading(Role.DATE, is_end=is_end)
    if unit or _TIME.search(words):
        return Heading(Role.TIME, unit, is_end=is_end)
    if _INTERVAL.search(words) or _END.fullmatch(words) or _START.fullmatch(words):
        return Heading(Role.TIME, is_vague=True, is_end=is_end)
    if _COUNTER.fullmatch(words):
        return Heading(Role.IGNORED, is_vague=True)
    return None


def _temperature_heading(words: str, unit: Unit | None) -> Heading:
    if _INSIDE.search(words):
        return Heading(Role.IGNORED)
    if unit != Unit.FAHRENHEIT:
        unit = Unit.CELSIUS
    return Heading(Role.AMBIENT, unit, is_vague=not _AIR.search(words))


def _subject(words: str) -> frozenset[str]:
    for pattern in (*_QUANTITIES.values(), _DIRECTION, _COSINE, _TANGENT):
        words = pattern.sub(" ", words)
    common = {"мощность", "нагрузка", "загрузка", "энергия", "power", "loading", "φ"}
    return frozenset(re.findall(r"\d+|[^\W\d]+", words)) - common


def _electrical_heading(words: str, unit: Unit | None) -> Heading | None:
    rest = _SPELLINGS[unit].sub(" ", words).strip() if unit else words
    named = next((role for role, pattern in _QUANTITIES.items() if pattern.search(rest)), None)
    by_unit = role_of_unit(unit)

    if _COSINE.search(words):
        return Heading(Role.POWER_FACTOR, Unit.COSINE, _subject(rest))
    if _TANGENT.search(words):
        return Heading(Role.POWER_FACTOR, Unit.TANGENT, _subject(rest))
    if unit is None and _LOAD_FACTOR.search(words):
        unit = Unit.PER_UNIT
    if unit in RELATIVE_UNITS:
        if named == Role.REACTIVE or _NEVER_A_LOAD.search(words):
            return Heading(Role.IGNORED)
        # The textbooks' typical curves give P in per cent of its own maximum.
        is_of_peak = named == Role.ACTIVE or bool(_OF_PEAK.search(words))
        return Heading(Role.APPARENT, unit, _subject(rest), is_of_peak=is_of_peak)

    # The unit tells more than the symbol, but reactive power is often headed with the units of the active.
    role = by_unit or named
    if named == Role.REACTIVE or (named == Role.ACTIVE and re.search("акт|active", rest)):
        role = named
        unit = same_scale(unit, role)
    is_vague = unit is None and any(pattern.search(words) for pattern in (_ENERGY, _LOADING, _MULTIPLIER))
    if role is None and (is_vague or _LOAD.search(words)):
        role = Role.APPARENT
    if role is None:
        return None
    if _NOT_MEASURED.search(words):
        return Heading(Role.IGNORED)
    if _REVERSE.search(words):
        role = _REVERSED.get(role, role)

    kilovolts = _KILOVOLTS.findall(words)
    is_one_voltage = len(kilovolts) == 1 and not re.search(r"\d ?/ ?\d", words)
    return Heading(
        role,
        unit,
        _subject(rest),
        is_vague=is_vague,
        is_phase=bool(_PHASE.search(rest)),
        is_lower_side=bool(_LOWER_SIDE.search(words)),
        is_register=unit in ENERGY_UNITS and bool(_REGISTER.search(words)),
        voltage_kv=float(kilovolts[0].replace(",", ".")) if is_one_voltage else None,
    )


@lru_cache(maxsize=1024)
def heading_of(text: str) -> Heading:
    words = plain(re.sub(r"(?<=[a-z]{3})(?=[A-Z]|k[VW])", " ", text[:_LONGEST]))  # LoadMVA
    unit = unit_in(words)
    if unit in UNITS[Role.AMBIENT] or _TEMPERATURE.search(words) or (unit is None and _AIR.search(words)):
        return _temperature_heading(words, unit)

    # “Hourly load” is a load, but “time of the load” is a time.
    time = _time_heading(words)
    if time and unit is None and re.match(r"врем|дата|time|date|час(?:ы|\b)|hours?\b|продолж|длит|[δ∆] ?t|№", words):
        return time
    if heading := _electrical_heading(words, unit) or time:
        return heading
    if _NOT_MEASURED.search(words) or _INSIDE.search(words):
        return Heading(Role.IGNORED)
    return Heading()
