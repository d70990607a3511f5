"""Spares a large scheme most of the garbage collector's passes.

Python looks for cycles after every few hundred new objects, and now and then goes through all that it has. Reading or
calculating a scheme makes many thousands that are all still in use, so these passes take time and find nothing.
"""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_NEW_OBJECTS_BETWEEN_PASSES = 100_000
_in_use = threading.Lock()


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """The setting is the whole process's, so only the first to come changes it, and puts it back.

    A program that has switched the collector off, as the window has, is left alone.
    """
    usual = gc.get_threshold()
    is_frequent = gc.isenabled() and 0 < usual[0] < _NEW_OBJECTS_BETWEEN_PASSES
    if not (is_frequent and _in_use.acquire(blocking=False)):
        yield
        return
    try:
        gc.set_threshold(_NEW_OBJECTS_BETWEEN_PASSES)
        yield
    finally:
        gc.set_threshold(*usual)
        _in_use.release()
