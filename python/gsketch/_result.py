"""Answers: their figures, and their rows."""

from __future__ import annotations

import html
import importlib
from collections.abc import Iterator
from typing import Any

from . import _native

_SHOWN_ROWS = 8


class Table:
    """Rows under named columns, which anything that takes the Arrow C stream takes without a copy.

    >>> import gsketch
    >>> list(gsketch.forest([(1, 2), (2, 1)]))
    [(1, 2)]
    """

    def __init__(self, rows: _native.Table | None) -> None:
        self._held = rows

    @property
    def _rows(self) -> _native.Table:
        if self._held is None:
            raise ValueError("there are no rows: they went to `output`, or there is no such answer")
        return self._held

    @property
    def columns(self) -> list[str]:
        """The names of the columns."""
        return [] if self._held is None else self._held.names()

    def __len__(self) -> int:
        return 0 if self._held is None else len(self._held)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.to_dict().values())

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._rows.stream()

    def to_dict(self) -> dict[str, list[Any]]:
        """Each column as a list."""
        return dict(zip(self.columns, self._rows.columns(len(self))))

    def to_pandas(self) -> Any:
        """A pandas data frame."""
        try:
            pyarrow = importlib.import_module("pyarrow")
        except ImportError:
            return importlib.import_module("pandas").DataFrame(self.to_dict())
        return pyarrow.table(self).to_pandas()

    def to_polars(self) -> Any:
        """A Polars data frame."""
        return importlib.import_module("polars").DataFrame(self)

    def _head(self) -> list[list[str]]:
        rows = zip(*self._rows.columns(_SHOWN_ROWS))
        return [self.columns, *([repr(cell) for cell in row] for row in rows)]

    def __repr__(self) -> str:
        if self._held is None:
            return ""
        head = self._head()
        widths = [max(map(len, column)) for column in zip(*head)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in head]
        return "\n".join([*lines, f"[{len(self):,} rows]"])

    def _repr_html_(self) -> str:
        if self._held is None:
            return ""
        rows = (
            "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
            for tag, row in zip(["th"] + ["td"] * _SHOWN_ROWS, self._head())
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return f"<table>{body}</table><p>{len(self):,} rows</p>"


class Result(Table):
    """What a command prints, as attributes, and the rows that it writes.

    >>> import gsketch
    >>> found = gsketch.matching([(1, 2), (2, 3), (3, 4)])
    >>> found.size, found.approximation_factor, found.to_dict()
    (2, 1.0, {'source': [1, 3], 'target': [2, 4]})
    """

    reports: list[dict[str, Any]]
    """The summary, or with `every` one for each stretch of updates."""

    guarantee: str
    """What stands behind the figures: exact, certified, probable or calibrated."""

    vertices: int
    """The number of vertices."""

    def __init__(
        self, reports: list[dict[str, Any]], text: str, rows: _native.Table | None
    ) -> None:
        super().__init__(rows)
        self.reports, self._text = reports, text

    @property
    def summary(self) -> dict[str, Any]:
        """What the command prints with `--json`."""
        return self.reports[-1]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name == "reports" or name not in self.summary:
            raise AttributeError(f"this result has no {name!r}")
        return self.summary[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.summary]

    def __bool__(self) -> bool:
        raise TypeError("a result is neither true nor false; ask for one of its figures")

    def __repr__(self) -> str:
        return f"{self._text}\n{super().__repr__()}".rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._text)}</pre>{super()._repr_html_()}"


class Components(Result):
    """The answer of `components` or `forest`."""

    @property
    def count(self) -> int:
        """The number of components."""
        return int(self.summary["components"])

    @property
    def largest(self) -> int:
        """The number of vertices in the largest."""
        return int(self.summary["largest_component"])
