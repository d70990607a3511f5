"""The base of a project's parts, and the smallest of them."""

from msgspec import Struct


class Value(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True, gc=False, cache_hash=True):
    """An immutable part of a project. It keeps its hash, as the editor looks up every element after each edit."""


class LoadLevel(Value, frozen=True):
    """A step of the load duration curve: the load as a share of its mean, and the share of the year at it."""

    share: float
    probability: float
