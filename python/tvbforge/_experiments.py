"""The experiments of the command line.

Keyword arguments are the keys of the YAML file, and so the flags with `_` for `-`. `channel` may also be
a `Channel`. `progress` is true, false, or a function of the stage, the share done and a detail. Ctrl-C
saves a run that has a folder and raises `KeyboardInterrupt`, and the same call then resumes it.
"""

import os
import pathlib
from collections.abc import Iterable
from typing import TypeAlias

from . import _arrays, _core
from ._channel import Channel
from ._codebook import Codebook, as_codebook
from ._keys import Path, encoded
from ._notes import refusal
from ._progress import Listener, ProgressLine, in_notebook, listener
from ._result import Fit, Result

Code: TypeAlias = Codebook | Path
Progress: TypeAlias = bool | Listener | None


def _run(
    command: str, file: Path | None, codes: Iterable[Code], progress: Progress, keys: dict[str, object]
) -> Result:
    channel = keys.get("channel")
    if isinstance(channel, Channel):
        del keys["channel"]
        if any(keys.get(key) is not None for key in ("p", "pi", "pd", "ps")):
            raise refusal(
                "channel sets all the probabilities, so it cannot stand beside them", "give one or the other"
            )
        keys.update(channel._keys())
    keys.setdefault("shows_page", in_notebook())
    books = [as_codebook(code)._core for code in codes]
    heard = listener(progress)
    try:
        return Result(_core.run(command, file, books, encoded(keys), heard))
    finally:
        if isinstance(heard, ProgressLine):
            heard.clear()


def _listed(codes: tuple[Code | Iterable[Code], ...]) -> list[Code]:
    listed: list[Code] = []
    for code in codes:
        listed += [code] if isinstance(code, Codebook | str | os.PathLike) else _arrays.items(code)
    return listed


def design(file: Path | None = None, *, progress: Progress = None, **keys: object) -> Result:
    """Find the best system for a channel, a `length`, and a `rate` or a `fer`.

    The keys replace those of the design `file`. The result's `code` brings its outer code.
    """
    return _run("design", file, [], progress, keys)


def search(file: Path | None = None, *, progress: Progress = None, **keys: object) -> Result:
    """Search for a code of `n`, `q` and `order`, and validate it.

    The keys replace those of the search `file`. The result's `code` is the winner.
    """
    return _run("search", file, [], progress, keys)


def simulate(code: Code, *, progress: Progress = None, **keys: object) -> Result:
    """Measure the error rates of a code at `p` or another channel, or else along its waterfall."""
    return _run("simulate", None, [code], progress, keys)


def compare(*codes: Code | Iterable[Code], progress: Progress = None, **keys: object) -> Result:
    """Measure codes on the same channel events. The verdict is about the first."""
    return _run("simulate", None, _listed(codes), progress, keys)


def threshold(*codes: Code | Iterable[Code], progress: Progress = None, **keys: object) -> Result:
    """Find the channel at which each code reaches `ser`, `fer` or `rate`."""
    return _run("threshold", None, _listed(codes), progress, keys)


def largest(*, progress: Progress = None, **keys: object) -> Result:
    """Find as many words of length `n` as possible, at a `distance` or for a number of `deletions`."""
    return _run("largest", None, [], progress, keys)


def limit(*, progress: Progress = None, **keys: object) -> Result:
    """Estimate a channel's information rate, and with `length` the best rate of a frame."""
    return _run("limit", None, [], progress, keys)


def fit(
    references: Path, reads: Path, output: Path, *, name: str | None = None, context: int | None = None
) -> Fit:
    """Learn a channel from files of known strands and of their reads, and write it to `output`.

    `context` is the letters that an error depends on; by default it is chosen on held-out strands.
    """
    context = None if context is None else _arrays.count("context", context)
    paths = [os.fspath(path) for path in (references, reads, output)]
    call = f"tvbforge.fit({', '.join(map(repr, paths))}, name={name!r}, context={context})"
    outcome = _core.fit((references, reads), output, name or pathlib.Path(output).stem, context, call)
    return Fit(outcome, Channel.load(output))
