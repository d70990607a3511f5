"""Checks on a PDF file itself."""

import ctypes
import math
from collections import defaultdict

import pypdfium2
from pypdfium2 import raw

MM = 72 / 25.4
_CAPITAL = 0.69
"""In ems; the sans-serif fonts have a little more."""


def text_of(path):
    with pypdfium2.PdfDocument(path) as pdf:
        return "\n".join(" ".join(page.get_textpage().get_text_range().split()) for page in pdf)


def page_sizes(path):
    with pypdfium2.PdfDocument(path) as pdf:
        return [tuple(round(side / MM) for side in page.get_size()) for page in pdf]


def _characters(page):
    """Each with its ink's box in mm from the top left corner, and its em."""
    text, matrix = page.get_textpage(), raw.FS_MATRIX()
    for place in range(text.count_chars()):
        character = chr(raw.FPDFText_GetUnicode(text, place))
        if not character.isspace() and not raw.FPDFText_IsGenerated(text, place):
            left, bottom, right, top = (side / MM for side in text.get_charbox(place))
            raw.FPDFText_GetMatrix(text, place, ctypes.byref(matrix))
            em = raw.FPDFText_GetFontSize(text, place) * math.hypot(matrix.c, matrix.d) / MM
            yield character, (left, page.get_height() / MM - top, right, page.get_height() / MM - bottom), em


def assert_fit_to_hand_in(path, size=(841, 594), least_letter=0):
    """The page size, and text that is inside the frame, has its glyphs, and does not overlap."""
    assert set(page_sizes(path)) == {size}
    content = path.read_bytes()
    assert content.count(b"/FontFile2") == content.count(b"/BaseFont"), "a font is not embedded"
    with pypdfium2.PdfDocument(path) as pdf:
        for number, page in enumerate(pdf, 1):
            cells = defaultdict(list)
            for character, (left, top, right, bottom), em in _characters(page):
                assert character not in "\0\ufffd\ue000\ue001", (
                    f"page {number}: a missing glyph at {left:.0f}, {top:.0f}"
                )
                in_margin_box, under_frame = 7.5 < left < right < 14, top > size[1] - 5.5 and left > size[0] - 130
                inside = left > 20 and right < size[0] - 5 and top > 5 and bottom < size[1] - 5
                assert inside or in_margin_box or under_frame, (number, character, left, top)
                in_stamp = (left > size[0] - 190 and top > size[1] - 60) or bottom < 19
                # An index or an exponent is 0.72 of its letter.
                assert in_stamp or em * _CAPITAL >= 0.69 * least_letter, (number, character, em)
                dx, dy = (right - left) * 0.25, (bottom - top) * 0.1
                core = (left + dx, top + dy, right - dx, bottom - dy)
                for cell in {(int(x // 5), int(y // 5)) for x in core[::2] for y in core[1::2]}:
                    for other, text in cells[cell]:
                        apart = core[0] > other[2] or other[0] > core[2] or core[1] > other[3] or other[1] > core[3]
                        assert apart, f"page {number}: {character} over {text} at {left:.0f}, {top:.0f}"
                    cells[cell].append((core, character))
        return len(pdf)
