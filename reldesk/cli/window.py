"""``reldesk [FILE]``: opens the window, or says why it cannot."""

import os
import sys
from argparse import Namespace

from reldesk.cli.output import BAD_INPUT, complain
from reldesk.i18n import tr

_DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_WINDOWS_ERROR_ICON = 0x10


def window(arguments: Namespace) -> int:
    if sys.platform == "linux" and not any(os.environ.get(name) for name in _DISPLAY_VARIABLES):
        complain("reldesk", tr("there is no display for the window; “reldesk calc” and “reldesk export” need none"))
        return BAD_INPUT

    try:
        from reldesk.gui.application import run
    except ImportError as error:
        message = tr("Qt cannot be loaded; the README lists the system libraries that it needs")
        complain("reldesk", message, error)
        # Started from a shortcut, the program has no console to complain on.
        if sys.platform == "win32" and not sys.__stderr__:
            import ctypes

            ctypes.windll.user32.MessageBoxW(None, f"{message}: {error}", "RelDesk", _WINDOWS_ERROR_ICON)
        return BAD_INPUT
    return run(arguments.file, arguments.lang)
