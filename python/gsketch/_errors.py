"""The errors and warnings that are the package's own."""

import sys
import warnings
from collections.abc import Iterable

from . import _native
from ._result import Table


class InputError(ValueError):
    """The data is at fault. The message names the row or the line."""

    changes: Table | None
    """What `Live.update` changed before the faulty row."""

    row: int | None
    """The faulty row of a table, from 0, if it is known."""

    line: int | None
    """The faulty line of a text file, from 1, if it is known."""

    edge: tuple[str, str] | None
    """The labels of the edge that is at fault, if one is."""

    def __init__(
        self,
        message: str = "",
        changes: _native.Table | None = None,
        row: int | None = None,
        line: int | None = None,
        edge: tuple[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.changes = None if changes is None else Table(changes)
        self.row, self.line, self.edge = row, line, edge


class InputWarning(UserWarning):
    """The data was read, but perhaps not as it was meant."""


def warn(messages: Iterable[str]) -> None:
    """Warns of each, at the line that called into the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, InputWarning, stacklevel=level)
