"""Working within a limit on memory, and what to advise when it is not enough."""

import errno
import os
import sys
from argparse import Namespace
from collections.abc import Iterator

from reldesk.i18n import tr

_LOADER_WORDS = ("failed to map segment", "cannot map zero-fill", "Cannot allocate memory", "can't start new thread")
"""How a lack of memory reads when it stops a library from loading, or a thread from starting."""


def spare_address_space() -> None:
    """The linear algebra of NumPy and SciPy reserves a stack and a buffer for each core, and ``ulimit`` counts them."""
    if sys.platform != "win32":
        import resource

        limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
        if any(limit != resource.RLIM_INFINITY for limit in limits):
            os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def is_lack_of_memory(error: Exception) -> bool:
    if isinstance(error, OSError):
        return error.errno == errno.ENOMEM
    if isinstance(error, ImportError | RuntimeError):
        return any(words in str(error) for words in _LOADER_WORDS)
    return isinstance(error, MemoryError)


def advice(arguments: Namespace) -> str:
    """Names only what this command takes, and what can still be reduced."""
    remedies = [*_flags_to_change(arguments), *_input_to_reduce(arguments), tr("close other programs")]
    return tr("the memory has run out. What may help: {remedies}", remedies="; ".join(remedies))


def _flags_to_change(arguments: Namespace) -> Iterator[str]:
    flags = vars(arguments)
    method = flags.get("method", "logic")
    order = flags.get("order", 1)
    if method == "montecarlo" or arguments.command == "methods":
        yield tr("simulate fewer years (--years)")
    if order != 1 and method in ("logic", "states") and flags.get("what") not in ("diagram", "block-diagram"):
        yield tr("lower the order (--order {order})", order=2 if order == "all" else order - 1)
    if flags.get("details"):
        yield tr("leave out --details")
    if method != "logic":
        yield tr("use the logic method (--method logic)")
    if flags.get("budget"):
        yield tr("lower the budget (--budget)")
    if flags.get("what") in ("block-diagram", "fault-tree") and not arguments.target:
        yield tr("export one target at a time (--target)")
    if arguments.command == "export" and arguments.output.lower().endswith(".png"):
        yield tr("write a PDF in place of the PNG")


def _input_to_reduce(arguments: Namespace) -> Iterator[str]:
    match arguments.command:
        case "markov":
            yield tr("name fewer elements")
        case "thermal" | "import":
            yield tr("take a table with fewer rows")
        case "new":
            yield tr("ask for fewer substations (--substations) or feeders (--feeders)")
        case "formula":
            yield tr("give smaller counts or shorter lists")
        case "compare":
            yield tr("compare fewer variants at a time")
        case _:
            yield tr("calculate a part of the scheme at a time")
