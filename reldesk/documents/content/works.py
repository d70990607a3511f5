"""The works that the note cites. A description holds only what is known of the work.

The Guide's author and year are not known, so it is listed under its title, as a work without an author is. A paper
whose title is not known cannot be described at all: the text names it, and it is not in the list.
"""

from collections.abc import Iterable

from reldesk.catalog.entries import Entry
from reldesk.documents.content.mentions import cite
from reldesk.documents.content.note_items import Listing
from reldesk.i18n import Phrase, tr

WORKS = {
    "guide": Phrase("Calculation of the Reliability Indices of Consumers' Supply: a course project guide (in Russian)"),
    "savina": Phrase(
        "Savina, N. V. Reliability of Electric Power Systems: a textbook. Blagoveshchensk: Amur State "
        "University, 2011 (in Russian)"
    ),
    "janssen": Phrase(
        "Janssen, Makareinis, Sölver. International Surveys on Circuit-Breaker Reliability Data for "
        "Substation and System Studies. IEEE Transactions on Power Delivery"
    ),
    "allan": Phrase(
        "Allan, R. N., Billinton, R., Sjarief, I., Goel, L., So, K. S. A reliability test system for "
        "educational purposes – basic distribution system data and results. IEEE Transactions on Power "
        "Systems, 1991, 6(2), 813–820"
    ),
    "sekretarev": Phrase(
        "Sekretarev, Yu. A., Levin, V. M. Risk-based models of equipment repair management in power supply "
        "systems with a single consumer. Journal of Siberian Federal University. Engineering and "
        "Technologies, 2021, 14(1) (in Russian)"
    ),
    "rokotyan": Phrase("Rokotyan, S. S., Shapiro, I. M. (eds). Handbook of Power System Design. 1985 (in Russian)"),
    "gost-14209": Phrase("GOST 14209-85. General-purpose oil-immersed power transformers. Permissible loads"),
    "iec-60076-7": Phrase("IEC 60076-7. Loading guide for oil-immersed power transformers"),
}

_GUIDE_TABLE = "Course project guide, table A."
_WORK_NAMED = {"Janssen": "janssen", "Allan": "allan", "Savina": "savina"}
"""By the word that names it in the catalogue's English sources."""


def reference(work: str, place: str = "") -> str:
    """A citation with its brackets: [1], or [1, table A.3]."""
    return f"[{cite(work)}, {place}]" if place else f"[{cite(work)}]"


def guide(place: str = "") -> str:
    """The Guide's citation."""
    return reference("guide", place)


def reference_list(keys: Iterable[str]) -> Listing:
    """The keys are in the order of first citation."""
    return Listing([f"{str(WORKS[key]).rstrip('.')}." for key in keys], is_numbered=True)


def source_of(entry: Entry) -> str:
    """Where a catalogue entry's figures come from, as a table's cell gives it. It is empty for a mere assumption."""
    english = entry.sources["en"]
    if english == "Assumption":
        return ""
    if english.startswith(_GUIDE_TABLE):
        return guide(tr("table A.{number}", number=english.removeprefix(_GUIDE_TABLE)))
    found = [reference(work) for word, work in _WORK_NAMED.items() if word in english]
    if "Kirilin" in english:
        found.append(tr("Kirilin and Medvedeva, 2024"))
    return "; ".join(found) or entry.source
