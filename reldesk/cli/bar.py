"""The progress bar of a command on a terminal."""

import contextlib
import itertools
import os
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any, TextIO, cast

from reldesk.cli import interruption
from reldesk.i18n import tr
from reldesk.progress import Progress, check_memory

_DELAY_S = 1.5
"""With the program's start, this makes about two seconds."""
_FRAME_S = 0.15
_SPINNER = "|/-\\"
_ECHO = "^C"
"""What the terminal puts after the bar on Ctrl+C. Room is left for it, or the line would wrap."""
_USUAL_COLUMNS = 80
_MOST_COLUMNS = 100


class _Bar:
    """The last line of the terminal. A thread of its own draws it, so it moves even while the job reports nothing."""

    def __init__(self, terminal: TextIO) -> None:
        self.share = 0.0
        self._terminal = terminal
        self._begun = time.monotonic()
        self._ended = threading.Event()
        self._lock = threading.RLock()
        self._width = 0
        """Of the line that is on the screen."""
        self._is_line_open = False
        """Whether the command has printed a part of a line, which the bar would overwrite."""

    def report(self, share: float) -> None:
        _keep_going(share)
        # A stage that is repeated, or that knows no share, must not take the bar back.
        if share > self.share:
            self.share = min(share, 1.0)

    def animate(self) -> None:
        if self._ended.wait(_DELAY_S):
            return
        # The command goes on without its bar if the terminal has gone, or the memory for the library.
        with contextlib.suppress(OSError, ImportError, MemoryError):
            for spoke in itertools.cycle(_SPINNER):
                self._draw(self._line(spoke))
                if self._ended.wait(_FRAME_S):
                    return

    def _line(self, spoke: str) -> str:
        from tqdm import tqdm

        columns = os.get_terminal_size(self._terminal.fileno()).columns or _USUAL_COLUMNS
        room = max(1, min(columns, _MOST_COLUMNS) - len(_ECHO) - 1)
        meter = "{percentage:3.0f}% |{bar}| " if self.share else ""
        line: str = tqdm.format_meter(
            self.share,
            total=1,
            elapsed=time.monotonic() - self._begun,
            ncols=room,
            ascii=not self._terminal.encoding.lower().startswith("utf"),
            bar_format=f"{spoke} {tr('Working')} {meter}{{elapsed}}  {tr('Ctrl+C to stop')}",
        )
        return line

    def _draw(self, line: str) -> None:
        with self._lock:
            if self._is_line_open or self._ended.is_set() or interruption.is_asked():
                return
            self._terminal.write("\r" + line.ljust(self._width))
            self._terminal.flush()
            self._width = len(line)

    def _erase(self) -> None:
        if self._width:
            self._terminal.write("\r" + " " * (self._width + len(_ECHO)) + "\r")
            self._terminal.flush()
            self._width = 0

    def print(self, text: str, stream: TextIO) -> int:
        """What the command prints takes the bar's place, and the bar comes back under it."""
        with self._lock:
            self._erase()
            if text and stream.isatty():
                self._is_line_open = not text.endswith("\n")
            return stream.write(text)

    def end(self) -> None:
        self._ended.set()
        with self._lock, contextlib.suppress(OSError):
            self._erase()


class _AboveBar:
    """Stands in for standard output or standard error while there is a bar."""

    def __init__(self, stream: TextIO, bar: _Bar) -> None:
        self._stream = stream
        self._bar = bar

    def write(self, text: str) -> int:
        return self._bar.print(text, self._stream)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def _keep_going(_share: float) -> None:
    """A library may have swallowed the first ``KeyboardInterrupt``, so it is raised again."""
    if interruption.is_asked():
        raise KeyboardInterrupt
    check_memory()


@contextlib.contextmanager
def progress_bar() -> Iterator[Progress]:
    """Gives the callback for a command's work. Nothing is drawn unless standard error is a terminal."""
    if not sys.stderr.isatty():
        yield _keep_going
        return

    bar = _Bar(sys.stderr)
    output = cast(TextIO, _AboveBar(sys.stdout, bar))
    errors = cast(TextIO, _AboveBar(sys.stderr, bar))
    try:
        threading.Thread(target=bar.animate, name="bar", daemon=True).start()
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(errors):
            yield bar.report
    finally:
        bar.end()
