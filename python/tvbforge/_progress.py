"""Showing how far a run is."""

import sys
import time
from collections.abc import Callable
from typing import TypeAlias

#: Hears the stage of a run, the share of it that is done, and a detail.
Listener: TypeAlias = Callable[[str, float, str], object]

_INTERVAL = 0.2
_WIDTH = 100


def in_notebook() -> bool:
    """Tell whether results will be shown as pages."""
    return "ipykernel" in sys.modules


class ProgressLine:
    """One line on standard error that is written over, and cleared at the end."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _INTERVAL
        self._shown = 0

    def __call__(self, stage: str, fraction: float, detail: str) -> None:
        """Show the line, unless it was shown a moment ago."""
        if time.monotonic() >= self._due:
            self._due = time.monotonic() + _INTERVAL
            self._write(f"{stage}: {fraction:.0%} {detail}"[:_WIDTH])

    def clear(self) -> None:
        """Take the line off the screen."""
        if self._shown:
            self._write("")
            print(end="\r", file=sys.stderr, flush=True)

    def _write(self, line: str) -> None:
        print(f"\r{line:{max(self._shown, 1)}}", end="", file=sys.stderr, flush=True)
        self._shown = len(line)


def listener(progress: bool | Listener | None) -> Listener | None:
    """Choose who hears of the progress. By default that is a line, in a terminal or a notebook."""
    if callable(progress):
        return progress
    if progress is None:
        progress = in_notebook() or (sys.stderr is not None and sys.stderr.isatty())
    return ProgressLine() if progress else None
