"""The commands that edit the diagram, with their titles and keys."""

from functools import partial

from PySide6.QtGui import QCursor
from PySide6.QtWidgets import QMenu

from reldesk.editing.aligning import ACROSS, DOWN
from reldesk.gui.canvas.editor import Editor
from reldesk.gui.canvas.view import Canvas
from reldesk.gui.widgets.actions import Commands
from reldesk.i18n import tr

# Where the commands stand. A bar is a separator.
ON_TOOLBAR = "point wire | turn flip mirror tidy align delete"
IN_MENU = "point wire | select_bay select_substation | turn flip flip_over mirror | tidy align | renumber lay_out"
IN_CONTEXT_MENU = (
    "select_bay select_substation | turn flip flip_over mirror | tidy align | cut copy paste duplicate delete"
)
_IN_ALIGN_MENU = (
    "align_left align_axes align_right | align_top align_middles align_bottom | distribute_across distribute_down"
)

NEED_A_SELECTION = (
    *("cut", "copy", "duplicate", "delete", "flip", "flip_over", "select_bay", "select_substation", "tidy", "align"),
    *(name for name in _IN_ALIGN_MENU.split() if name != "|"),
)


def add_drawing_commands(commands: Commands, canvas: Canvas, editor: Editor) -> None:
    commands.add("renumber", tr("Renumber"), editor.renumber)
    commands.add("lay_out", tr("Lay out automatically"), editor.lay_out)

    # These keys work only on the canvas: in a field or a table they have their usual meaning.
    add_on_canvas = partial(commands.add, within=canvas)
    add_on_canvas("point", tr("Select"), editor.point)
    add_on_canvas("cut", tr("Cut"), editor.cut, "Ctrl+X")
    add_on_canvas("copy", tr("Copy"), editor.copy, "Ctrl+C")
    add_on_canvas("paste", tr("Paste"), editor.paste, "Ctrl+V")
    add_on_canvas("duplicate", tr("Duplicate"), editor.duplicate, "Ctrl+D")
    add_on_canvas("delete", tr("Delete"), editor.delete, "Del")
    add_on_canvas("select_all", tr("Select all"), editor.select_all, "Ctrl+A")

    # A single letter comes with the letter on the same key of the Russian layout.
    add_on_canvas("wire", tr("Wire"), editor.wire, "W Ц")
    add_on_canvas("turn", tr("Turn"), editor.turn, "R К")
    add_on_canvas("flip", tr("Swap ends"), editor.flip, "X Ч")
    add_on_canvas("mirror", tr("Add a mirror image"), editor.mirror, "M Ь")
    add_on_canvas("flip_over", tr("Flip left to right"), editor.flip_over, "Shift+M Shift+Ь")
    add_on_canvas("select_bay", tr("Select the bay"), editor.select_bay, "B И")
    add_on_canvas("select_substation", tr("Select the substation"), editor.select_substation, "S Ы")
    add_on_canvas("tidy", tr("Tidy the selection"), editor.tidy, "T Е")
    _add_aligning_commands(commands, canvas, editor)


def _add_aligning_commands(commands: Commands, canvas: Canvas, editor: Editor) -> None:
    """They stand in a menu of their own, under the one command ``align``."""
    titles = {
        "left": tr("Align left edges"),
        "axes": tr("Align on one axis"),
        "right": tr("Align right edges"),
        "top": tr("Align top edges"),
        "middles": tr("Align on one level"),
        "bottom": tr("Align bottom edges"),
    }
    for side, title in titles.items():
        commands.add(f"align_{side}", title, partial(editor.align, side))
    commands.add("distribute_across", tr("Distribute across"), partial(editor.distribute, ACROSS))
    commands.add("distribute_down", tr("Distribute down"), partial(editor.distribute, DOWN))

    menu = QMenu(canvas)
    commands.fill(menu, _IN_ALIGN_MENU)
    commands.add("align", tr("Align"), lambda: menu.popup(QCursor.pos()))
    commands["align"].setMenu(menu)
