"""Keyword arguments as the keys of a YAML file."""

import json
import os
from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from ._notes import refusal

Path: TypeAlias = str | os.PathLike[str]


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, range):
        return list(value)
    # A codebook or a channel that was loaded stands for its file.
    source = getattr(value, "source", None)
    if isinstance(source, str):
        return source
    raise ValueError(f"a {type(value).__name__} that is in no file cannot be given here")


def encoded(keys: Mapping[str, object]) -> list[tuple[str, str]]:
    """List each key that is not None with its value in JSON."""
    pairs = []
    for key, value in keys.items():
        try:
            if value is not None:
                pairs.append((key, json.dumps(value, default=_plain, allow_nan=False)))
        except (TypeError, ValueError) as error:
            raise refusal(f"{key}: {error}", "give a number, a text, a path or a list of those") from None
    return pairs
