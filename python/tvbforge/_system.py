"""An inner code under its outer code."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core
from ._arrays import Cluster, Letters, Reads
from ._channel import Channel
from ._codebook import Codebook, as_codebook
from ._keys import Path, encoded


class Decision(NamedTuple):
    """What the decoders made of a frame. For a batch, each field has one more axis in front."""

    message: NDArray[np.uint16]
    #: Whether the outer decoder takes the message to be right. None without an outer code.
    converged: Any
    #: The rounds between the two decoders.
    passes: Any


class System:
    """A codebook with its outer code and passes, such as `design` makes.

    Keys such as `outer`, `passes`, `iterations`, `symbols` and `strand` replace the codebook's own.
    The rows of a batch are frames 0, 1, 2 and on, as on the command line. A frame alone is frame 0.
    """

    def __init__(self, code: Codebook | Path, **keys: object) -> None:
        self.__setstate__((as_codebook(code), encoded(keys)))

    @property
    def message_length(self) -> int:
        """The symbols in a message."""
        return self._core.message_shape[0]

    @property
    def message_alphabet(self) -> int:
        """The number of values that each of them can have."""
        return self._core.message_shape[1]

    @property
    def length(self) -> int:
        """The letters in a frame."""
        return self._core.length

    @property
    def rate(self) -> float:
        """The message bits for each letter."""
        return self._core.rate

    def encode(self, message: ArrayLike) -> Letters:
        """Turn a message into a frame, or a batch into a batch. A frame of strands has a row for each."""
        messages, is_batch = _arrays.rows("the message", message, np.uint16)
        frames = _arrays.stacked(self._core.encode(messages), is_batch, np.uint8)
        strands = self._core.strands
        return frames.reshape(*frames.shape[:-1], strands, self.length // strands) if strands else frames

    def decode(self, received: Reads, channel: Channel) -> Decision:
        """Decode a frame, or a list of frames on all cores.

        A frame is one read or a `Cluster` of them. A frame of strands is a list of those, one for each.
        """
        has_strands = self._core.strands is not None
        inner = next(iter(_arrays.items(received)), ()) if has_strands else received
        is_batch = _arrays.depth(inner) > 1 and not isinstance(inner, Cluster)
        frames = []
        for frame in _arrays.items(received) if is_batch else [received]:
            strands = _arrays.items(frame) if has_strands else [frame]
            frames.append([_arrays.cluster(strand, self.code.alphabet) for strand in strands])
        decisions = self._core.decode(frames, _arrays.instance("channel", channel, Channel)._core)
        if not is_batch:
            return Decision(*decisions[0])
        messages, converged, passes = ([decision[field] for decision in decisions] for field in range(3))
        return Decision(np.array(messages, np.uint16), np.array(converged), np.array(passes))

    def __getstate__(self) -> tuple[Codebook, list[tuple[str, str]]]:
        return self.code, self._keys

    def __setstate__(self, state: tuple[Codebook, list[tuple[str, str]]]) -> None:
        #: The inner code.
        self.code: Codebook = state[0]
        self._keys: list[tuple[str, str]] = state[1]
        self._core = _core.System.build(self.code._core, self._keys)

    def __repr__(self) -> str:
        return f"<System of {self.code.name}: rate {self.rate:.4f} in {self.length}>"
