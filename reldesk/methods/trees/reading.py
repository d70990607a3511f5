"""Copies a diagram out of the library into a table of nodes."""

import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reldesk.methods.trees.diagrams import Diagram
from reldesk.methods.trees.gates import FALSE, TRUE
from reldesk.methods.trees.library import require_bytes

_MOST_WALKED = 1500
"""Up to so many nodes a walk is quicker than a file."""
_BYTES_A_LISTED_NODE = 120
_BYTES_A_WALKED_NODE = 320
_ROWS_A_READ = 2**18
_TICK = 2048
_ENDS = {"F": FALSE, "E": FALSE, "T": TRUE, "B": TRUE}
"""As the library writes them: false and true, or the empty family and the base."""


def copied(root: Any, ends: Sequence[Any], pivots: Sequence[int], diagram: Diagram, tick: Callable[[], None]) -> int:
    """The place of ``root`` in ``diagram``. ``ends`` are the library's false and true, and ``pivots`` its variables."""
    if root.manager.num_inner_nodes() > _MOST_WALKED:
        # The count needs a table of its own.
        require_bytes(root.manager.num_inner_nodes() * 16)
        node_count = root.node_count()
        if node_count > _MOST_WALKED:
            require_bytes(node_count * _BYTES_A_LISTED_NODE)
            # With no room for a temporary file, the slow way still works.
            with suppress(OSError):
                return _add_layers(_listed(root, tick), pivots, diagram)
            require_bytes(node_count * _BYTES_A_WALKED_NODE)
    return _walked(root, ends, pivots, diagram, tick)


def _walked(root: Any, ends: Sequence[Any], pivots: Sequence[int], diagram: Diagram, tick: Callable[[], None]) -> int:
    place = {ends[FALSE]: FALSE, ends[TRUE]: TRUE}
    stack = [root]
    while stack:
        if stack[-1] in place:
            stack.pop()
            continue
        high, low = stack[-1].cofactors()
        known_low = place.get(low)
        known_high = place.get(high)
        if known_low is None or known_high is None:
            stack += (low, high)
            continue
        node = stack.pop()
        place[node] = diagram.add_node(pivots[node.node_var()], known_low, known_high)
        if len(place) % _TICK == 0:
            tick()
    return place[root]


def _listed(root: Any, tick: Callable[[], None]) -> NDArray[Any]:
    """Rows of the variable, the low and the high branch, lowest variable first. Row k is numbered k + 2.

    The library writes its nodes to a DDDMP file, and numpy reads them, several times faster than Python can walk them.
    """
    with tempfile.TemporaryDirectory(prefix="reldesk-") as folder:
        path = Path(folder, "diagram.dddmp")
        root.manager.export_dddmp(path, [root], ascii=True)
        with path.open(encoding="ascii") as file:
            header = {}
            for line in iter(file.readline, ".nodes\n"):
                if not line:
                    raise OSError("the file is cut short")
                key, *words = line.split()
                header[key] = words
            ends = [_ENDS[file.readline().split()[1]] for _ in (FALSE, TRUE)]
            node_count = int(header[".nnodes"][0]) - len(ends)
            parts = []
            for start in range(0, node_count, _ROWS_A_READ):
                tick()
                row_count = min(_ROWS_A_READ, node_count - start)
                parts.append(np.loadtxt(file, np.int32, comments=None, usecols=(1, 2, 3), max_rows=row_count, ndmin=2))
            if file.readline().strip() != ".end":
                raise OSError("the file is cut short")

    # After its own number, from 1 up, a line has the place of the variable among those in use, high and low.
    rows = np.concatenate(parts)
    renumbered = np.arange(-1, len(rows) + 2, dtype=np.int32)
    renumbered[1:3] = ends
    variables = np.array(header[".ids"], np.int32)
    return np.stack([variables[rows[:, 0]], renumbered[rows[:, 2]], renumbered[rows[:, 1]]], axis=1)


def _add_layers(rows: NDArray[Any], pivots: Sequence[int], diagram: Diagram) -> int:
    places = np.arange(diagram.size - 2, diagram.size + len(rows))
    places[:2] = (FALSE, TRUE)
    variables, lows, highs = rows.T
    starts = np.flatnonzero(np.diff(variables)) + 1
    for start, end in pairwise([0, *starts.tolist(), len(rows)]):
        pivot = pivots[variables[start]]
        if end - start == 1:
            diagram.add_node(pivot, int(places[lows[start]]), int(places[highs[start]]))
        else:
            diagram.add_layer(pivot, places[lows[start:end]], places[highs[start:end]])
    return diagram.size - 1
