"""What experiments give back."""

import html
import json
import pathlib
from typing import Any

from . import _core
from ._channel import Channel
from ._codebook import Codebook


class Result:
    """What a run has found. It prints as its summary, and a notebook shows its page.

    Each key of the command's JSON is an attribute and an item too, as in `result.fer` or `result["fer"]`.
    """

    def __init__(self, outcome: _core.Outcome) -> None:
        #: The document that `--json` prints.
        self.data: dict[str, Any] = json.loads(outcome.json)
        #: What the command prints, and what it does with `--verbose`.
        self.text: str = outcome.summary
        self.details: str = outcome.details
        #: The page, as HTML.
        self.page: str | None = outcome.page
        #: Where its files are.
        self.folder: pathlib.Path | None = outcome.folder
        self._best = Codebook._of(outcome.best, self.data.get("best")) if outcome.best else None

    @property
    def points(self) -> list[dict[str, Any]]:
        """The rows for `pandas.DataFrame`: measurements, or else thresholds, words, or a fit's contexts."""
        for key in ("points", "thresholds", "contexts"):
            if key in self.data:
                return list(self.data[key])
        return [{"word": word} for word in self.data.get("words", [])]

    @property
    def code(self) -> Codebook:
        """The codebook that `search`, `design` or `largest` found."""
        if self._best is None:
            raise AttributeError("this run has made no codebook")
        return self._best

    def __getitem__(self, key: str) -> Any:
        return self.data[key]

    def __getattr__(self, key: str) -> Any:
        try:
            return self.__dict__["data"][key]
        except KeyError:
            raise AttributeError(f"this result has no {key}") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.data]

    def __repr__(self) -> str:
        return self.text.rstrip()

    def _repr_html_(self) -> str:
        if self.page is None:
            return f"<pre>{html.escape(self.text)}</pre>"
        # In a frame, the page's styles and the notebook's leave each other alone.
        style = "width: 100%; height: 820px; border: 0"
        return f'<iframe sandbox srcdoc="{html.escape(self.page)}" style="{style}"></iframe>'


class Fit(Result):
    """A fitted channel, with the figures of the fit."""

    def __init__(self, outcome: _core.Outcome, channel: Channel) -> None:
        super().__init__(outcome)
        #: The channel, for decoding and for the `channel` of any experiment.
        self.channel = channel
