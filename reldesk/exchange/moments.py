"""The time column of a load table: hours, clock times or dates."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from reldesk.exchange.tables import Row
from reldesk.i18n import Phrase, parsed_number

_CLOCK = r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*([ap]m)?"
_IS_CLOCK = re.compile(_CLOCK, re.I | re.A)
_IS_DATE = re.compile(rf"(\d{{1,4}})([./-])(\d\d?)\2(\d{{1,4}})(?:[ T,]+{_CLOCK}\s*(z|[+-]\d\d:?\d\d)?)?", re.I | re.A)
_IS_SPAN = re.compile(r"([\d:.,]+)\s*[-–—]\s*[\d:.,]+")


def is_date(text: str) -> bool:
    return bool(_IS_DATE.fullmatch(text))


def is_clock(text: str) -> bool:
    return bool(_IS_CLOCK.fullmatch(text))


def _clock(hour: str | None, minute: str | None, second: str | None, half: str | None) -> float:
    whole = int(hour or 0) % 12 + 12 * (half.lower() == "pm") if half else int(hour or 0)
    return whole + int(minute or 0) / 60 + float((second or "0").replace(",", ".")) / 3600


def hour_of(text: str) -> float:
    """A number, a clock time, or a span such as 8–9, which stands for its start. Raises ``ValueError``."""
    text = span[1] if (span := _IS_SPAN.fullmatch(text)) else text
    return _clock(*clock.groups()) if (clock := _IS_CLOCK.fullmatch(text)) else parsed_number(text)


def is_moment(text: str) -> bool:
    try:
        return is_date(text) or hour_of(text) >= 0
    except ValueError:
        return False


def _dated(text: str, day_first: bool) -> float:
    if not (found := _IS_DATE.fullmatch(text)):
        raise ValueError
    first, _, second, third, *clock, zone = found.groups()
    year, month, day = (
        (first, second, third) if len(first) == 4 else (third, *((second, first) if day_first else (first, second)))
    )
    days = datetime(int(year) + 2000 * (len(year) <= 2), int(month), int(day)).toordinal() - 730_000
    offset = 0.0 if zone in (None, "z", "Z") else int(zone[0] + "1") * (int(zone[1:3]) + int(zone[-2:]) / 60)
    return 24 * days + _clock(*clock) - offset


def dated_hours(texts: Sequence[str], rows: Sequence[Row], column: int) -> list[float]:
    """From the first midnight. With slashes, the day may come first or second; the table itself must say which."""
    readings: list[list[float]] = []
    for day_first in (True, False)[: 1 + ("/" in texts[0])]:
        readings.append([])
        for text in texts:
            try:
                readings[-1].append(_dated(text, day_first))
            except ValueError:
                break
    whole = [[round(hour - own[0] // 24 * 24, 6) for hour in own] for own in readings if len(own) == len(texts)]
    if not whole:
        place = max(map(len, readings))
        raise rows[place].refusal(Phrase("“{text}” is not a date", text=texts[place][:40]), column)
    whole = [own for own in whole if all(a < b for a, b in pairwise(own))] or whole[:1]
    for place, (one, other) in enumerate(zip(whole[0], whole[-1], strict=True)):
        if one != other:
            message = Phrase(
                "in “{text}” the day and the month cannot be told apart; write dates as 31.12.2025", text=texts[place]
            )
            raise rows[place].refusal(message, column)
    return whole[0]
