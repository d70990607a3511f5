"""An equation as Office Math, which Word and LibreOffice can edit."""

import re

from reldesk.documents.word.markup import LOWERED, literal
from reldesk.drawing.mathematics import equation_pieces, is_italic
from reldesk.formulas import Expr, Var
from reldesk.i18n import SUPERSCRIPTS

_POWER_OF_TEN = re.compile(f"(.*?·)10([{SUPERSCRIPTS}]+)(.*)")


def _run(text: str, *, italic: bool = False) -> str:
    """Upright text is marked as plain, or LibreOffice would read users' labels as its own commands."""
    looks = "" if italic else "<m:rPr><m:nor/></m:rPr>"
    return f'<m:r>{looks}<m:t xml:space="preserve">{literal(text)}</m:t></m:r>' if text else ""


def _raised(base: str, power: str) -> str:
    return f"<m:sSup><m:e>{base}</m:e><m:sup>{power}</m:sup></m:sSup>"


def _figure(text: str) -> str:
    if found := _POWER_OF_TEN.fullmatch(text):
        return _run(found[1]) + _raised(_run("10"), _run(found[2].translate(LOWERED))) + _run(found[3])
    return _run(text)


def _symbol(var: Var) -> str:
    letter = _run(var.letter, italic=len(var.letter) == 1 and is_italic(var.letter))
    return f"<m:sSub><m:e>{letter}</m:e><m:sub>{_run(var.index)}</m:sub></m:sSub>" if var.index else letter


def _sign(text: str) -> str:
    return _run(f" {text} " if text != "·" else text)


def _bracketed(inner: str) -> str:
    return f"<m:d><m:e>{inner}</m:e></m:d>"


def _terms(expr: Expr, digits: int | None, room: float) -> list[tuple[str, float]]:
    """The XML in pieces, each with its width in mm; a sign has none. What is too wide for a line is left open."""
    operation, width = expr.operation, sum(piece.width for piece in equation_pieces(expr, digits, 3.0, 1e9))
    if not expr.arguments:
        return [(_symbol(expr) if isinstance(expr, Var) and digits is None else _figure(expr.text(digits)), width)]
    parts = [_terms(argument, digits, room) for argument in expr.arguments]
    whole = ["".join(xml for xml, _ in part) for part in parts]
    if operation == "/" and width < room:
        return [(f"<m:f><m:num>{whole[0]}</m:num><m:den>{whole[1]}</m:den></m:f>", width)]
    if operation == "√":
        return [(f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{whole[0]}</m:e></m:rad>', width)]
    if operation == "exp":
        return [(_raised(_run("e", italic=True), whole[0]), width)]
    if operation == "^":
        return [(_raised(_bracketed(whole[0]) if expr.needs_brackets(0, digits) else whole[0], whole[1]), width)]
    if operation not in ("+", "−", "·", "/", "neg"):
        return [(_run(operation) + _bracketed(_run("; ").join(whole)), width)]
    found = []
    for place, part in enumerate(parts):
        if expr.needs_brackets(place, digits):
            own = sum(size or 4 for _, size in part)
            part = [(_bracketed(whole[place]), own + 4)] if own < room / 2 else [(_run("("), 2), *part, (_run(")"), 2)]
        found += [(_sign(operation), 0.0), *part]
    return [(_run("−"), 3), *found[1:]] if operation == "neg" else found[1:]


def equation_xml(var: Var, width_mm: float, mark: str) -> list[str]:
    """One equation for each line: LibreOffice does not break them itself."""
    terms = [(_symbol(var), 4 + 1.6 * len(var.index))]
    for expr, digits in var.sides():
        terms += [(_sign("="), 0.0), *_terms(expr, digits, width_mm - 15)]
    terms += [(_sign("="), 0.0), (_figure(var.result) + _run(mark), 2.2 * len(var.result))]
    lines, used = [""], 0.0
    for place, (xml, size) in enumerate(terms):
        ahead = next((end for end in range(place + 1, len(terms)) if not terms[end][1]), len(terms))
        if not size and used + 8 + sum(own for _, own in terms[place:ahead]) > width_mm:
            lines[-1:], used = [lines[-1] + xml, ""], 0.0
        lines[-1] += xml
        used += size or 4
    return [f"<m:oMathPara><m:oMath>{line}</m:oMath></m:oMathPara>" for line in lines]
