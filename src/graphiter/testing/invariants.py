"""The error that every check raises."""


class BrokenInvariant(AssertionError):
    """An adapter or an algorithm breaks the invariant whose name is in `invariant`."""

    __module__ = "graphiter.testing"  # as pickles and tracebacks name it

    def __init__(self, message: str, invariant: str = "") -> None:
        super().__init__(message)
        self.invariant = invariant
