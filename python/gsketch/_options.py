"""The options that all commands share, and keywords as the command's flags."""

import datetime
import functools
import operator
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias, TypedDict

from . import _native

Column: TypeAlias = str | int
Path: TypeAlias = str | os.PathLike[str]
Progress: TypeAlias = Callable[[int, int, int | None], object]

COLUMNS = ("source", "target", "weight", "op", "time")


class Reading(TypedDict, total=False):
    """How to read the data. Whatever is not given is detected."""

    source: Column
    target: Column
    weight: Column
    min_weight: float | Sequence[float]
    unweighted: bool
    op: Column
    op_words: str
    missing: str | Sequence[str]
    two_sided: bool
    vertex_list: Path
    fold_labels: bool
    exact_labels: bool
    format: str
    header: bool
    no_header: bool
    delimiter: str
    no_quotes: bool
    decimal_mark: str
    comment: str
    encoding: str
    progress: bool | Progress


class Options(Reading, total=False):
    """Those, and how to sketch."""

    seed: int
    threads: int
    memory: int | str
    space_exponent: float
    sketch_only: bool
    multigraph: bool
    failure_probability: float
    paper_constants: bool
    kernel: str
    checkpoint: Path
    checkpoint_every: int
    output: Path


@functools.cache
def keywords(command: str) -> frozenset[str]:
    """The options that `command` takes."""
    own = dict(_native.options()).get(command, ())
    named = {name.replace("-", "_") for name in own} | Options.__annotations__.keys()
    return frozenset(named - {"help", "json"})


def flags(command: str, options: Mapping[str, Any]) -> list[str]:
    """`options` as the command line has them."""
    words = []
    for name, value in options.items():
        if name not in keywords(command):
            raise TypeError(f"{command} has no option {name!r}")
        flag = f"-{name}" if len(name) == 1 else "--" + name.replace("_", "-")
        if name == "header" and value is False:
            words.append("--no-header")
        elif name == "progress" or value is None or value is False:
            continue
        elif value is True:
            words.append(flag)
        elif name == "distance":
            for u, v in value:
                words += [flag, str(u), str(v)]
        else:
            words.append(f"{flag}={_spell(name, value)}")
    return words


def _spell(name: str, value: Any) -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if name in COLUMNS:
        if operator.index(value) < 0:
            raise ValueError(f"{name} is a column's name, or its position from 0")
        return str(value + 1)
    if isinstance(value, datetime.timedelta):
        return str(value.total_seconds())
    return ",".join(map(str, value)) if hasattr(value, "__len__") else str(value)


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
