# Made from the planner's problems by `python python/tests/test_problems.py`.
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from os import PathLike
from typing import Any, TypedDict

from typing_extensions import Unpack

from ._result import Components, Result

__all__ = [
    "bipartite",
    "bridges",
    "color",
    "colour",
    "components",
    "correlation_clustering",
    "degrees",
    "densest",
    "edge_connectivity",
    "forest",
    "hitting_set",
    "independent_set",
    "matching",
    "matching_size",
    "max_coverage",
    "max_cut",
    "min_cut",
    "mst",
    "sample",
    "set_cover",
    "spanner",
    "sparsify",
    "triangles",
    "vertex_connectivity",
    "vertex_cover",
    "weak_edges",
]

class _Options(TypedDict, total=False):
    min_weight: float | Sequence[float] | None
    seed: int | None
    threads: int | None
    memory: int | str | None
    sketch_only: bool
    multigraph: bool
    failure_probability: float | None
    paper_constants: bool
    space_exponent: float | None
    kernel: str | None
    output: str | PathLike[str] | None
    checkpoint: str | PathLike[str] | None
    checkpoint_every: int | None
    format: str | None
    source: str | int | None
    target: str | int | None
    weight: str | int | None
    unweighted: bool
    time: str | int | None
    op: str | int | None
    op_words: str | None
    missing: str | Sequence[str] | None
    two_sided: bool
    header: bool | None
    no_header: bool
    delimiter: str | None
    no_quotes: bool
    decimal_mark: str | None
    comment: str | None
    encoding: str | None
    vertex_list: str | PathLike[str] | None
    fold_labels: bool
    exact_labels: bool
    progress: bool | Callable[[int, int, int | None], object] | None

def solve(name: str, data: Any, options: Mapping[str, Any]) -> Result: ...
def bipartite(
    data: Any, *, single_pass: bool = False, insert_only: bool = False, **options: Unpack[_Options]
) -> Result: ...
def bridges(
    data: Any,
    *,
    components: bool = False,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def colour(
    data: Any,
    *,
    epsilon: float | None = None,
    max_degree: int | None = None,
    vertices: int | None = None,
    **options: Unpack[_Options],
) -> Result: ...
def components(
    data: Any,
    *,
    every: int | None = None,
    sizes: bool = False,
    window: str | float | timedelta | None = None,
    columns: int | None = None,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[_Options],
) -> Components: ...
def correlation_clustering(
    data: Any, *, two_passes: bool = False, vertices: int | None = None, **options: Unpack[_Options]
) -> Result: ...
def degrees(
    data: Any,
    *,
    sample_size: int | None = None,
    single_pass: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def densest(
    data: Any,
    *,
    epsilon: float | None = None,
    vertices: int | None = None,
    single_pass: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def edge_connectivity(
    data: Any,
    *,
    k: int,
    certificate: bool = False,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def forest(
    data: Any,
    *,
    columns: int | None = None,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[_Options],
) -> Components: ...
def hitting_set(
    data: Any,
    *,
    k: int,
    max_set_size: int | None = None,
    single_pass: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def independent_set(data: Any, **options: Unpack[_Options]) -> Result: ...
def matching(
    data: Any,
    *,
    epsilon: float | None = None,
    weighted: bool = False,
    maximal: bool = False,
    single_pass: bool = False,
    k: int | None = None,
    factor: int | None = None,
    vertices: int | None = None,
    insert_only: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def matching_size(
    data: Any,
    *,
    arboricity: int | None = None,
    planar: bool = False,
    random_order: bool = False,
    epsilon: float | None = None,
    insert_only: bool = False,
    single_pass: bool = False,
    vertices: int | None = None,
    edges: int | None = None,
    **options: Unpack[_Options],
) -> Result: ...
def max_coverage(
    data: Any,
    *,
    k: int,
    epsilon: float | None = None,
    threshold: bool = False,
    sets: int | None = None,
    **options: Unpack[_Options],
) -> Result: ...
def max_cut(
    data: Any,
    *,
    epsilon: float | None = None,
    vertices: int | None = None,
    single_pass: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def min_cut(
    data: Any,
    *,
    epsilon: float | None = None,
    single_pass: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def mst(
    data: Any,
    *,
    epsilon: float | None = None,
    single_pass: bool = False,
    boruvka: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def sample(data: Any, *, k: int | None = None, **options: Unpack[_Options]) -> Result: ...
def set_cover(
    data: Any, *, t: int | None = None, passes: int | None = None, **options: Unpack[_Options]
) -> Result: ...
def spanner(
    data: Any,
    *,
    t: int | None = None,
    distance: Sequence[tuple[Any, Any]] | None = None,
    **options: Unpack[_Options],
) -> Result: ...
def sparsify(
    data: Any,
    *,
    epsilon: float,
    spectral: bool = False,
    single_pass: bool = False,
    insert_only: bool = False,
    vertices: int | None = None,
    **options: Unpack[_Options],
) -> Result: ...
def triangles(
    data: Any,
    *,
    sample_size: int | None = None,
    single_pass: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def vertex_connectivity(
    data: Any, *, k: int, single_pass: bool = False, **options: Unpack[_Options]
) -> Result: ...
def vertex_cover(
    data: Any,
    *,
    k: int | None = None,
    insert_only: bool = False,
    single_pass: bool = False,
    **options: Unpack[_Options],
) -> Result: ...
def weak_edges(data: Any, *, k: int, **options: Unpack[_Options]) -> Result: ...

color = colour
