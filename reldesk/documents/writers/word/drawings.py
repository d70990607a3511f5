"""Word's XML for pictures and rectangles. Each has a number that is unique in the document."""

import io
from typing import Any

from docx.shared import Mm

from reldesk.drawing.shapes import THICK, Box

_SHAPES = "http://schemas.microsoft.com/office/word/2010/wordprocessingShape"
_COMPATIBILITY = "http://schemas.openxmlformats.org/markup-compatibility/2006"
_NO_LINE = "<a:ln><a:noFill/></a:ln>"
RULED = f'<a:noFill/><a:ln w="{Mm(THICK)}"><a:solidFill><a:srgbClr val="000000"/></a:solidFill></a:ln>'
WHITE = f'<a:solidFill><a:srgbClr val="FFFFFF"/></a:solidFill>{_NO_LINE}'


def _geometry(size: str) -> str:
    return f'<a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'


def _size(box: Box) -> str:
    return f'cx="{Mm(box.width)}" cy="{Mm(box.height)}"'


def _picture(part: Any, png: bytes, size: str, number: int) -> str:
    link, _ = part.get_or_add_image(io.BytesIO(png))
    return (
        f'<wp:docPr id="{number}" name="Picture {number}"/><a:graphic>'
        '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>'
        f'<pic:nvPicPr><pic:cNvPr id="0" name="{number}.png"/><pic:cNvPicPr/></pic:nvPicPr>'
        f'<pic:blipFill><a:blip r:embed="{link}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f"<pic:spPr>{_geometry(size)}</pic:spPr></pic:pic></a:graphicData></a:graphic>"
    )


def _anchored(graphic: str, box: Box, number: int, *, covers: bool = False) -> str:
    """On the page, behind the text. One that covers the text moves with its paragraph."""
    return (
        f'<w:drawing><wp:anchor behindDoc="{0 if covers else 1}" simplePos="0" relativeHeight="{number}" locked="0"'
        ' layoutInCell="0" allowOverlap="1"><wp:simplePos x="0" y="0"/>'
        f'<wp:positionH relativeFrom="page"><wp:posOffset>{Mm(box.left)}</wp:posOffset></wp:positionH>'
        f'<wp:positionV relativeFrom="{"paragraph" if covers else "page"}">'
        f"<wp:posOffset>{Mm(box.top)}</wp:posOffset></wp:positionV>"
        f"<wp:extent {_size(box)}/><wp:wrapNone/>{graphic}</wp:anchor></w:drawing>"
    )


def picture_xml(part: Any, png: bytes, width_mm: float, height_mm: float, number: int) -> str:
    """In the line."""
    size = _size(Box(0, 0, width_mm, height_mm))
    graphic = _picture(part, png, size, number)
    return f"<w:r><w:drawing><wp:inline><wp:extent {size}/>{graphic}</wp:inline></w:drawing></w:r>"


def background_xml(part: Any, png: bytes, box: Box, number: int) -> str:
    return f"<w:r>{_anchored(_picture(part, png, _size(box), number), box, number)}</w:r>"


def box_xml(box: Box, paint: str, number: int) -> str:
    """A white rectangle covers the text."""
    graphic = (
        f'<wp:docPr id="{number}" name="Box {number}"/><a:graphic><a:graphicData uri="{_SHAPES}"><wps:wsp>'
        f"<wps:cNvSpPr/><wps:spPr>{_geometry(_size(box))}{paint}</wps:spPr><wps:bodyPr/></wps:wsp>"
        "</a:graphicData></a:graphic>"
    )
    return (
        f'<w:r><mc:AlternateContent xmlns:mc="{_COMPATIBILITY}" xmlns:wps="{_SHAPES}"><mc:Choice Requires="wps">'
        f"{_anchored(graphic, box, number, covers=paint == WHITE)}</mc:Choice></mc:AlternateContent></w:r>"
    )
