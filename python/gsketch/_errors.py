"""The command's errors and warnings, in Python's terms."""

import re
import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from . import _native
from ._options import COLUMNS, keywords
from ._result import Table


class InputError(ValueError):
    """The data is at fault. The message names the row or the line."""

    changes: Table | None = None
    """What `Live.update` changed before the faulty row."""


class InputWarning(UserWarning):
    """The data was read, but perhaps not as it was meant."""


_KINDS: dict[str, type[BaseException]] = {
    "BadInput": InputError,
    "BadUsage": ValueError,
    "Io": OSError,
    "OverBudget": MemoryError,
}

_FLAG = re.compile(
    r"(?<=[ ('])--([a-z][a-z-]*)(?: <\w+>| ('[^']*'|[\w/,][\w/,.-]*\w|\w)(?=;|\)| --|$))?"
)


def reworded(message: str) -> str:
    """`message` with keywords for flags, and with the rows and columns of a table counted from 0."""

    def keyword(flag: re.Match[str]) -> str:
        name, value = flag[1].replace("-", "_"), flag[2]
        if name not in keywords("components") | {"vertices", "max_degree", "epsilon"}:
            return flag[0]
        if value is None:
            return name
        if value.isdigit():
            return f"{name}={int(value) - (name in COLUMNS)}"
        return f"{name}={value.strip(chr(39))!r}"

    if message.startswith("<"):
        message = re.sub(
            r"(?<=>, )record (\d+)", lambda it: f"row {int(it[1]) - 1}", message, count=1
        )
        message = re.sub(r"(?<=column )\d+\b", lambda it: str(int(it[0]) - 1), message)
    return _FLAG.sub(keyword, message)


def translated(failure: _native.Failure) -> BaseException:
    """The exception of the usual kind for `failure`."""
    kind, message, changes = failure.args
    error = _KINDS.get(kind, RuntimeError)(reworded(message))
    if code := kind == "Io" and re.search(r"\(os error (\d+)\)", message):
        return OSError(int(code[1]), message)
    if isinstance(error, InputError) and changes is not None:
        error.changes = Table(changes)
    return error


@contextmanager
def translating() -> Iterator[None]:
    """Raises a failure within as the exception of the usual kind."""
    try:
        yield
    except _native.Failure as failure:
        raise translated(failure) from None


def warn(messages: Iterable[str]) -> None:
    """Warns of each, at the line that called into the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(reworded(message), InputWarning, stacklevel=level)
