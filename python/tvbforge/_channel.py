"""Channels."""

import os
from typing import Any, Literal

from . import _arrays, _core
from ._arrays import Cluster, Reads
from ._keys import Path
from ._notes import refusal


class Channel:
    """The textbook channel, or with `load` a measured one.

    `pi`, `pd` and `ps` are the probabilities of an insertion, a deletion and a substitution.
    `p` sets the first two alike.
    """

    def __init__(self, pi: float = 0.0, pd: float = 0.0, ps: float = 0.0, *, p: float | None = None) -> None:
        if p is not None and (pi or pd):
            raise refusal(
                "p sets both Pi and Pd, so it cannot stand beside pi or pd", "give one or the other"
            )
        given = {"pi": pi if p is None else p, "pd": pd if p is None else p, "ps": ps}
        self._core = _core.Channel.textbook(*(_arrays.number(name, value) for name, value in given.items()))
        self._text = ""
        #: The name or the path that it was loaded from.
        self.source: str | None = None

    @classmethod
    def load(cls, source: Path) -> "Channel":
        """Load a built-in name, such as `nanopore`, or a file that `fit` wrote."""
        return cls._parse(_core.Channel.load_text(os.fspath(source)), os.fspath(source))

    @classmethod
    def _parse(cls, text: str, source: str) -> "Channel":
        channel = cls()
        channel._core = _core.Channel.parse(text, source)
        channel._text = text
        channel.source = source
        return channel

    @property
    def pi(self) -> float:
        """The probability of an insertion, or its mean if the channel has memory."""
        return self._core.mean[0]

    @property
    def pd(self) -> float:
        """The same for a deletion."""
        return self._core.mean[1]

    @property
    def ps(self) -> float:
        """The same for a substitution."""
        return self._core.mean[2]

    def transmit(
        self,
        sent: Reads,
        seed: int = 0,
        *,
        reads: int | None = None,
        coverage: float | None = None,
        loss: float | None = None,
        alphabet: Literal["binary", "dna"] | None = None,
        frame: int = 0,
    ) -> Any:
        """Send one frame and return what is read, or send a batch and return a list.

        What is read is an array of letters. With `reads`, a Poisson `coverage` or a probability of
        `loss`, it is a `Cluster` of them. The events depend only on `seed` and the frame's number,
        which counts on from `frame`. Unless it is given, the `alphabet` is the channel's, or else DNA
        if any letter is one that bits cannot be.
        """
        if reads is not None and coverage is not None:
            raise refusal("reads and coverage both set the number of reads", "give one or the other")
        is_batch = _arrays.depth(sent) > 1
        known: str | None = alphabet or self._core.alphabet
        frames = []
        for one in _arrays.items(sent) if is_batch else [sent]:
            letters, known = _arrays.read(one, known)
            frames.append(letters)
        known = known or ("dna" if any(letters.max(initial=0) > 1 for letters in frames) else "binary")
        depth = (
            _arrays.count("reads", 1 if reads is None else reads),
            None if coverage is None else _arrays.number("coverage", coverage),
            _arrays.number("loss", loss or 0.0),
        )
        numbers = _arrays.count("seed", seed), _arrays.count("frame", frame)
        clusters = self._core.transmit(frames, known, depth, *numbers)
        is_single = reads is None and coverage is None and loss is None
        received = [cluster[0] if is_single else Cluster(cluster) for cluster in clusters]
        return received if is_batch else received[0]

    def _keys(self) -> dict[str, object]:
        return {"channel": self.source} if self.source else {"pi": self.pi, "pd": self.pd, "ps": self.ps}

    def __reduce__(self) -> tuple[Any, ...]:
        if self.source:
            return self._parse, (self._text, self.source)
        return type(self), self._core.mean

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Channel) and (self._text, self._core.mean) == (other._text, other._core.mean)

    def __hash__(self) -> int:
        return hash((self._text, self._core.mean))

    def __repr__(self) -> str:
        if self.source:
            return f"Channel.load({self.source!r})"
        return f"Channel(pi={self.pi}, pd={self.pd}, ps={self.ps})"
