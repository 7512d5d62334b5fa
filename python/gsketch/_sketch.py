"""A linear sketch that takes batches, adds up and is saved."""

from __future__ import annotations

from typing import Any

from . import _data, _native
from ._errors import warn
from ._options import OF_INPUT, PROBLEMS, Path, asked, shown
from ._problems import solve
from ._result import Result

# These shape the labels, and so the empty sketch too.
_OF_BATCHES = OF_INPUT - {"two_sided", "vertex_list"}


class Sketch:
    """The sketch of a graph for one `problem`, in memory that follows the vertices.

    `options` are those of the problem's function. A stream may be split anywhere, even between an
    insertion and its deletion, and sketches add up if their problem and options agree.

    >>> north = Sketch().update([("ann", "bo"), ("bo", "cy")])
    >>> south = Sketch().update([("-", "bo", "cy"), ("+", "cy", "di")])
    >>> (north + south).query().count
    2
    """

    def __init__(self, problem: str = "components", **options: Any) -> None:
        self._command, self._options = problem.replace("_", "-"), options
        named = PROBLEMS.get(problem.replace("-", "_"))
        if named is None or named.reads_sets or named.name == "watch":
            raise ValueError(f"there is no sketch of a graph for {problem!r}")
        self._held = _native.Sketch(asked(self._command, self._problem_options()))

    def _problem_options(self) -> dict[str, Any]:
        return {name: value for name, value in self._options.items() if name not in _OF_BATCHES}

    def update(self, batch: Any, **options: Any) -> Sketch:
        """Adds the rows of `batch`, all of them or none, and returns this sketch."""
        options = {**self._options, **options}
        sources = _data.sources(batch, options)
        with shown(options.get("progress")) as progress:
            warnings = self._held.update(asked(self._command, options), sources, progress)
        warn(warnings)
        return self

    def query(self, **options: Any) -> Result:
        """The answer to its problem. The problem's function also takes a sketch as its data."""
        return solve(self._command, self, {**self._problem_options(), **options})

    def _combined(self, other: object, subtracts: bool) -> Sketch:
        if not isinstance(other, Sketch):
            return NotImplemented  # type: ignore[no-any-return]
        return self._of(self._held.combined(other._held, subtracts), self._command, self._options)

    def __add__(self, other: Sketch) -> Sketch:
        return self._combined(other, False)

    def __sub__(self, other: Sketch) -> Sketch:
        return self._combined(other, True)

    def __radd__(self, zero: int) -> Sketch:
        return self._restore(*self.__reduce__()[1]) if zero == 0 else NotImplemented

    def save(self, path: Path) -> None:
        """Writes it as `gsketch sketch` does."""
        self._held.save(path)

    @classmethod
    def load(cls, path: Path, **options: Any) -> Sketch:
        """Reads what `save` or `gsketch sketch` wrote. It needs the problem's options again, such as `k`."""
        held = _native.Sketch.load(path)
        return cls._of(held, held.describe()[0], options)

    @classmethod
    def _of(cls, held: _native.Sketch, command: str, options: dict[str, Any]) -> Sketch:
        sketch = cls.__new__(cls)
        sketch._held, sketch._command, sketch._options = held, command, options
        return sketch

    def _state(self) -> bytes:
        return self._held.state()

    @classmethod
    def _restore(cls, state: bytes, command: str, options: dict[str, Any]) -> Sketch:
        return cls._of(_native.Sketch.from_state(state), command, options)

    def __reduce__(self) -> tuple[Any, tuple[bytes, str, dict[str, Any]]]:
        return self._restore, (self._state(), self._command, self._options)

    def __repr__(self) -> str:
        _, (vertices, updates, size) = self._held.describe()
        return f"<Sketch for {self._command}: {vertices:,} vertices, {updates:,} updates, {size:,} bytes>"
