"""An equation as Office Math, which Word and LibreOffice can edit."""

import re
from typing import NamedTuple

from reldesk.documents.layout.note_format import FORMULA_PT, capitals_mm
from reldesk.documents.writers.word.markup import LOWERED, literal, slanted_pieces
from reldesk.drawing.fonts import SERIF, text_width
from reldesk.drawing.mathematics import line_spans, sides_of
from reldesk.formulas import Expr, Var
from reldesk.i18n import SUPERSCRIPTS
from reldesk.richtext import italic

_POWER_OF_TEN = re.compile(f"(.*?·)10([{SUPERSCRIPTS}]+)(.*)")
_SIZE = capitals_mm(FORMULA_PT) * 1.08
"""Widths are estimates, and Word's own spacing is wider than ours."""
_TIMES = '<w:rPr><w:rFonts w:ascii="Times New Roman" w:hAnsi="Times New Roman"/></w:rPr>'
_MATHS = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'


class _Term(NamedTuple):
    """A piece of an equation, with its width in mm."""

    xml: str
    width: float
    sign: str = ""


def _upright(text: str) -> str:
    """It is marked as plain text, or LibreOffice would read users' labels as its own commands."""
    return f'<m:r><m:rPr><m:nor/></m:rPr>{_TIMES}<m:t xml:space="preserve">{literal(text)}</m:t></m:r>' if text else ""


def _letters(text: str) -> str:
    """Latin letters are italic, each in a run of its own so that they spell no command."""
    runs = []
    for piece, is_italic in slanted_pieces(italic(text)):
        if is_italic:
            runs += [f"<m:r>{_MATHS}<m:t>{letter}</m:t></m:r>" for letter in piece]
        else:
            runs.append(_upright(piece))
    return "".join(runs)


def _raised(base: str, power: str) -> str:
    return f"<m:sSup><m:e>{base}</m:e><m:sup>{power}</m:sup></m:sSup>"


def _figure(text: str) -> _Term:
    # A whole number is no plain text, so that LibreOffice centres it in a fraction.
    xml = f"<m:r>{_MATHS}<m:t>{text}</m:t></m:r>" if text.isdecimal() else _upright(text)
    if found := _POWER_OF_TEN.fullmatch(text):
        xml = _upright(found[1]) + _raised(_upright("10"), _upright(found[2].translate(LOWERED))) + _upright(found[3])
    return _Term(xml, text_width(text, _SIZE, SERIF))


def _symbol(var: Var) -> _Term:
    xml = _letters(var.letter)
    if var.index:
        xml = f"<m:sSub><m:e>{xml}</m:e><m:sub>{_letters(var.index)}</m:sub></m:sSub>"
    return _Term(xml, text_width(var.symbol, _SIZE, SERIF) + 0.5)


def _sign(sign: str) -> _Term:
    figure = _figure(sign if sign == "·" else f" {sign} ")
    return _Term(figure.xml, figure.width + 0.6, sign)


def _joined(terms: list[_Term]) -> _Term:
    return _Term("".join(term.xml for term in terms), sum(term.width for term in terms))


def _bracketed(inner: _Term) -> _Term:
    return _Term(f"<m:d><m:e>{inner.xml}</m:e></m:d>", inner.width + 4)


def _terms(expr: Expr, digits: int | None, room: float) -> list[_Term]:
    """What is too wide for a line is left open, so that it can be broken."""
    if not expr.arguments:
        return [_symbol(expr) if isinstance(expr, Var) and digits is None else _figure(expr.text(digits))]
    operation = expr.operation
    parts = [_terms(argument, digits, room) for argument in expr.arguments]
    whole = [_joined(part) for part in parts]
    first = whole[0]
    widest = max(term.width for term in whole)
    if operation == "/" and widest < room:
        return [_Term(f"<m:f><m:num>{first.xml}</m:num><m:den>{whole[1].xml}</m:den></m:f>", widest + 2)]
    if operation == "√":
        root = f'<m:rad><m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/><m:e>{first.xml}</m:e></m:rad>'
        return [_Term(root, first.width + 4)]
    if operation == "exp":
        return [_Term(_raised(_letters("e"), first.xml), 2 + 0.75 * first.width)]
    if operation == "^":
        base = _bracketed(first) if expr.needs_brackets(0, digits) else first
        return [_Term(_raised(base.xml, whole[1].xml), base.width + 0.75 * whole[1].width)]
    if operation not in ("+", "−", "·", "/", "neg"):
        arguments = [term for argument in whole for term in (_figure("; "), argument)][1:]
        return [_joined([_figure(operation), _bracketed(_joined(arguments))])]

    found = []
    for place, part in enumerate(parts):
        if expr.needs_brackets(place, digits):
            is_short = whole[place].width < room / 2
            part = [_bracketed(whole[place])] if is_short else [_figure("("), *part, _figure(")")]
        found += [_sign(operation), *part]
    return [_figure("−"), *found[1:]] if operation == "neg" else found[1:]


def equation_xml(var: Var, width_mm: float, mark: str, *, in_letters: bool = False) -> list[str]:
    """One equation for each line: LibreOffice does not break them itself."""
    terms = [_symbol(var)]
    for expr, digits in sides_of(var, in_letters):
        terms += [_sign("="), *_terms(expr, digits, width_mm - 15)]
    if not in_letters or len(terms) == 1:
        terms += [_sign("="), _figure(var.result)]
    terms.append(_figure(mark))
    spans = line_spans([term.width for term in terms], [term.sign for term in terms], width_mm - 6)
    return [f"<m:oMathPara><m:oMath>{_joined(terms[span]).xml}</m:oMath></m:oMathPara>" for span in spans]
