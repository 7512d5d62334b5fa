import json
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import gsketch
import networkx as nx
import pytest
from gsketch import Live, Sketch


def command(*words):
    return json.loads(subprocess.check_output([sys.executable, "-m", "gsketch", *words, "--json"]))


@pytest.mark.parametrize("label", [int, lambda v: v << 40, lambda v: f"v{v}"])
def test_partitions_sketched_apart_add_and_subtract(log, named, label):
    rows = [(op, label(u), label(v)) for op, u, v in log[0]]
    parts = [pickle.loads(pickle.dumps(Sketch().update(rows[nth::3]))) for nth in range(3)]
    expected = named(nx.relabel_nodes(log[1], label))
    assert dict(sum(parts).query()) == expected
    assert dict(gsketch.components(sum(parts) + parts[1] - parts[1])) == expected


def test_batches_from_many_threads_all_count(log, named):
    rows, sketch = [(op, f"v{u}", f"v{v}") for op, u, v in log[0]], Sketch(sketch_only=True)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(sketch.update, (rows[at : at + 300] for at in range(0, len(rows), 300))))
    assert dict(sketch.query()) == named(nx.relabel_nodes(log[1], "v{}".format))


def test_a_faulty_batch_changes_nothing():
    sketch = Sketch().update([("a", "b")])
    with pytest.raises(gsketch.InputError):
        sketch.update([("c", "d")] * 40_000 + [("e",)])
    with pytest.raises(ValueError, match="no column"):
        sketch.update({"source": ["c"], "target": ["d"]}, source="x")
    assert list(sketch.update([("b", "z")]).query()) == [("a", "a"), ("b", "a"), ("z", "a")]


def test_the_command_and_python_read_each_others_sketches(tmp_path):
    Sketch("edge_connectivity", k=3, seed=5).update([("a", "b"), ("b", "c")]).save(tmp_path / "one")
    (tmp_path / "more.txt").write_text("a c\n")
    command(
        "sketch",
        "--for=edge-connectivity",
        "-k3",
        tmp_path / "one",
        tmp_path / "more.txt",
        "-o",
        tmp_path / "two",
    )
    sketch = Sketch.load(tmp_path / "two", k=3)
    assert sketch.query().edge_connectivity == 2
    assert sketch.update([("c", "d")]).query().edge_connectivity == 1
    with pytest.raises(ValueError, match="seed"):
        sketch + Sketch("edge_connectivity", k=3)


@pytest.mark.parametrize("options", [{}, {"sketch_only": True}])
def test_live_tells_the_changes_that_networkx_sees(log, options):
    live, graph, changes = Live(**options), nx.MultiGraph(), []
    for op, u, v in log[0]:
        graph.add_nodes_from([u, v])
        before = nx.has_path(graph, u, v)
        (graph.add_edge if op == "+" else graph.remove_edge)(u, v)
        change = (live.insert if op == "+" else live.delete)(u, v)
        assert live.connected(u, v) == nx.has_path(graph, u, v) == (before != (change is not None))
        changes += [change] * (change is not None)
    assert list(gsketch.watch(log[0], **options)) == changes
    assert live.count == nx.number_connected_components(graph)
    assert set(live.members(u)) == nx.node_connected_component(graph, u)


def test_live_keeps_its_ids_through_faults_and_files(tmp_path):
    live = Live()
    live.update([("a", "b"), ("b", "c")])
    own = live.component_of("a")
    for ends in (("a", "c"), ("a", "new")):
        with pytest.raises(gsketch.InputError, match="no edge"):
            live.delete(*ends)
    with pytest.raises(gsketch.InputError, match="row 1") as caught:
        live.update([("+", "c", "d"), ("-", "a", "d")])
    assert caught.value.changes.to_dict()["target"] == ["d"]
    live.save(tmp_path / "live")
    assert command("components", tmp_path / "live")["vertices"] == 4
    for again in (live, Live.load(tmp_path / "live"), pickle.loads(pickle.dumps(live))):
        assert dict(again.components()) == dict.fromkeys("abcd", own)
    with pytest.raises(KeyError):
        live.component_of("new")


def test_rows_leave_a_window():
    live = Live(time="at", window="1h")
    live.update({"source": [1], "target": [2], "at": ["2026-01-01T00:00:00Z"]})
    late = live.update({"source": [3], "target": [4], "at": ["2026-01-01T01:00:00Z"]})
    assert sorted(late.to_dict()["event"]) == ["merge", "split"]
