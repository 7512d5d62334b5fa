"""Python's values as chunks of typed columns."""

import datetime
import decimal
import itertools
import numbers
import uuid
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from ._errors import InputError

# Each column is its name, its kind and its values.
Chunk: TypeAlias = list[tuple[str, str, Any]]

ROWS = 1 << 14

_PACKED = frozenset(["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f4", "f8"])


def _kind_of(kind: type) -> str:
    if kind is type(None) or kind.__name__ in ("NAType", "NaTType"):
        return "null"
    if issubclass(kind, bool) or kind.__name__ in ("bool", "bool_"):
        return "bool"
    if issubclass(kind, numbers.Integral):
        return "int"
    if issubclass(kind, numbers.Real):
        return "float"
    if issubclass(kind, bytes):
        return "bytes"
    return "str" if issubclass(kind, (str, uuid.UUID, datetime.date, decimal.Decimal)) else "other"


class Typing:
    """Gives one column's values their kind, a chunk at a time."""

    def __init__(self, name: str, place: int, source: str) -> None:
        self._name, self._place, self._source = name, place, source
        self._rows = 0
        self._seen: set[str] = set()

    def __call__(self, values: Any) -> tuple[str, str, Any]:
        dtype = getattr(values, "dtype", None)
        if (
            dtype is not None
            and dtype.isnative
            and dtype.str[1:] in _PACKED
            and not hasattr(values, "mask")
        ):
            typed = dtype.str[1:], values.tobytes()
        elif dtype is not None:
            typed = self._of_list(
                (values.astype("M8[us]") if dtype.kind == "M" else values).tolist()
            )
        else:
            typed = self._of_list(values)
        self._rows += len(values)
        return self._name, *typed

    def _of_list(self, values: Sequence[Any]) -> tuple[str, Any]:
        types = set(map(type, values))
        kinds = {_kind_of(kind) for kind in types}
        if "float" in kinds and len(kinds) > 1 or "null" in kinds and type(None) not in types:
            # Among other values, a NaN stands for a missing one.
            values = [None if _kind_of(type(it)) == "null" or it != it else it for it in values]  # noqa: PLR0124
            types = set(map(type, values))
            kinds = {_kind_of(kind) for kind in types}
        kinds.discard("null")
        if self._place < 2:
            self._check_ids(values, kinds)
        if kinds == {"int"}:
            whole = [it for it in values if it is not None] if type(None) in types else values
            least, most = min(whole), max(whole)
            if -(1 << 63) <= least and most < 1 << 63:
                return "int", values
            if least >= 0 and most < 1 << 64:
                return "uint", values
        elif kinds in ({"float"}, {"bool"}, {"bytes"}, set()) or types <= {str, type(None)}:
            return next(iter(kinds), "null"), values
        elif kinds == {"int", "float"} and all(it is None or abs(it) < 1 << 53 for it in values):
            return "float", values
        return "str", [None if it is None else str(it) for it in values]

    def _check_ids(self, values: Sequence[Any], kinds: set[str]) -> None:
        """Refuses ids that could not come back as they were, such as 1 beside "1"."""
        families = {"int" if kind == "float" else kind for kind in kinds}
        if "other" not in families and len(self._seen | families) <= 1:
            self._seen |= families
            return
        for row, value in enumerate(values, self._rows):
            self._seen |= {_kind_of(type(value)).replace("float", "int")} - {"null"}
            if "other" in self._seen or len(self._seen) > 1:
                raise TypeError(
                    f"{self._source}, row {row}: {value!r:.60} is no id like the others; they must be "
                    f"all numbers, all text or all bytes (column {self._name or self._place})"
                )


def of_columns(columns: Sequence[tuple[str, Any]], source: str) -> Iterator[Chunk]:
    """The chunks of named lists or arrays."""
    lengths = {len(values) for _, values in columns}
    if len(lengths) > 1:
        raise InputError(f"{source}: the columns have different lengths, {sorted(lengths)}")
    typings = [Typing(name, place, source) for place, (name, _) in enumerate(columns)]
    for start in range(0, max([1, *lengths]), ROWS):
        yield [typed(values[start : start + ROWS]) for typed, (_, values) in zip(typings, columns)]


def of_rows(rows: Iterable[Any], source: str, wanted: Sequence[str] = ()) -> Iterator[Chunk]:
    """The chunks of tuples, of dicts, or of tuples that end in a dict, of which the `wanted` keys may come late."""
    rows, done = iter(rows), 0
    chunk = list(itertools.islice(rows, ROWS))
    if not chunk:
        yield [(name, "null", []) for name in dict.fromkeys([*wanted, "source", "target"])]
        return
    first = chunk[0]
    width = len(first) if isinstance(first, Mapping) or _is_row(first) else 0
    names = list(
        getattr(first, "_fields", None) or getattr(first, "__fields__", None) or [""] * width
    )
    keys: list[Any] = []
    if is_keyed := isinstance(first, Mapping):
        names = [str(key) for key in first]
    elif has_data := width > 2 and isinstance(first[-1], Mapping):
        found = (
            key for row in chunk if _is_row(row) and isinstance(row[-1], Mapping) for key in row[-1]
        )
        keys = [key for key in dict.fromkeys([*found, *wanted]) if key not in ("source", "target")]
        names = ["source", "target", *map(str, keys)]
    typings = [Typing(name, place, source) for place, name in enumerate(names)]
    while chunk:
        if is_keyed:
            columns: Iterable[Any] = [[row.get(key) for row in chunk] for key in first]
        else:
            _check_widths(chunk, width, done, source)
            columns = list(zip(*chunk))
            if has_data:
                sources, targets, *_, data = columns
                columns = [sources, targets, *([it.get(key) for it in data] for key in keys)]
        yield [typed(values) for typed, values in zip(typings, columns)]
        done += len(chunk)
        chunk = list(itertools.islice(rows, ROWS))


def _is_row(row: Any) -> bool:
    return hasattr(row, "__len__") and not isinstance(row, (str, bytes))


def _check_widths(chunk: Sequence[Any], width: int, done: int, source: str) -> None:
    if set(map(type, chunk)) <= {tuple, list} and set(map(len, chunk)) == {width} and width >= 2:
        return
    for place, row in enumerate(chunk, done):
        if not _is_row(row) or len(row) != width or width < 2:
            raise InputError(
                f"{source}, row {place}: expected a tuple of {max(width, 2)} values, found {row!r:.60}"
            )
