"""The program's entry. It imports the rest only when Ctrl+C can be met without a traceback."""

import sys
from collections.abc import Sequence

from reldesk.cli import interruption


def main(argv: Sequence[str] | None = None) -> int:
    """With no ``argv`` this is the whole process, and takes charge of its signals. Returns the exit status."""
    try:
        status = _as_process() if argv is None else _run(argv)
    except KeyboardInterrupt:
        status = interruption.INTERRUPTED
    except Exception:
        # A library that is interrupted, above all in its import, may raise an error of its own.
        if not interruption.is_asked():
            raise
        status = interruption.INTERRUPTED

    if status == interruption.INTERRUPTED or interruption.is_asked():
        interruption.announce()
        return interruption.INTERRUPTED
    return status


def _as_process() -> int:
    try:
        interruption.listen()
        from reldesk import cores
        from reldesk.cli.memory import spare_address_space

        spare_address_space()
        if sys.argv[1:] == [cores.HELPER_FLAG]:
            return cores.serve()
        cores.allow_helpers()
        return _run(sys.argv[1:])
    finally:
        interruption.stop_listening()


def _run(words: Sequence[str]) -> int:
    from reldesk.cli import commands

    return commands.run(list(words))
