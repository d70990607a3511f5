"""One cell of a time column: a date, a clock time, an interval or a plain number."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from reldesk.i18n import parsed_number

_MONTHS = (
    "янв|jan",
    "фев|feb",
    "мар|mar",
    "апр|apr",
    "ма[йя]|may",
    "июн|jun",
    "июл|jul",
    "авг|aug",
    "сен|sep",
    "окт|oct",
    "ноя|nov",
    "дек|dec",
)
_MONTH = rf"(?:{'|'.join(_MONTHS)})[^\W\d]*\.?"
_AFTER_DATE = r"(?: ?г(?:ода|\.)?)?(?:[ t,_]+|$)"
_WEEKDAY = re.compile(r"\(?\b(?:пн|вт|ср|чт|пт|сб|вс|(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)\b[.,)]?")
_IN_FIGURES = re.compile(rf"([0-9]{{1,4}})([./-])([0-9]{{1,2}})\2([0-9]{{4}}|[0-9]{{1,2}}){_AFTER_DATE}")
_DAY_FIRST = re.compile(rf"(?P<day>\d\d?)[ .-]?(?P<month>{_MONTH})(?:[ -]?(?P<year>\d{{4}}|\d\d(?!:)))?{_AFTER_DATE}")
_MONTH_FIRST = re.compile(rf"(?P<month>{_MONTH}) (?P<day>\d\d?)(?:,? (?P<year>\d{{4}}))?{_AFTER_DATE}")
_NO_YEAR = re.compile(r"(\d\d)\.(0[1-9]|1[0-2])\.? (?=\d\d?:)")
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([ap])?(?(4)\.?m\.?)", re.A)
_HALF_DAY = re.compile(r"(\d\d?)()() ?([ap])\.?m\.?", re.A)
_IN_WORDS = re.compile(r"(\d\d?) ?(?:ч|час\w*|h)\.? ?([0-5]\d) ?(?:мин|м|min)?\.?")
_LOOSE_CLOCK = re.compile(r"(\d\d?)[.-]([0-5]\d)(?:[.-]00)?", re.A)
_ZONE = re.compile(r" ?\(?(?:z|utc|gmt|msk|мск|(?:utc|gmt)? ?([+-])(\d\d?)(?::?(\d\d))?)\)?$")
_SPAN = re.compile(r"(?:с |от |from )?(.+?) ?(?:-|\.\.\.?|…|÷|до|по|to) ?(.+)")
_DASHED_SPAN = re.compile(r"(\d\d?-\d\d) ?- ?(\d\d?-\d\d)")
_HOURS_SUFFIX = re.compile(r"(?<=\d)(?:-?й)? ?(?:ч|час|часа|часов|h)\.?$")
_LONGEST = 70
SOME_YEAR = 2001
"""For dates written with none."""


class Day(NamedTuple):
    """A date as written, which may not exist."""

    year: int
    month: int
    day: int
    is_ambiguous: bool = False
    """With slashes, Americans write the month first."""

    def ordinal(self, *, swapped: bool = False) -> int:
        """Raises ``ValueError``."""
        if swapped and self.is_ambiguous:
            return date(self.year, self.day, self.month).toordinal()
        return date(self.year, self.month, self.day).toordinal()


class Moment(NamedTuple):
    """The parts of a cell's time. Any of them may be missing."""

    day: Day | None = None
    hours: float | None = None
    """From midnight; of an interval, its start."""
    end: float | None = None
    """Of an interval."""
    zone_h: float = 0.0
    number: float | None = None
    """A plain number, whose unit only the whole column can tell."""
    as_clock: float | None = None
    """08-30 is an interval or a clock time, and again only the column can tell."""


def _year(text: str | None) -> int:
    if not text:
        return SOME_YEAR
    return int(text) + 2000 if len(text) <= 2 else int(text)


def _leading_day(text: str) -> tuple[Day | None, str]:
    """The date with which the text begins, and the rest of it."""
    if found := _IN_FIGURES.match(text):
        first, mark, second, third = found.groups()
        rest = text[found.end() :]
        if len(first) == 4:
            return Day(int(first), int(second), int(third)), rest
        if int(second) and len(third) > 1 and third != "00":
            return Day(_year(third), int(second), int(first), is_ambiguous=mark != "."), rest
    if found := _DAY_FIRST.match(text) or _MONTH_FIRST.match(text):
        month = next(number for number, name in enumerate(_MONTHS, 1) if re.match(name, found["month"]))
        return Day(_year(found["year"]), month, int(found["day"])), text[found.end() :]
    if found := _NO_YEAR.match(text):
        return Day(SOME_YEAR, int(found[2]), int(found[1])), text[found.end() :]
    return None, text


def _clock(text: str) -> float | None:
    if found := _IN_WORDS.fullmatch(text):
        return int(found[1]) + int(found[2]) / 60
    if not (found := _CLOCK.fullmatch(text) or _HALF_DAY.fullmatch(text)):
        return None
    hour, minute, second, half = found.groups()
    hours = int(hour)
    if half:
        hours %= 12
    if half == "p":
        hours += 12
    seconds = float((second or "0").replace(",", "."))
    return hours + int(minute or 0) / 60 + seconds / 3600


def _loose_clock(text: str) -> float | None:
    """08-30 or 08.30."""
    found = _LOOSE_CLOCK.fullmatch(text)
    if found is None or int(found[1]) > 24:
        return None
    return int(found[1]) + int(found[2]) / 60


def _number(text: str) -> float | None:
    try:
        number = parsed_number(text)
    except ValueError:
        return None
    return number if 0 <= number < 1e13 else None


def _bound(text: str) -> float | None:
    """Either end of an interval."""
    for read in (_clock, _loose_clock, _number):
        if (hours := read(text)) is not None:
            return hours
    return None


def _zoned(text: str, is_dated: bool) -> Moment | None:
    zone = _ZONE.search(text)
    if zone is None or (hours := _clock(text[: zone.start()])) is None:
        return None
    sign, zone_hours, zone_minutes = zone.groups()
    zone_h = int(zone_hours or 0) + int(zone_minutes or 0) / 60
    if sign != "-":
        return Moment(hours=hours, zone_h=zone_h)

    # 08:00-09:00 is an interval; 08:00:00-05:00 is a time west of Greenwich.
    has_seconds = text[: zone.start()].count(":") == 2
    if has_seconds or re.search("utc|gmt", text) or (is_dated and ":" not in zone[0]):
        return Moment(hours=hours, zone_h=-zone_h)
    return None


@lru_cache(maxsize=4096)
def _time_of_day(text: str, is_dated: bool) -> Moment | None:
    if (hours := _clock(text)) is not None:
        return Moment(hours=hours)
    text = _HOURS_SUFFIX.sub("", text)
    if (hours := _clock(text)) is not None:
        return Moment(hours=hours)
    if zoned := _zoned(text, is_dated):
        return zoned
    if (number := _number(text)) is not None:
        return Moment(hours=_bound(text)) if is_dated else Moment(number=number)
    if text.count(".") == 2 and (hours := _loose_clock(text)) is not None:
        return Moment(hours=hours)

    span = _DASHED_SPAN.fullmatch(text) or _SPAN.fullmatch(text)
    if span is None:
        return None
    start = _bound(span[1])
    end = _bound(_leading_day(span[2])[1])
    if start is None or end is None:
        return None
    return Moment(hours=start, end=end, as_clock=_loose_clock(text))


@lru_cache(maxsize=4096)
def moment_of(cell: str) -> Moment | None:
    """``None`` if the cell is no time."""
    if not cell or len(cell) > _LONGEST:
        return None
    text = cell.lower().replace("–", "-").replace("—", "-").replace("−", "-").rstrip("*")
    text = _WEEKDAY.sub("", text).strip(" ,")
    day, rest = _leading_day(text)
    if day is None and " " in text:
        # The clock may stand before the date.
        clock, _, following = text.partition(" ")
        later_day, tail = _leading_day(following)
        if later_day and not tail:
            day = later_day
            rest = clock.rstrip(",")
    if day is None:
        return _time_of_day(text, False)

    time = _time_of_day(rest, True) if rest else Moment()
    if time is None:
        return None

    # Excel keeps a time with no date on its day zero, and 24:00 on the day after.
    if day.year == 1899:
        return time._replace(hours=time.hours or 0.0)
    if (day.year, day.month) == (1900, 1):
        return time._replace(hours=(time.hours or 0.0) + 24 * day.day)
    return Moment(day, time.hours, time.end, time.zone_h, None, time.as_clock)
