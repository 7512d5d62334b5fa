"""A function for each command that solves a problem. `gsketch COMMAND --help` explains its options."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any, cast

from ._options import Column, Options
from ._result import Components, Result
from ._run import solve, solve_sets

if TYPE_CHECKING:
    from typing_extensions import Unpack


def components(
    data: Any,
    *,
    every: int | None = None,
    sizes: bool = False,
    time: Column | None = None,
    window: str | float | timedelta | None = None,
    columns: int | None = None,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[Options],
) -> Components:
    """The connected components: the columns `vertex` and `component`, which is its least vertex.

    >>> components([("+", 1, 2), ("+", 2, 3), ("-", 1, 2)]).to_dict()
    {'vertex': [1, 2, 3], 'component': [1, 2, 2]}
    """
    return cast(
        Components,
        solve(
            "components",
            data,
            options,
            every=every,
            sizes=sizes,
            time=time,
            window=window,
            columns=columns,
            single_pass=single_pass,
            insert_only=insert_only,
        ),
    )


def forest(
    data: Any,
    *,
    columns: int | None = None,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[Options],
) -> Components:
    """A spanning forest: `source` and `target`.

    >>> forest([(1, 2), (1, 3), (2, 3), (3, 4)]).edges
    3
    """
    return cast(
        Components,
        solve(
            "forest",
            data,
            options,
            columns=columns,
            single_pass=single_pass,
            insert_only=insert_only,
        ),
    )


def bipartite(
    data: Any, *, single_pass: bool = False, insert_only: bool = False, **options: Unpack[Options]
) -> Result:
    """Two sides as `vertex` and `side`, or an odd cycle as `source` and `target`.

    >>> bipartite([(1, 2), (1, 3), (2, 3), (3, 4)]).odd_cycle_length
    3
    """
    return solve("bipartite", data, options, single_pass=single_pass, insert_only=insert_only)


def edge_connectivity(
    data: Any,
    *,
    k: int,
    certificate: bool = False,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The fewest edges whose removal parts the graph, if they are under `k`.

    >>> edge_connectivity([(1, 2), (1, 3), (2, 3), (3, 4)], k=3).edge_connectivity
    1
    """
    return solve(
        "edge-connectivity",
        data,
        options,
        k=k,
        certificate=certificate,
        single_pass=single_pass,
        insert_only=insert_only,
    )


def bridges(
    data: Any,
    *,
    components: bool = False,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The edges that lie on no cycle, or the `components` that are left without them.

    >>> list(bridges([(1, 2), (1, 3), (2, 3), (3, 4)]))
    [(3, 4)]
    """
    return solve(
        "bridges",
        data,
        options,
        components=components,
        single_pass=single_pass,
        insert_only=insert_only,
    )


def vertex_connectivity(
    data: Any, *, k: int, single_pass: bool = False, **options: Unpack[Options]
) -> Result:
    """The fewest vertices whose removal parts the graph, if they are under `k`.

    >>> list(vertex_connectivity([(1, 2), (1, 3), (2, 3), (3, 4)], k=2))
    [(3,)]
    """
    return solve("vertex-connectivity", data, options, k=k, single_pass=single_pass)


def mst(
    data: Any,
    *,
    epsilon: float | None = None,
    boruvka: bool = False,
    single_pass: bool = False,
    **options: Unpack[Options],
) -> Result:
    """A minimum spanning forest, or in one pass one within 1 + `epsilon`.

    >>> mst([(1, 2, 0.5), (2, 3, 1.5), (1, 3, 9.5)], weight=2).weight
    2.0
    """
    return solve("mst", data, options, epsilon=epsilon, boruvka=boruvka, single_pass=single_pass)


def spanner(
    data: Any,
    *,
    t: int | None = None,
    distance: Sequence[tuple[Any, Any]] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Few edges that keep each hop distance within 2t - 1, and the `distance` of some pairs.

    >>> len(spanner([(1, 2), (1, 3), (2, 3), (3, 4)], t=2))
    3
    """
    return solve("spanner", data, options, t=t, distance=distance)


def sparsify(
    data: Any,
    *,
    epsilon: float,
    spectral: bool = False,
    vertices: int | None = None,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Weighted edges that keep each cut within 1 ± `epsilon`.

    >>> sparsify([(1, 2), (1, 3), (2, 3), (3, 4)], epsilon=0.5).columns
    ['source', 'target', 'weight']
    """
    return solve(
        "sparsify",
        data,
        options,
        epsilon=epsilon,
        spectral=spectral,
        vertices=vertices,
        single_pass=single_pass,
        insert_only=insert_only,
    )


def min_cut(
    data: Any,
    *,
    epsilon: float | None = None,
    single_pass: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The smaller side of the lightest cut.

    >>> list(min_cut([(1, 2), (1, 3), (2, 3), (3, 4)]))
    [(4,)]
    """
    return solve("min-cut", data, options, epsilon=epsilon, single_pass=single_pass)


def weak_edges(data: Any, *, k: int, **options: Unpack[Options]) -> Result:
    """The edges outside every part that is `k`-edge-connected.

    >>> list(weak_edges([(1, 2), (1, 3), (2, 3), (3, 4)], k=2))
    [(3, 4)]
    """
    return solve("weak-edges", data, options, k=k)


def max_cut(
    data: Any,
    *,
    epsilon: float | None = None,
    vertices: int | None = None,
    single_pass: bool = False,
    **options: Unpack[Options],
) -> Result:
    """A heavy cut, with a bound on the heaviest.

    >>> max_cut([(1, 2), (1, 3), (2, 3), (3, 4)]).upper_bound == 3
    True
    """
    return solve(
        "max-cut", data, options, epsilon=epsilon, vertices=vertices, single_pass=single_pass
    )


def matching(
    data: Any,
    *,
    epsilon: float | None = None,
    weighted: bool = False,
    maximal: bool = False,
    k: int | None = None,
    factor: int | None = None,
    vertices: int | None = None,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Many edges that share no vertex.

    >>> list(matching([(1, 2), (1, 3), (2, 3), (3, 4)]))
    [(1, 2), (3, 4)]
    """
    return solve(
        "matching",
        data,
        options,
        epsilon=epsilon,
        weighted=weighted,
        maximal=maximal,
        k=k,
        factor=factor,
        vertices=vertices,
        single_pass=single_pass,
        insert_only=insert_only,
    )


def matching_size(
    data: Any,
    *,
    arboricity: int | None = None,
    planar: bool = False,
    random_order: bool = False,
    epsilon: float | None = None,
    vertices: int | None = None,
    edges: int | None = None,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Bounds on the size of the greatest matching, in little memory.

    >>> matching_size([(1, 2), (1, 3), (2, 3), (3, 4)], planar=True).lower_bound
    2
    """
    return solve(
        "matching-size",
        data,
        options,
        arboricity=arboricity,
        planar=planar,
        random_order=random_order,
        epsilon=epsilon,
        vertices=vertices,
        edges=edges,
        single_pass=single_pass,
        insert_only=insert_only,
    )


def colour(
    data: Any,
    *,
    epsilon: float | None = None,
    max_degree: int | None = None,
    vertices: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """Colours of which no edge joins two alike: `vertex` and `colour`.

    >>> colour([(1, 2), (1, 3), (2, 3), (3, 4)]).colours
    3
    """
    return solve("colour", data, options, epsilon=epsilon, max_degree=max_degree, vertices=vertices)


def independent_set(data: Any, **options: Unpack[Options]) -> Result:
    """A maximal set of vertices with no edge between them.

    >>> independent_set([(1, 2), (3, 4)]).size
    2
    """
    return solve("independent-set", data, options)


def correlation_clustering(
    data: Any, *, two_passes: bool = False, vertices: int | None = None, **options: Unpack[Options]
) -> Result:
    """Clusters that few edges cross and few pairs within lack.

    >>> correlation_clustering([(1, 2), (3, 4)]).clusters
    2
    """
    return solve("correlation-clustering", data, options, two_passes=two_passes, vertices=vertices)


def sample(data: Any, *, k: int | None = None, **options: Unpack[Options]) -> Result:
    """`k` edges, drawn uniformly.

    >>> len(sample([(1, 2), (1, 3), (2, 3), (3, 4)], k=2))
    2
    """
    return solve("sample", data, options, k=k)


def triangles(
    data: Any,
    *,
    sample_size: int | None = None,
    single_pass: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The number of triangles, and the transitivity.

    >>> triangles([(1, 2), (1, 3), (2, 3), (3, 4)]).triangles == 1
    True
    """
    return solve("triangles", data, options, sample_size=sample_size, single_pass=single_pass)


def degrees(
    data: Any,
    *,
    sample_size: int | None = None,
    single_pass: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The `degree` of each `vertex`.

    >>> degrees([(1, 2), (1, 3), (2, 3), (3, 4)]).max_degree
    3
    """
    return solve("degrees", data, options, sample_size=sample_size, single_pass=single_pass)


def densest(
    data: Any,
    *,
    epsilon: float | None = None,
    vertices: int | None = None,
    single_pass: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The vertices with the most edges per vertex among them.

    >>> densest([(1, 2), (1, 3), (2, 3), (3, 4)]).density
    1.0
    """
    return solve(
        "densest", data, options, epsilon=epsilon, vertices=vertices, single_pass=single_pass
    )


def vertex_cover(
    data: Any,
    *,
    k: int | None = None,
    single_pass: bool = False,
    insert_only: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Few vertices that touch every edge, or the fewest if `k` suffice.

    >>> vertex_cover([(1, 2), (1, 3), (2, 3), (3, 4)], k=3).size
    2
    """
    return solve(
        "vertex-cover", data, options, k=k, single_pass=single_pass, insert_only=insert_only
    )


def hitting_set(
    data: Any,
    *,
    k: int,
    max_set_size: int | None = None,
    single_pass: bool = False,
    **options: Unpack[Options],
) -> Result:
    """The fewest vertices that meet each of the sets, if `k` suffice.

    >>> list(hitting_set([{1, 2}, {2, 3, 4}], k=2, max_set_size=3))
    [(2,)]
    """
    return solve_sets(
        "hitting-set", data, options, k=k, max_set_size=max_set_size, single_pass=single_pass
    )


def set_cover(
    data: Any, *, t: int | None = None, passes: int | None = None, **options: Unpack[Options]
) -> Result:
    """Few of the sets that hold every vertex. They are numbered from 1.

    >>> set_cover([{1, 2, 3}, {1, 2}, {4}], passes=2).to_dict()["set"]
    [1, 3]
    """
    return solve_sets("set-cover", data, options, t=t, passes=passes)


def max_coverage(
    data: Any,
    *,
    k: int,
    epsilon: float | None = None,
    threshold: bool = False,
    sets: int | None = None,
    **options: Unpack[Options],
) -> Result:
    """The `k` sets that hold the most vertices. They are numbered from 1.

    >>> max_coverage([{1}, {2, 3}], k=1).to_dict()["set"]
    [2]
    """
    return solve_sets(
        "max-coverage", data, options, k=k, epsilon=epsilon, threshold=threshold, sets=sets
    )


color = colour
