"""Outer codes on their own."""

import os
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._keys import Path, encoded
from ._notes import refusal


class OuterDecision(NamedTuple):
    """What an outer decoder made of a block. For a batch, each field has one more axis in front."""

    message: NDArray[np.uint8]
    #: Whether the decoder takes the message to be right.
    converged: Any
    #: What the code says of each symbol of the codeword, leaving out that symbol's own input.
    extrinsic: NDArray[np.float32]


class OuterCode:
    """An LDPC or a turbo code, from a recipe such as `ldpc:666,333` or from a matrix file.

    A recipe's field is GF(`q`) unless it names one. The keys are `coefficients` and `transpose`.
    """

    def __init__(self, source: Path, q: int = 2, **keys: object) -> None:
        self._request = os.fspath(source), _arrays.count("q", q), encoded(keys)
        self._core = _core.OuterCode.load(*self._request)

    @property
    def length(self) -> int:
        """The symbols in a codeword."""
        return self._core.shape[0]

    @property
    def dimension(self) -> int:
        """The symbols in a message."""
        return self._core.shape[1]

    @property
    def q(self) -> int:
        """The size of the field."""
        return self._core.shape[2]

    def parity_check(self) -> NDArray[np.uint8]:
        """Give the matrix of an LDPC code, with a row for each check."""
        checks = self._core.checks()
        if checks is None:
            raise refusal(f"the {self._core.description} code has no matrix", "use an LDPC code")
        matrix = np.zeros((len(checks), self.length), np.uint8)
        for row, entries in zip(matrix, checks, strict=True):
            for column, value in entries:
                row[column] = value
        return matrix

    def encode(self, message: ArrayLike) -> NDArray[np.uint8]:
        """Turn a message into its codeword, or a batch of messages into a batch."""
        messages, is_batch = _arrays.rows("the message", message, np.uint8)
        return _arrays.stacked(self._core.encode(messages), is_batch, np.uint8)

    def decode(self, probabilities: ArrayLike, iterations: int = 50) -> OuterDecision:
        """Decode a table with the shape (length, q), or a batch of those on all cores."""
        blocks, is_batch = _arrays.tables("probabilities", probabilities)
        decisions, entries = self._core.decode(blocks, _arrays.count("iterations", iterations))
        extrinsic = entries.reshape(len(blocks), self.length, self.q)
        messages = _arrays.stacked([message for message, _ in decisions], is_batch, np.uint8)
        if is_batch:
            return OuterDecision(
                messages, np.array([converged for _, converged in decisions], bool), extrinsic
            )
        return OuterDecision(messages, decisions[0][1], extrinsic[0])

    def __getstate__(self) -> tuple[str, int, list[tuple[str, str]]]:
        return self._request

    def __setstate__(self, request: tuple[str, int, list[tuple[str, str]]]) -> None:
        self._request = request
        self._core = _core.OuterCode.load(*request)

    def __repr__(self) -> str:
        return f"<OuterCode {self._core.description}>"
