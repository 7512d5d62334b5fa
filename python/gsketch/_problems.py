"""A function for each problem that the planner has registered."""

import json
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from typing import Any

from . import _data, _native
from ._errors import warn
from ._examples import EXAMPLES
from ._options import PROBLEMS, Problem, asked, documented, shown
from ._result import Components, Result


def _kind_of(name: str) -> type[Result]:
    return Components if name in ("components", "forest") else Result


def solve(name: str, data: Any, options: Mapping[str, Any]) -> Result:
    """The answer to the problem of that `name`."""
    options, reads_sets = dict(options), PROBLEMS[name.replace("-", "_")].reads_sets
    opened = _data.set_sources(data) if reads_sets else nullcontext(_data.sources(data, options))
    with opened as sources, shown(options.get("progress")) as progress:
        reports, text, warnings, rows = _native.solve(asked(name, options), sources, progress)
    warn(warnings)
    return _kind_of(name)([json.loads(report) for report in reports], text, rows)


def _function_for(problem: Problem) -> Callable[..., Result]:
    def function(data: Any, **options: Any) -> Result:
        return solve(problem.name, data, options)

    example = next((f">>> {it}" for it in EXAMPLES.split(">>> ") if f"{problem.name}(" in it), "")
    function.__name__ = function.__qualname__ = problem.name
    function.__doc__ = f"{problem.about}\n\n{example}"
    function.__annotations__["return"] = _kind_of(problem.name)
    return documented(problem)(function)


# `watch` has a function of its own, which gives the changes.
_FUNCTIONS = {name: _function_for(problem) for name, problem in PROBLEMS.items() if name != "watch"}
_FUNCTIONS["color"] = _FUNCTIONS["colour"]
globals().update(_FUNCTIONS)
__all__ = list(_FUNCTIONS)
