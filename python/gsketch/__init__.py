"""Components, cuts, matchings and more of a graph whose rows may also delete edges.

>>> import gsketch
>>> found = gsketch.components({"id_l": [1, 2, 7], "id_r": [2, 3, 8]})
>>> found.count, found.largest, found.guarantee
(2, 3, 'exact')

Each function is a command of `gsketch`, with its options as keywords. Its data is a table with
the Arrow C stream interface, a dict of columns, a NumPy array, a SciPy sparse matrix, a NetworkX
graph, an iterable of tuples, a `Sketch`, or one or more paths. A column is given by its name, or
by its position from 0.
"""

from ._errors import InputError, InputWarning
from ._live import Change, Live, watch
from ._native import __version__
from ._problems import (
    bipartite,
    bridges,
    color,
    colour,
    components,
    correlation_clustering,
    degrees,
    densest,
    edge_connectivity,
    forest,
    hitting_set,
    independent_set,
    matching,
    matching_size,
    max_coverage,
    max_cut,
    min_cut,
    mst,
    sample,
    set_cover,
    spanner,
    sparsify,
    triangles,
    vertex_connectivity,
    vertex_cover,
    weak_edges,
)
from ._result import Components, Result, Table
from ._sketch import Sketch

__all__ = [
    "Change",
    "Components",
    "InputError",
    "InputWarning",
    "Live",
    "Result",
    "Sketch",
    "Table",
    "__version__",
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
    "watch",
    "weak_edges",
]
