"""Keeps what has been worked out from a scheme's elements, which never change, for whoever asks next.

The check, the calculation, the drawing and every page of the window all need the same voltages, graph and sites.
"""

from collections import deque
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

Elements = TypeVar("Elements")
Answer = TypeVar("Answer")

_SCHEMES_KEPT = 3
"""The scheme before an edit, the one after it, and one that is being calculated meanwhile."""


def remembered(work_out: Callable[[Elements], Answer]) -> Callable[[Elements], Answer]:
    """The answer is shared, so nobody may change it.

    A scheme is known by the identity of its tuple: hashing it, as ``functools.lru_cache`` would, takes about as long
    as most of the answers do. Two threads may both work an answer out, and either one is right.
    """
    latest: deque[tuple[Elements, Answer]] = deque(maxlen=_SCHEMES_KEPT)

    @wraps(work_out)
    def recall(elements: Elements) -> Answer:
        for known, answer in latest.copy():
            if known is elements:
                return answer
        answer = work_out(elements)
        # A script may have given a list, and may change it later.
        if isinstance(elements, tuple):
            latest.append((elements, answer))
        return answer

    return recall
