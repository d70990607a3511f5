"""Ctrl+C. This module is in place before the rest of the program is imported, so it imports next to nothing."""

import os
import signal
import sys
import threading
import time

INTERRUPTED = 130
"""The shell's exit status for Ctrl+C."""
_GRACE_S = 1.5
"""How long the command has to stop by itself."""

_asked = threading.Event()
_unannounced = threading.Lock()


def is_asked() -> bool:
    return _asked.is_set()


def listen() -> None:
    """The first Ctrl+C raises ``KeyboardInterrupt``. Further ones are ignored, and so cannot break the clearing up."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return  # a shell starts a job in the background with Ctrl+C ignored
    signal.signal(signal.SIGINT, _interrupt)
    if sys.platform != "win32":
        reading, writing = os.pipe()
        os.set_blocking(writing, False)
        signal.set_wakeup_fd(writing)
        threading.Thread(target=_stop_by_force, args=(reading,), name="interruption", daemon=True).start()


def stop_listening() -> None:
    """The command is over, and Ctrl+C would only put a traceback into the interpreter's exit."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _interrupt(_signal: int, _frame: object) -> None:
    if not is_asked():
        _asked.set()
        # An exception inside a destructor cannot be raised, and would be printed with its traceback.
        sys.unraisablehook = lambda _unraisable: None
        raise KeyboardInterrupt


def _stop_by_force(signals: int) -> None:
    """Python takes no signal during one long call into a compiled library. This thread hears of it at once."""
    while os.read(signals, 1)[0] != signal.SIGINT:
        pass
    time.sleep(_GRACE_S)
    try:
        from reldesk.files import remove_unfinished

        _asked.set()
        remove_unfinished()
        announce()
    finally:
        os._exit(INTERRUPTED)


def announce() -> None:
    """Says that the command has been stopped. The language may not have been read yet."""
    from reldesk.cli.usage import speak
    from reldesk.i18n import tr

    if is_asked():
        if not _unannounced.acquire(blocking=False):
            return
        speak(sys.argv[1:])
    if sys.stderr:
        over_the_echo = "\r" if sys.stderr.isatty() else ""
        print(f"{over_the_echo}reldesk: {tr('interrupted')}", file=sys.stderr, flush=True)
