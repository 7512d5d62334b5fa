"""The problems and their options, as the planner has registered them."""

import datetime
import inspect
import os
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeAlias, TypeVar

from . import _native

Column: TypeAlias = str | int
Path: TypeAlias = str | os.PathLike[str]
Progress: TypeAlias = Callable[[int, int, int | None], object]
Length: TypeAlias = str | float | datetime.timedelta
Pairs: TypeAlias = Sequence[tuple[Any, Any]]

_Function = TypeVar("_Function", bound=Callable[..., Any])

_TYPES: dict[str, Any] = {
    "Switch": bool,
    "Integer": int,
    "Number": float,
    "Numbers": float | Sequence[float],
    "Size": int | str,
    "Length": Length,
    "Text": str,
    "Words": str | Sequence[str],
    "Column": Column,
    "Path": Path,
    "Pairs": Pairs,
    "Progress": bool | Progress,
}


class Option(NamedTuple):
    """A keyword."""

    name: str
    kind: str
    is_required: bool
    help: str

    def parameter(self) -> inspect.Parameter:
        """It as a part of a signature."""
        keyword = inspect.Parameter(self.name, inspect.Parameter.KEYWORD_ONLY)
        if self.is_required:
            return keyword.replace(annotation=_TYPES[self.kind])
        # Without `header`, it is detected whether there is one.
        if self.kind == "Switch" and self.name != "header":
            return keyword.replace(annotation=bool, default=False)
        return keyword.replace(annotation=_TYPES[self.kind] | None, default=None)


class Problem(NamedTuple):
    """A problem, with its own options and the shared ones that do something for it."""

    name: str
    about: str
    reads_sets: bool
    own: list[Option]
    heeded: list[Option]


_PROGRESS = Option(
    "progress", "Progress", False, "Show the pass, or call this with it, what is read and the total"
)

SHARED = [*(Option(*setting) for setting, _ in _native.settings()), _PROGRESS]
OF_INPUT = {"progress", *(setting[0] for setting, of_input in _native.settings() if of_input)}
COLUMNS = [option.name for option in SHARED if option.kind == "Column"]

PROBLEMS = {
    name: Problem(
        name,
        about,
        reads_sets,
        [Option(*it) for it in own],
        [*(Option(*it) for it in heeded), _PROGRESS],
    )
    for name, about, reads_sets, own, heeded in _native.problems()
}

# A `Live` has methods in place of the options of `watch` that write files.
for _options in (PROBLEMS["watch"].own, PROBLEMS["watch"].heeded):
    _options[:] = [
        it for it in _options if it.name.split("_")[0] not in ("save", "output", "checkpoint")
    ]


def asked(name: str, options: Mapping[str, Any]) -> tuple[str, list[tuple[str, Any]]]:
    """The problem of that `name`, with those of `options` that are not at their defaults."""
    problem = PROBLEMS[name.replace("-", "_")]
    for unknown in options.keys() - {option.name for option in problem.own + SHARED}:
        raise TypeError(f"{problem.name} has no option {unknown!r}")
    for option in problem.own:
        if option.is_required and options.get(option.name) is None:
            raise TypeError(f"{problem.name} needs the option {option.name!r}")
    given = [("no_header", True)] if options.get("header") is False else []
    given += [it for it in options.items() if it[1] is not None and it[1] is not False]
    return problem.name, [it for it in given if it[0] != "progress"]


def documented(problem: Problem) -> Callable[[_Function], _Function]:
    """Shows the options of `problem` in a function's signature and help, in place of `**options`."""

    def document(function: _Function) -> _Function:
        options, signature = problem.own + problem.heeded, inspect.signature(function)
        *fixed, _ = signature.parameters.values()
        shown = signature.replace(parameters=[*fixed, *(it.parameter() for it in options)])
        lines = (f"{it.name}: {it.help}" for it in options)
        listing = "\n".join(textwrap.fill(line, 96, subsequent_indent="    ") for line in lines)
        function.__doc__ = f"{inspect.cleandoc(function.__doc__ or '')}\n\n{listing}".strip()
        function.__dict__["__signature__"] = shown
        return function

    return document


@contextmanager
def shown(progress: bool | Progress | None) -> Iterator[Progress | None]:
    """What to call with the pass, the rows or bytes done, and their total if it is known."""
    if progress is not True:
        yield progress or None
        return

    def show(nth: int, done: int, total: int | None) -> None:
        share = f"{done / total:.0%}" if total else f"{done:,} read"
        print(f"\rpass {nth}: {share:<24}", end="", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        print(file=sys.stderr)
