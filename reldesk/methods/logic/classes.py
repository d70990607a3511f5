"""Classes of cut sets. A class's code has a letter for each member, as listed in ``_MEMBERS``."""

from reldesk.i18n import Phrase, tr

_MEMBERS = {
    "S": Phrase("fault"),
    "R": Phrase("repair"),
    "P": Phrase("planned outage"),
    "Q": Phrase("stuck device"),
    "A": Phrase("failed transfer"),
}
NUMBERS = {"SQ": 16, "SQQ": 17, "SRQ": 18, "SPQ": 18, "SSQ": 19}
"""The numbers by which the classes with a stuck breaker are known."""


def interruption_of(code: str) -> str:
    """The kind of interruption that cut sets of this class give."""
    if "S" in code:
        # Switching isolates the fault, and that ends the interruption.
        return "short"
    if code == "P":
        return "planned"
    return "long"


def interruption_title(code: str) -> str:
    return {"short": tr("short"), "long": tr("long"), "planned": tr("planned")}[interruption_of(code)]


def class_title(code: str) -> str:
    title = " + ".join(str(_MEMBERS[letter]) for letter in code)
    if code in NUMBERS:
        return tr("{title} (class {number})", title=title, number=NUMBERS[code])
    return title


def member_title(letter: str, label: str) -> str:
    """A member of a cut set. A fault is shown by its element's label alone."""
    return {
        "S": label,
        "R": tr("{id} (repair)", id=label),
        "P": tr("{id} (planned)", id=label),
        "Q": tr("{id} (stuck)", id=label),
        "A": tr("{id} (no transfer)", id=label),
    }[letter]
