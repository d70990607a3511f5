"""The commands that edit the diagram, with their titles and keys."""

from functools import partial

from reldesk.gui.canvas.editor import Editor
from reldesk.gui.canvas.view import Canvas
from reldesk.gui.widgets.actions import Commands
from reldesk.i18n import tr

NEED_A_SELECTION = ("cut", "copy", "duplicate", "delete", "flip", "flip_over", "select_bay", "select_substation")

# Where the commands stand. A bar is a separator.
ON_TOOLBAR = "point wire | turn flip mirror delete"
IN_MENU = "point wire | select_bay select_substation | turn flip flip_over mirror | renumber lay_out"
IN_CONTEXT_MENU = "select_bay select_substation | turn flip flip_over mirror | cut copy paste duplicate delete"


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
