"""Checks on a PDF file itself."""

from collections import defaultdict

import pdfplumber

MM = 72 / 25.4


def text_of(path):
    with pdfplumber.open(path) as pdf:
        return "\n".join(
            " ".join(word["text"] for word in page.extract_words(use_text_flow=True)) for page in pdf.pages
        )


def assert_fit_to_hand_in(path, size=(841, 594)):
    """The page size, and text that is inside the frame, has its glyphs, and does not overlap."""
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            assert (round(page.width / MM), round(page.height / MM)) == size
            cells = defaultdict(list)
            for char in page.chars:
                assert char["text"] not in ("\0", "\ufffd") and not char["text"].startswith("(cid")
                assert "+" in char["fontname"], "the font is not embedded"
                if char["text"].isspace():
                    continue
                left, top, right, bottom = (char[side] / MM for side in ("x0", "top", "x1", "bottom"))
                in_margin_box, under_frame = 7.5 < left < right < 14, top > size[1] - 5.5 and left > size[0] - 130
                inside = left > 20 and right < size[0] - 5 and top > 5 and bottom < size[1] - 5
                assert inside or in_margin_box or under_frame, (page.page_number, char["text"], left, top)
                dx, dy = (right - left) * 0.2, (bottom - top) * 0.2
                core = (left + dx, top + dy, right - dx, bottom - dy)
                for cell in {(int(x // 5), int(y // 5)) for x in core[::2] for y in core[1::2]}:
                    for other, text in cells[cell]:
                        apart = core[0] > other[2] or other[0] > core[2] or core[1] > other[3] or other[1] > core[3]
                        assert apart, f"page {page.page_number}: {char['text']} over {text} at {left:.0f}, {top:.0f}"
                    cells[cell].append((core, char["text"]))
        return len(pdf.pages)
