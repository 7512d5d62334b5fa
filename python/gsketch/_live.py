"""Components that are current after every update."""

from __future__ import annotations

import operator
import unicodedata
import uuid
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _data, _native
from ._errors import warn
from ._options import PROBLEMS, Path, asked, documented, shown
from ._result import Table

Id: TypeAlias = int | str | uuid.UUID


class Change(NamedTuple):
    """A merge or a split, with the ids and sizes of the two components while they are apart."""

    update: int
    event: Literal["merge", "split"]
    source: Id
    target: Id
    source_component: int
    source_size: int
    target_component: int
    target_size: int
    component: int
    components: int


class Live:
    """A graph that tells each merge and split. A component has an id, which its larger side keeps.

    `options` are those of `gsketch watch`, such as `time` and `window`.

    >>> live = Live()
    >>> live.update([("ann", "bo"), ("bo", "cy")]).to_dict()["event"]
    ['merge', 'merge']
    >>> live.delete("bo", "cy").event, live.connected("ann", "cy"), live.members("ann")
    ('split', False, ['ann', 'bo'])
    """

    @documented(PROBLEMS["watch"])
    def __init__(self, **options: Any) -> None:
        self._options = options
        self._held = _native.Live(asked("watch", options))

    def _spelt(self, vertex: Id) -> str:
        if isinstance(vertex, str):
            is_plain = vertex.isascii() or self._options.get("exact_labels")
            return vertex if is_plain else unicodedata.normalize("NFC", vertex)
        return str(vertex if isinstance(vertex, uuid.UUID) else operator.index(vertex))

    def _apply(self, u: Id, v: Id, deletes: bool) -> Change | None:
        are_text = isinstance(u, (str, uuid.UUID)) or isinstance(v, (str, uuid.UUID))
        step = self._held.apply(self._spelt(u), self._spelt(v), are_text, deletes)
        if step is None:
            return None
        update, is_merge, (source, target), component, components = step
        return Change(
            update, "merge" if is_merge else "split", u, v, *source, *target, component, components
        )

    def insert(self, u: Id, v: Id) -> Change | None:
        """Adds a copy of an edge, and tells if that merged two components."""
        return self._apply(u, v, False)

    def delete(self, u: Id, v: Id) -> Change | None:
        """Takes a copy of an edge away, and tells if that split a component."""
        return self._apply(u, v, True)

    def update(self, batch: Any, **options: Any) -> Table:
        """Applies the rows of `batch` in order, and returns a row for each `Change`.

        A malformed batch changes nothing. If a row deletes an edge that is not there, those before
        it stand, and the `InputError` has their `changes`.
        """
        options = {**self._options, **options}
        sources = _data.sources(batch, options)
        with shown(options.get("progress")) as progress:
            rows, warnings = self._held.update(asked("watch", options), sources, progress)
        warn(warnings)
        return Table(rows)

    def connected(self, u: Id, v: Id) -> bool:
        """Whether a path joins `u` and `v`."""
        return self._held.connected(self._spelt(u), self._spelt(v))

    def _component(self, vertex: Id) -> tuple[int, int]:
        found = self._held.component_of(self._spelt(vertex))
        if found is None:
            raise KeyError(vertex)
        return found

    def component_of(self, vertex: Id) -> int:
        """The id of the component of `vertex`, which must be in the graph."""
        return self._component(vertex)[0]

    def size_of(self, vertex: Id) -> int:
        """The number of vertices in that component."""
        return self._component(vertex)[1]

    def members(self, vertex: Id) -> list[Any]:
        """The vertices of that component."""
        self._component(vertex)
        return Table(self._held.members(self._spelt(vertex))).to_dict()["vertex"]

    @property
    def count(self) -> int:
        """The number of components."""
        return self._held.count()

    def components(self) -> Table:
        """Each `vertex` with the id of its `component`."""
        return Table(self._held.assignment())

    def save(self, path: Path) -> None:
        """Writes it with its ids, as `gsketch watch --save` does."""
        self._held.save(path)

    @classmethod
    def load(cls, path: Path, **options: Any) -> Live:
        """Continues what `save` or `gsketch watch --save` wrote, or a sketch for components."""
        live = cls.__new__(cls)
        live._held, live._options = _native.Live.load(path), options
        return live

    def _state(self) -> bytes:
        return self._held.state()

    def __getstate__(self) -> tuple[bytes, dict[str, Any]]:
        return self._state(), self._options

    def __setstate__(self, state: tuple[bytes, dict[str, Any]]) -> None:
        self._held, self._options = _native.Live.from_state(state[0]), state[1]

    def __repr__(self) -> str:
        return f"<Live: {self.count:,} components>"


@documented(PROBLEMS["watch"])
def watch(data: Any, **options: Any) -> Table:
    """Each merge and split in `data`, as `Live.update` gives them.

    >>> watch([("+", 1, 2), ("-", 1, 2)]).to_dict()["event"]
    ['merge', 'split']
    """
    return Live(**options).update(data)
