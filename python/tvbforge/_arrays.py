"""From whatever users hold to the arrays that the compiled part takes."""

import operator
from collections.abc import Sequence
from typing import Any, SupportsIndex, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._notes import refusal

Letters: TypeAlias = NDArray[np.uint8]
Whole = TypeVar("Whole", np.uint8, np.uint16)
Kind = TypeVar("Kind")


class Cluster(list[Any]):
    """Several reads of one frame or strand, to be decoded together. With none, it is lost.

    A plain list of reads is a batch of frames instead.
    """


#: One read, a cluster of them, or a list of either.
Reads: TypeAlias = ArrayLike | Sequence[Any]


def count(name: str, value: SupportsIndex) -> int:
    """Take `value` as a whole number that is not negative."""
    try:
        number = operator.index(value)
    except TypeError:
        number = -1
    if not 0 <= number < 2**64:
        raise refusal(f"{name} cannot be {value!r}", "give a whole number from 0 up")
    return number


def number(name: str, value: float) -> float:
    """Take `value` as a real number."""
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        raise refusal(f"{name} cannot be {value!r}", "give one number") from None


def instance(name: str, value: object, kind: type[Kind]) -> Kind:
    """Take `value` as one of the package's objects."""
    if not isinstance(value, kind):
        raise refusal(f"{name} cannot be a {type(value).__name__}", f"give a tvbforge.{kind.__name__}")
    return value


def depth(values: object) -> int:
    """Count how deeply `values` is nested, going by its first items. A string is one row."""
    if isinstance(values, str):
        return 1
    if isinstance(values, Cluster):
        return 2
    if isinstance(values, np.ndarray) and values.dtype.kind not in "OU":
        return values.ndim
    if isinstance(values, Sequence) or np.ndim(values) > 0:  # type: ignore[arg-type]
        first = next(iter(items(values)), 0)
        return 1 + (depth(first) if first is not values else 0)
    return 0


def items(values: object) -> list[Any]:
    """List the outermost items."""
    try:
        return list(values)  # type: ignore[call-overload,no-any-return]
    except TypeError:
        raise refusal(f"a {type(values).__name__} is no list", "give a list or an array") from None


def row(name: str, values: object, kind: type[Whole]) -> NDArray[Whole]:
    """Take `values` as one row of whole numbers. None is rounded or wrapped round."""
    fix = f"give one row of whole numbers from 0 to {np.iinfo(kind).max}"
    try:
        array = np.asarray(memoryview(values) if isinstance(values, bytes) else values)
    except ValueError:
        raise refusal(f"the rows of {name} differ in shape", fix) from None
    if array.ndim != 1 or array.dtype.kind not in "buif":
        raise refusal(f"{name} has the shape {array.shape} and the type {array.dtype}", fix)
    with np.errstate(invalid="ignore"):
        converted = np.ascontiguousarray(array, kind)
    if array.dtype != kind and not np.array_equal(converted, array):
        raise refusal(f"{name} holds {array[converted != array][0]}", fix)
    return np.require(converted, requirements="A")


def rows(name: str, values: object, kind: type[Whole]) -> tuple[list[NDArray[Whole]], bool]:
    """Take `values` as one row or a batch of them, and say whether it is a batch."""
    is_batch = depth(values) > 1
    return [row(name, one, kind) for one in (items(values) if is_batch else [values])], is_batch


def read(values: object, alphabet: str | None) -> tuple[Letters, str | None]:
    """Take `values` as one row of letters, with its alphabet as far as that is known."""
    if not isinstance(values, str):
        return row("a read", values, np.uint8), alphabet
    own, letters = _core.parse_read(values)
    if own and alphabet and own != alphabet:
        raise refusal(f"these letters are {own}, not {alphabet}", "use a code and reads of one alphabet")
    return letters, own or alphabet


def cluster(values: object, alphabet: str) -> list[Letters]:
    """Take `values` as one read or several."""
    return [read(one, alphabet)[0] for one in (items(values) if depth(values) > 1 else [values])]


def tables(name: str, values: object) -> tuple[list[NDArray[np.float64]], bool]:
    """Take `values` as one table of probabilities or a batch of them, and say whether it is a batch."""
    fix = "give one row of probabilities for each symbol, or such a table for each frame"
    try:
        array = np.require(np.asarray(values, np.float64), requirements=["C", "A"])
    except (TypeError, ValueError):
        raise refusal(f"{name} is no table of numbers", fix) from None
    if array.ndim not in (2, 3) or 0 in array.shape[-2:]:
        raise refusal(f"{name} has the shape {array.shape}", fix)
    return (list(array), True) if array.ndim == 3 else ([array], False)


def stacked(parts: list[NDArray[Whole]], is_batch: bool, kind: type[Whole]) -> NDArray[Whole]:
    """Put rows of one length together, or give the only one."""
    if len({len(part) for part in parts}) > 1:
        raise refusal("the frames of a batch differ in length", "give each length in a call of its own")
    return np.array(parts, kind) if is_batch else parts[0]
