"""Running a command."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from . import _data, _native
from ._errors import translating, warn
from ._options import flags, shown
from ._result import Components, Result


def solve(command: str, data: Any, options: Mapping[str, Any], **own: Any) -> Result:
    """What `command` answers about a graph."""
    every = {**options, **own}
    return _run(command, _data.sources(data, every), every)


def solve_sets(command: str, sets: Any, options: Mapping[str, Any], /, **own: Any) -> Result:
    """What `command` answers about a stream of sets."""
    with _data.set_sources(sets) as sources:
        return _run(command, sources, {**options, **own})


def _run(command: str, sources: Sequence[object], options: Mapping[str, Any]) -> Result:
    with translating(), shown(options.get("progress")) as progress:
        reports, text, warnings, rows = _native.run(
            command, flags(command, options), sources, progress
        )
    warn(warnings)
    kind = Components if command in ("components", "forest") else Result
    return kind([json.loads(report) for report in reports], text, rows)
