"""Codes for channels that insert, delete and substitute symbols.

>>> import tvbforge as tvb
>>> code = tvb.Codebook.load("briffa-7-8-4")
>>> channel = tvb.Channel(p=0.01)
>>> received = channel.transmit(code.encode([3, 1, 4]), seed=1)
>>> code.posteriors(received, channel, symbols=3).argmax(axis=1).tolist()
[3, 1, 4]
"""

from importlib.metadata import version as _version

from ._arrays import Cluster
from ._channel import Channel
from ._codebook import Codebook
from ._experiments import compare, design, fit, largest, limit, search, simulate, threshold
from ._notes import Note
from ._outer import OuterCode, OuterDecision
from ._result import Fit, Result
from ._system import Decision, System

__version__: str = _version("tvbforge")

__all__ = [
    "Channel",
    "Cluster",
    "Codebook",
    "Decision",
    "Fit",
    "Note",
    "OuterCode",
    "OuterDecision",
    "Result",
    "System",
    "compare",
    "design",
    "fit",
    "largest",
    "limit",
    "search",
    "simulate",
    "threshold",
]
