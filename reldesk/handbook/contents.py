"""Every calculator, in the book's order."""

from reldesk.handbook import damage, element, insulation, laws, networks, operators, redundancy, switchgear
from reldesk.handbook.calculator import Calculator
from reldesk.i18n import Phrase
from reldesk.model.problems import refusal, with_nearest

CHAPTERS = [
    (title, [member for member in vars(module).values() if isinstance(member, Calculator)])
    for title, module in (
        (Phrase("One element"), element),
        (Phrase("Failure laws and flows"), laws),
        (Phrase("Life of insulation"), insulation),
        (Phrase("Redundancy"), redundancy),
        (Phrase("Switchgear and protection"), switchgear),
        (Phrase("Distribution networks"), networks),
        (Phrase("Operators"), operators),
        (Phrase("Damage"), damage),
    )
]
CALCULATORS = {member.name: member for _, chapter in CHAPTERS for member in chapter}


def calculator_named(name: str) -> Calculator:
    if name not in CALCULATORS:
        raise refusal("calculator", with_nearest(Phrase("there is no such calculator"), name, CALCULATORS), name[:40])
    return CALCULATORS[name]
