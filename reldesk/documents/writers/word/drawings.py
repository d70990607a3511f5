"""Word's XML for pictures and text boxes. Each has a number that is unique in the document."""

import io
from typing import Any

from docx.shared import Mm

from reldesk.drawing.shapes import THICK, Box

_SHAPES = "http://schemas.microsoft.com/office/word/2010/wordprocessingShape"
_COMPATIBILITY = "http://schemas.openxmlformats.org/markup-compatibility/2006"
_NO_LINE = "<a:ln><a:noFill/></a:ln>"
RULED = f'<a:noFill/><a:ln w="{Mm(THICK)}"><a:solidFill><a:srgbClr val="000000"/></a:solidFill></a:ln>'
UNRULED = f"<a:noFill/>{_NO_LINE}"
WHITE = f'<a:solidFill><a:srgbClr val="FFFFFF"/></a:solidFill>{_NO_LINE}'


def _geometry(size: str) -> str:
    return f'<a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"><a:avLst/></a:prstGeom>'


def picture_xml(part: Any, png: bytes, width_mm: float, height_mm: float, number: int) -> str:
    size = f'cx="{Mm(width_mm)}" cy="{Mm(height_mm)}"'
    link, _ = part.get_or_add_image(io.BytesIO(png))
    return (
        f'<w:r><w:drawing><wp:inline><wp:extent {size}/><wp:docPr id="{number}" name="Picture {number}"/><a:graphic>'
        '<a:graphicData uri="http://schemas.openxmlformats.org/drawingml/2006/picture"><pic:pic>'
        f'<pic:nvPicPr><pic:cNvPr id="0" name="{number}.png"/><pic:cNvPicPr/></pic:nvPicPr>'
        f'<pic:blipFill><a:blip r:embed="{link}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
        f"<pic:spPr>{_geometry(size)}</pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
    )


def box_xml(box: Box, paint: str, number: int, paragraphs: str = "", *, is_upright: bool = False) -> str:
    """A rectangle on the page, behind the text. A white one covers the text, and moves with its paragraph."""
    size = f'cx="{Mm(box.width)}" cy="{Mm(box.height)}"'
    covers = paint == WHITE
    text = f"<wps:txbx><w:txbxContent>{paragraphs}</w:txbxContent></wps:txbx>" if paragraphs else ""
    return (
        f'<w:r><mc:AlternateContent xmlns:mc="{_COMPATIBILITY}" xmlns:wps="{_SHAPES}"><mc:Choice Requires="wps">'
        f'<w:drawing><wp:anchor behindDoc="{0 if covers else 1}" simplePos="0" relativeHeight="{number}" locked="0"'
        ' layoutInCell="0" allowOverlap="1"><wp:simplePos x="0" y="0"/>'
        f'<wp:positionH relativeFrom="page"><wp:posOffset>{Mm(box.left)}</wp:posOffset></wp:positionH>'
        f'<wp:positionV relativeFrom="{"paragraph" if covers else "page"}">'
        f"<wp:posOffset>{Mm(box.top)}</wp:posOffset></wp:positionV>"
        f'<wp:extent {size}/><wp:wrapNone/><wp:docPr id="{number}" name="Box {number}"/>'
        f'<a:graphic><a:graphicData uri="{_SHAPES}"><wps:wsp><wps:cNvSpPr/>'
        f"<wps:spPr>{_geometry(size)}{paint}</wps:spPr>{text}"
        f'<wps:bodyPr vert="{"vert270" if is_upright else "horz"}" lIns="0" tIns="0" rIns="0" bIns="0" anchor="ctr">'
        "<a:noAutofit/></wps:bodyPr></wps:wsp></a:graphicData></a:graphic></wp:anchor></w:drawing>"
        "</mc:Choice></mc:AlternateContent></w:r>"
    )
