"""What a meter's export says beside its figures that puts them in doubt."""

import re
from collections.abc import Sequence

from reldesk.exchange.cells import Row
from reldesk.exchange.loads.columns import Content, Source
from reldesk.exchange.loads.headings import plain
from reldesk.i18n import Phrase
from reldesk.model.problems import Problem, warning

_BAD_READING = re.compile(
    r"нет (?:данных|связи|опроса)|недостовер|не достовер|неполн|некоммерч|\bсбой|(?<!без )(?<!нет )\bошибка"
    r"|no data|\binvalid|\bbad\b|incomplete|\bmissing"
)
_RATIO = re.compile(r"\bк ?т[тн]\b|трансформации|множител|(?:расчетн\w*) коэф|коэф\w*\.? (?:счетчик|учета)|multiplier")
_APPLIED = re.compile(r"(?<!без )\bс учетом|(?<!не )\bучтен|первичн|primary")
_NOT_APPLIED = re.compile(r"без учета (?:к ?т[тн]|коэф)|не учтен|вторичн\w+ (?:значен|величин)|secondary values")


def flagged_readings(rows: Sequence[Row], sources: Sequence[Source]) -> list[Problem]:
    """A meter writes 0 for a reading that it has lost, and says so in a column of states."""
    found = []
    for source in sources:
        if source.content != Content.OTHER:
            continue
        texts = {row.cell(source.place) for row in rows}
        bad = {text for text in texts if _BAD_READING.search(plain(text))}
        if flagged := [row for row in rows if row.cell(source.place) in bad]:
            message = Phrase(
                "the reading is marked “{text}”, yet is taken as it stands (rows so marked: {count})",
                text=flagged[0].cell(source.place)[:40],
                count=len(flagged),
            )
            found.append(warning("assumed", message, flagged[0].place(source.place)))
    return found


def unapplied_ratios(titles: Sequence[str], sources: Sequence[Source], rows: Sequence[Row]) -> list[Problem]:
    """A meter behind instrument transformers may give secondary values, with the ratios beside them."""
    names = [source.title for source in sources if any(row.cell(source.place) not in ("", "1") for row in rows)]
    for text in (*names, *titles):
        words = plain(text)
        if _NOT_APPLIED.search(words) or (_RATIO.search(words) and not _APPLIED.search(words)):
            message = Phrase("the loads are not multiplied by any ratio; they must be primary values already")
            return [warning("assumed", message, text[:60])]
    return []
