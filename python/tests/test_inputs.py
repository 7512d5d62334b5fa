import sqlite3
import subprocess
import sys

import duckdb
import gsketch
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import scipy.sparse as sp


def holders(rows, folder):
    columns = dict(zip(["op", "source", "target"], map(list, zip(*rows))))
    table = pa.table(columns)
    pq.write_table(table, folder / "g.parquet")
    pd.DataFrame(columns).to_csv(folder / "g.csv", index=False)
    yield from (columns, table, rows, iter(rows), folder / "g.parquet", [str(folder / "g.csv")])
    yield from (pd.DataFrame(columns, index=range(9, len(rows) + 9)), pd.DataFrame(rows))
    yield from (pl.DataFrame(columns), duckdb.from_arrow(table), table.to_pylist())
    yield pa.RecordBatchReader.from_batches(table.schema, iter(table.to_batches(100)))
    yield np.array(rows, dtype=object)


@pytest.mark.parametrize("label", [int, lambda v: (v - 1500) << 50, lambda v: f"é{v}"])
@pytest.mark.parametrize("options", [{}, {"sketch_only": True}])
def test_every_holder_gives_networkxs_components(log, named, tmp_path, label, options):
    rows, graph = log
    expected = named(nx.relabel_nodes(graph, label))
    for data in holders([(op, label(u), label(v)) for op, u, v in rows], tmp_path):
        found = gsketch.components(data, **options)
        assert dict(found) == expected, type(data)
        assert found.count == nx.number_connected_components(graph)


def test_a_table_is_read_again_and_a_stream_is_not():
    ends = np.array([(u, v) for u in range(600) for v in range(u) if u % 3 == v % 3])
    table = pa.table({"op": ["+"] * len(ends), "source": ends[:, 0], "target": ends[:, 1]})
    for data in (table, duckdb.from_arrow(table), pl.from_arrow(table)):
        found = gsketch.components(data, memory="200KB")
        assert (found.count, found.method) == (3, "sample-and-contract") and found.passes > 1
    assert gsketch.components(table.to_reader()).method == "sketch"
    with pytest.raises(ValueError, match="only once"):
        gsketch.matching(table.to_reader(), memory="200KB")


@pytest.mark.parametrize(
    "ids",
    [
        pa.array([1, 2, 3], pa.int16()),
        pa.array([1, 2**63, 2**64 - 1], pa.uint64()),
        pa.array(["1", "007", "7"]),
        pa.array([b"\0", b"a", b"\xff\xfe"]),
        pa.array([bytes([n]) * 16 for n in range(3)], pa.binary(16)),
    ],
)
def test_ids_come_back_in_their_own_type(ids):
    table = pa.table({"source": ids[:2], "target": ids[1:]})
    for found in (gsketch.components(table), gsketch.Sketch().update(table).query()):
        assert pa.table(found).schema.types == [ids.type] * 2
        assert set(found.to_dict()["vertex"]) == set(ids.to_pylist())
        assert len(found.to_pandas()) == len(found.to_polars()) == 3
    assert duckdb.sql("select count(distinct component) from found").fetchall() == [(1,)]


def test_arrays_matrices_and_graphs_keep_their_lone_vertices(named):
    graph = nx.gnm_random_graph(300, 200, seed=1)
    matrix = nx.to_scipy_sparse_array(graph)
    for data in (graph, matrix, sp.triu(matrix), sp.csc_matrix(matrix)):
        assert dict(gsketch.components(data)) == named(graph)
    ends = np.array(graph.edges, dtype="i4")
    for data in (graph.edges, graph.edges(data=True), ends, ends.T, (ends[:, 0], ends[:, 1])):
        assert dict(gsketch.components(data)) == named(nx.Graph(graph.edges))
    assert gsketch.components(sp.coo_array([[1, 0, 0], [0, 0, 0]])).count == 4
    assert gsketch.components([]).count == 0


def test_a_cursor_is_used_on_the_callers_thread():
    assert (
        gsketch.components(sqlite3.connect(":memory:").execute("values (1, 2), (3, 4)")).count == 2
    )


def test_columns_are_named_or_counted_from_zero():
    pairs = pd.DataFrame({"score": [0.95, 0.5], "id_l": [1, 2], "id_r": [2, 3], "x": [1, "a"]})
    for source, target, weight in (("id_l", "id_r", "score"), (1, 2, 0)):
        found = gsketch.components(
            pairs, source=source, target=target, weight=weight, min_weight=0.9
        )
        assert (found.count, found.largest, found.guarantee) == (2, 2, "exact")


def test_faults_name_the_row_and_the_column(tmp_path):
    rows = {"op": ["+"] * 5000, "source": range(5000), "target": range(1, 5001), "w": ["1"] * 5000}
    for column, cause in (("w", r"row 4000: .*\(column w\)"), ("op", r"row 4000: .*\(column op\)")):
        faulty = {**rows, column: [*rows[column][:4000], "what", *rows[column][4001:]]}
        with pytest.raises(gsketch.InputError, match=cause):
            gsketch.mst(pa.table(faulty), weight="w")
    for kind, cause, data, options in [
        (gsketch.InputError, "row 1: .*between 1 and 3", [("+", 1, 2), ("-", 1, 3)], {}),
        (gsketch.InputError, "row 1: expected a tuple of 2", [(1, 2), (3,)], {}),
        (gsketch.InputError, "adjacency", np.ones((9, 9)), {}),
        (TypeError, r"row 1: '1' .*column 0", [(1, 2), ("1", 3)], {}),
        (TypeError, "no option 'sede'", [(1, 2)], {"sede": 1}),
        (TypeError, "not <int>", 7, {}),
        (ValueError, "no column `x`", rows, {"source": "x"}),
        (ValueError, "'seed'", rows, {"seed": -1}),
        (FileNotFoundError, "absent", tmp_path / "absent", {}),
        (MemoryError, "budget", rows, {"memory": 100}),
        (ZeroDivisionError, "zero", ((1, 1 // (50_000 - n)) for n in range(60_000)), {}),
    ]:
        with pytest.raises(kind, match=cause):
            gsketch.components(data, **options)


def test_warnings_point_at_the_caller():
    with pytest.warns(gsketch.InputWarning, match="row 1") as caught:
        assert gsketch.components({"source": [1, 3], "target": [2, None]}).count == 2
    assert caught[0].filename == __file__


def test_no_other_package_is_needed():
    script = """
import sys
sys.modules.update(dict.fromkeys(["pyarrow", "numpy", "pandas", "polars", "typing_extensions"]))
import gsketch
print(list(gsketch.components([(1, 2)])))
"""
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True) == "[(1, 1), (2, 1)]\n"
    )
