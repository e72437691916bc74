"""Remarks and refusals."""

import warnings


class Note(UserWarning):
    """A remark of the library: what it assumed of a file, or what could mislead in a result."""


def tell(note: str) -> None:
    """Pass on a remark."""
    warnings.warn(note.removeprefix("warning: "), Note, stacklevel=3)


def refusal(cause: str, fix: str) -> ValueError:
    """Make the error for bad input, in the library's manner."""
    return ValueError(f"{cause}\n  fix: {fix}")
