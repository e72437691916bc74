"""Codebooks, with their encoder and their decoder."""

import json
import os
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import Cluster, Letters, Reads
from ._channel import Channel
from ._keys import Path, encoded
from ._notes import refusal

_SIGNS = {"binary": "01", "dna": "ACGT"}


class Codebook:
    """A time-varying block code: `order` constituents, each of `q` words of `n` letters.

    `Codebook.load` reads one. `Codebook(words)` takes one constituent or a list of them, whose words
    are strings or rows of numbers in `alphabet`. Its other keys are those of a codebook's file, such
    as `name`, `sequence`, `watermark` and `seed`.
    """

    def __init__(self, words: Reads, alphabet: Literal["binary", "dna"] = "binary", **keys: object) -> None:
        def spelt(word: object) -> str:
            if isinstance(word, str):
                return word
            letters = _arrays.row("a word", word, np.uint8)
            signs = _SIGNS.get(alphabet, "")
            if letters.max(initial=0) >= len(signs):
                raise refusal(
                    f"{letters.max(initial=0)} is no {alphabet} letter", "for 0 to 3, give alphabet='dna'"
                )
            return "".join(signs[letter] for letter in letters)

        constituents = _arrays.items(words) if _arrays.depth(words) > 2 else [words]
        keys["constituents"] = [[spelt(word) for word in _arrays.items(one)] for one in constituents]
        document = ", ".join(f"{json.dumps(key)}: {value}" for key, value in encoded(keys))
        self._core = _core.Codebook.from_json(f"{{{document}}}")
        #: The name or the path that it was loaded from, if that gives it as it is.
        self.source: str | None = None

    @classmethod
    def load(cls, source: Path, **keys: object) -> "Codebook":
        """Load a built-in name, a construction such as `sparse:7,8`, or a file in any readable format.

        The keys are `column`, `section`, `one_list`, `n`, `sequence` and `watermark`.
        """
        name = os.fspath(source)
        return cls._of(_core.Codebook.load(name, encoded(keys)), None if keys else name)

    @classmethod
    def _of(cls, core: _core.Codebook, source: str | None) -> "Codebook":
        book = cls.__new__(cls)
        book._core = core
        book.source = source
        return book

    @classmethod
    def _from_json(cls, text: str, source: str | None) -> "Codebook":
        return cls._of(_core.Codebook.from_json(text), source)

    @staticmethod
    def names() -> list[str]:
        """List the built-in codebooks."""
        return _core.names()

    def save(self, path: Path) -> None:
        """Write it in the format that the extension names, such as `.yaml`, `.csv` or `.npy`."""
        self._core.save(path)

    @property
    def name(self) -> str:
        """What results call it."""
        return self._core.name

    @property
    def alphabet(self) -> str:
        """`binary`, or `dna`, whose letters A, C, G and T are 0 to 3."""
        return self._core.alphabet

    @property
    def order(self) -> int:
        """The number of constituents."""
        return self._core.shape[0]

    @property
    def q(self) -> int:
        """The number of symbols."""
        return self._core.shape[1]

    @property
    def n(self) -> int:
        """The letters in a word."""
        return self._core.shape[2]

    @property
    def rate(self) -> float:
        """The bits that each letter carries."""
        return self._core.rate

    @property
    def words(self) -> Letters:
        """A copy of the words, with the shape (order, q, n)."""
        return self._core.letters().reshape(self._core.shape)

    def encode(self, symbols: ArrayLike, *, position: int = 0) -> Letters:
        """Turn a row of symbols into a row of letters, or a batch of rows into a batch.

        `position` is that of each row's first symbol in the code's sequence.
        """
        messages, is_batch = _arrays.rows("symbols", symbols, np.uint16)
        frames = self._core.encode(messages, _arrays.count("position", position))
        return _arrays.stacked(frames, is_batch, np.uint8)

    def posteriors(
        self,
        received: Reads,
        channel: Channel,
        symbols: int | None = None,
        *,
        priors: ArrayLike | None = None,
        extrinsic: bool = False,
        position: int = 0,
    ) -> NDArray[np.float32]:
        """Give the probability of each value of each symbol, with the shape (symbols, q).

        `received` is one read or a `Cluster` of them. A list of those is a batch, which runs on all
        cores and gives the shape (frames, symbols, q). In a DNA read, N or 4 is an unknown letter.

        `priors` has one of those shapes, and its rows need not sum to 1. It makes `symbols` needless.
        With `extrinsic`, each symbol's own prior is left out, which is what an outer decoder wants.
        """
        is_batch = _arrays.depth(received) > 1 and not isinstance(received, Cluster)
        clusters = [
            _arrays.cluster(one, self.alphabet)
            for one in (_arrays.items(received) if is_batch else [received])
        ]
        tables: list[Any] = [None] * len(clusters)
        if priors is not None:
            given, is_each = _arrays.tables("priors", priors)
            tables = given if is_each else given * len(clusters)
            if len(tables) != len(clusters):
                cause = f"there are {len(tables)} tables of priors for {len(clusters)} frame(s)"
                raise refusal(cause, "give one table, or one for each frame")
            symbols = len(given[0]) if symbols is None and given else symbols
        if symbols is None:
            raise refusal("the length of the message is not given", "add symbols=N")
        entries = self._core.posteriors(
            list(zip(clusters, tables, strict=True)),
            _arrays.instance("channel", channel, Channel)._core,
            _arrays.count("symbols", symbols),
            _arrays.count("position", position),
            bool(extrinsic),
        )
        return entries.reshape((len(clusters), symbols, self.q) if is_batch else (symbols, self.q))

    def __reduce__(self) -> tuple[Any, ...]:
        return self._from_json, (self._core.to_json(), self.source)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Codebook) and self._core.to_json() == other._core.to_json()

    def __hash__(self) -> int:
        return hash((self.name, self._core.shape))

    def __repr__(self) -> str:
        return f"<Codebook {self.name}: ({self.n},{self.q},{self.order}), {self.alphabet}>"


def as_codebook(code: "Codebook | Path") -> Codebook:
    """Take a codebook, or load one by its name or path."""
    if isinstance(code, str | os.PathLike):
        return Codebook.load(code)
    return _arrays.instance("the code", code, Codebook)
