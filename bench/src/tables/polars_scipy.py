"""The components of a `source,target` table, as a user of Polars and SciPy would find them."""

import json
import sys

import numpy as np
import polars as pl
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def count(path: str) -> dict[str, int]:
    """The numbers of vertices and components."""
    table = pl.read_csv(path)
    rows = table.height
    ends = pl.concat([table["source"], table["target"]]).alias("label")
    if ends.dtype.is_integer() and ends.max() < 4 * rows:
        numbers = ends.to_numpy()
    else:
        frame = ends.to_frame()
        labels = frame.unique().with_row_index("number")
        joined = frame.join(labels, on="label", how="left", maintain_order="left")
        numbers = joined["number"].to_numpy()
    named = np.bincount(numbers) > 0
    graph = coo_array(
        (np.ones(rows, dtype=bool), (numbers[:rows], numbers[rows:])),
        shape=(len(named), len(named)),
    )
    components, _ = connected_components(graph, directed=False)
    vertices = int(named.sum())
    return {"vertices": vertices, "components": int(components) - len(named) + vertices}


if __name__ == "__main__":
    print(json.dumps(count(sys.argv[1])))
