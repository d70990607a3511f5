"""Paints a page as SVG."""

from html import escape

from reldesk.drawing.fonts import runs, text_width
from reldesk.drawing.shapes import Circle, Page, Path, Text


def svg_bytes(page: Page) -> bytes:
    size = f'width="{page.width:.2f}mm" height="{page.height:.2f}mm" viewBox="0 0 {page.width:.2f} {page.height:.2f}"'
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} xml:space="preserve"',
        ' stroke-linecap="round" stroke-linejoin="round">',
        '<rect width="100%" height="100%" fill="#ffffff"/>',
        *(_text(shape) if isinstance(shape, Text) else _outline(shape) for shape in page.shapes),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _outline(shape: Path | Circle) -> str:
    paint = f'stroke="{shape.colour}" stroke-width="{shape.width:.3f}" fill="{shape.fill or "none"}"'
    if isinstance(shape, Circle):
        return f'<circle cx="{shape.x:.2f}" cy="{shape.y:.2f}" r="{shape.radius:.2f}" {paint}/>'
    points = " ".join(f"{x:.2f},{y:.2f}" for x, y in shape.points)
    return f'<{"polygon" if shape.closed else "polyline"} points="{points}" {paint}/>'


def _text(shape: Text) -> str:
    start = -text_width(shape.text, shape.height, shape.style) * shape.anchor
    spans = "".join(
        f'<tspan x="{start + run.x:.2f}" y="{-run.rise:.2f}" font-size="{run.size:.3f}" '
        f'font-family="{escape(run.face.family)}, Arial, sans-serif">{escape(run.text)}</tspan>'
        for run in runs(shape.text, shape.height, shape.style)
    )
    place = f"translate({shape.x:.2f} {shape.y:.2f}) rotate({90 * shape.turn}) scale({shape.squeeze:.3f} 1)"
    return f'<text transform="{place}" fill="{shape.colour}">{spans}</text>'
