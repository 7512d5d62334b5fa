"""Whatever holds a graph, as what the native module reads."""

import importlib
import itertools
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sized
from contextlib import contextmanager
from types import SimpleNamespace as Source
from typing import Any

from . import _chunks
from ._errors import InputError
from ._options import COLUMNS

# A wider square array is an adjacency matrix, unless its columns are named.
_MOST_COLUMNS = 4


def _is_path(data: Any) -> bool:
    return isinstance(data, (str, os.PathLike))


def _stored(data: Any) -> list[Source] | None:
    """Files and sketches, if `data` is one or a list of them."""
    parts = data if isinstance(data, (list, tuple)) and data else [data]
    if not all(
        _is_path(part) or hasattr(part, "_state") and hasattr(part, "save") for part in parts
    ):
        return None
    return [Source(path=part) if _is_path(part) else Source(state=part._state()) for part in parts]


def sources(data: Any, options: dict[str, Any]) -> list[Source]:
    """The sources of a graph. What their shape implies is added to `options`."""
    if stored := _stored(data):
        return stored
    name = f"<{type(data).__name__}>"

    def chunked(chunks: Callable[[], Iterator[_chunks.Chunk]], again: bool = True) -> list[Source]:
        return [Source(name=name, chunks=chunks, again=again)]

    def columns(named: Iterable[tuple[Any, Any]]) -> list[Source]:
        held = [(str(key), it.to_numpy() if hasattr(it, "to_numpy") else it) for key, it in named]
        return chunked(lambda: _chunks.of_columns(held, name))

    wanted = [options[key] for key in COLUMNS if isinstance(options.get(key), str)]
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        # Its own export needs pyarrow, adds the index, and fails on a column that nobody asked for.
        frame = data.reset_index(drop=True)
        if list(frame.columns) == list(range(frame.shape[1])):
            return columns(("", frame[key]) for key in frame)
        try:
            arrow = importlib.import_module("pyarrow").Table.from_pandas(
                frame, preserve_index=False
            )
        except (ImportError, TypeError, ValueError, NotImplementedError):
            return columns(frame.items())
        return [Source(name=name, arrow=arrow, again=True)]
    if hasattr(data, "__arrow_c_stream__"):
        return [Source(name=name, arrow=data, again=isinstance(data, Sized))]
    if hasattr(data, "tocoo"):
        return columns(_of_sparse(data.tocoo(), options))
    if hasattr(data, "edges") and hasattr(data, "degree"):
        return chunked(lambda: _chunks.of_rows(_of_graph(data, wanted), name, wanted))
    if isinstance(data, Mapping) and not hasattr(data, "data"):
        if not all(isinstance(key, str) and hasattr(it, "__getitem__") for key, it in data.items()):
            raise TypeError("a dict must have columns under their names")
        return columns(data.items())
    if hasattr(data, "dtype") and hasattr(data, "ndim") and not hasattr(data, "iloc"):
        return columns(_of_array(importlib.import_module("numpy").asarray(data), options))
    if isinstance(data, tuple) and data and all(hasattr(it, "dtype") for it in data):
        return columns(("", it) for it in data)
    if isinstance(data, Iterable) and not isinstance(data, bytes) and not hasattr(data, "read"):
        return chunked(lambda: _chunks.of_rows(data, name, wanted), isinstance(data, Sized))
    raise TypeError(f"a graph is a table, an array, tuples or a path, and not {name}")


def _of_array(array: Any, options: Mapping[str, Any]) -> Iterable[tuple[str, Any]]:
    if array.dtype.names:
        return ((name, array[name]) for name in array.dtype.names)
    if array.ndim != 2:
        raise InputError(
            f"an array needs a row for each edge, and this has the shape {array.shape}"
        )
    rows, width = array.shape
    if width > _MOST_COLUMNS and options.get("source") is None:
        if rows != 2:
            raise InputError(
                f"an array of shape {array.shape} is no plain list of edges; give source and target, "
                "or pass an adjacency matrix as scipy.sparse.coo_array(it)"
            )
        array = array.T
    return (("", column) for column in array.T)


def _of_sparse(matrix: Any, options: dict[str, Any]) -> Iterable[tuple[str, Any]]:
    """Each entry is an edge, and each row and column a vertex."""
    numpy = importlib.import_module("numpy")
    (height, width), rows, columns = matrix.shape, matrix.row, matrix.col
    lone = [
        numpy.flatnonzero(numpy.bincount(it, minlength=size) == 0)
        for it, size in ((rows, height), (columns, width))
    ]
    if height != width:
        options["two_sided"] = True
    if options.get("two_sided"):
        added = numpy.append(lone[0], lone[1] * 0), numpy.append(lone[0] * 0, lone[1])
    else:
        added = (numpy.intersect1d(*lone),) * 2
    ones = numpy.ones(len(added[0]))
    named = {
        "source": numpy.append(rows, added[0].astype(rows.dtype)),
        "target": numpy.append(columns, added[1].astype(rows.dtype)),
        "weight": numpy.append(matrix.data, ones),
    }
    if options.get("two_sided") and len(ones):
        # A row that adds no copy names its vertices.
        named["op"] = numpy.append(numpy.ones(len(rows), "i1"), numpy.zeros(len(ones), "i1"))
        options.update(op="op", op_words="1/-1/0")
    return named.items()


def _of_graph(graph: Any, wanted: Iterable[str]) -> Iterator[tuple[Any, ...]]:
    """A self-loop names a vertex that has no edge."""
    model = next(iter(graph.edges(data=True)), (0, 0, dict.fromkeys(wanted, 1)))[2]
    lone = ((vertex, vertex, model) for vertex, degree in graph.degree if not degree)
    return itertools.chain(graph.edges(data=True), lone)


@contextmanager
def set_sources(sets: Any) -> Iterator[list[Source]]:
    """The sources of a stream of sets, which goes through a file unless it is one."""
    if stored := _stored(sets):
        yield stored
        return
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "sets")
        with open(path, "w", encoding="utf-8") as file:
            for row, members in enumerate(sets):
                if isinstance(members, (str, bytes)) or not isinstance(members, Iterable):
                    raise InputError(f"row {row}: expected a set of ids, found {members!r:.60}")
                print(json.dumps(list(members), default=int), file=file)
        yield [Source(path=path)]
