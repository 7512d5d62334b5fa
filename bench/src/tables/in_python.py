"""Times one way to the components of a table that is held as Arrow, with the result as a table."""

import json
import resource
import sys
import time

import gsketch
import numpy as np
import pyarrow as pa
import pyarrow.csv
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components


def by_gsketch(pairs: pa.Table) -> tuple[int, pa.Table]:
    found = gsketch.components(pairs)
    return found.count, pa.table(found)


def by_scipy(pairs: pa.Table) -> tuple[int, pa.Table]:
    ends = pa.chunked_array(pairs["source"].chunks + pairs["target"].chunks).dictionary_encode()
    labels, rows = ends.chunks[-1].dictionary, len(pairs)
    numbers = np.concatenate([chunk.indices.to_numpy() for chunk in ends.chunks])
    del ends
    graph = coo_array((np.ones(rows, bool), (numbers[:rows], numbers[rows:])), (len(labels),) * 2)
    count, components = connected_components(graph, directed=False)
    return count, pa.table({"vertex": labels, "component": components})


def peak_bytes() -> int:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def main(contender: str, path: str) -> None:
    # Parsing would leave a peak of its own, so another process does that.
    if contender == "convert":
        pairs = pyarrow.csv.read_csv(path)
        with pa.ipc.new_file(path + ".arrow", pairs.schema) as file:
            file.write(pairs)
        return
    pairs = pa.ipc.open_file(pa.OSFile(path + ".arrow")).read_all()
    before, start = peak_bytes(), time.perf_counter()
    count, table = (by_gsketch if contender == "gsketch" else by_scipy)(pairs)
    cost = {"seconds": time.perf_counter() - start, "peak_bytes": peak_bytes() - before}
    print(json.dumps({**cost, "components": int(count), "vertices": len(table)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
