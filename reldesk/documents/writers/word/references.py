"""Numbers as SEQ fields in bookmarks, and mentions of them as REF fields, so that they follow the author's edits."""

from itertools import count

from reldesk.documents.content.mentions import pieces
from reldesk.documents.content.note_items import Entry, Note
from reldesk.documents.layout.note_format import mentioned_number
from reldesk.documents.writers.word.markup import field, text_runs
from reldesk.richtext import with_italic_symbols


class References:
    """The bookmarks and the counters of one document."""

    def __init__(self, note: Note) -> None:
        self._note = note
        self._ids = count(1)
        self._last: dict[str, int] = {}
        keys = [part.key for part in note.parts if part.key and part.number]
        keys += [entry.key for part in note.parts for entry in part.entries if entry.key and entry.number]
        self._names = {key: f"_Ref{place:06}" for place, key in enumerate(keys, 1)}

    def bookmarked(self, runs: str, name: str) -> str:
        number = next(self._ids)
        return f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{runs}<w:bookmarkEnd w:id="{number}"/>'

    def target(self, runs: str, key: str) -> str:
        return self.bookmarked(runs, self._names[key]) if key in self._names else runs

    def counted(self, sequence: str, entry: Entry) -> str:
        """Of 3.2, the 2 is counted by Word. The count starts afresh where ours does."""
        section, dot, own = entry.number.rpartition(".")
        if not own.isdecimal():
            return self.target(text_runs(entry.number), entry.key)
        code = f"SEQ {sequence} \\* ARABIC"
        if int(own) != self._last.get(sequence, 0) + 1 or (section and own == "1"):
            code += f" \\r {own}"
        self._last[sequence] = int(own)
        return self.target(text_runs(section + dot) + field(code, own), entry.key)

    def repeated(self, number: str, key: str) -> str:
        return field(f"REF {self._names[key]} \\h \\* MERGEFORMAT", number) if key in self._names else text_runs(number)

    def runs(self, text: str) -> str:
        found = []
        for piece in pieces(text):
            if isinstance(piece, str):
                found.append(text_runs(with_italic_symbols(piece)))
            else:
                found.append(self.repeated(mentioned_number(self._note, piece), "" if piece.is_work else piece.key))
        return "".join(found)
