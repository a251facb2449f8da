"""Checks for an adapter or an algorithm of your own. Each raises `BrokenInvariant`, or returns nothing."""

from graphiter.testing.adapters import check_adapter
from graphiter.testing.algorithms import check_algorithm
from graphiter.testing.invariants import BrokenInvariant

__all__ = ["BrokenInvariant", "check_adapter", "check_algorithm"]
