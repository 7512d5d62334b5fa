import _thread
import ast
import doctest
import importlib
import inspect
import itertools
import json
import os
import pickle
import pkgutil
import pydoc
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path

import gsketch
import networkx as nx
import pandas as pd
import polars as pl
import pytest
from gsketch import _native, _options, _problems

STUB = Path(__file__).parent / "../gsketch/_problems.pyi"


def stub():
    """What type checkers read in place of the functions, which are made when the package loads."""

    def keyword(option):
        return str(option.parameter()).replace("os.PathLike", "PathLike")

    shared = "".join(f"    {keyword(it).split(' = ')[0]}\n" for it in _options.SHARED)
    text = f"""# Made from the planner's problems by `python python/tests/test_problems.py`.
from collections.abc import Callable, Mapping, Sequence
from datetime import timedelta
from os import PathLike
from typing import Any, TypedDict
from typing_extensions import Unpack
from ._result import Components, Result
__all__ = {sorted(_problems.__all__)}
class _Options(TypedDict, total=False):
{shared}
def solve(name: str, data: Any, options: Mapping[str, Any]) -> Result: ...
"""
    for name in sorted(set(_problems.__all__) - {"color"}):
        own = [keyword(it) for it in _options.PROBLEMS[name].own]
        parameters = ", ".join(
            ["data: Any", *["*"] * bool(own), *own, "**options: Unpack[_Options]"]
        )
        kind = getattr(gsketch, name).__annotations__["return"].__name__
        text += f"def {name}({parameters}) -> {kind}: ...\n"
    return re.sub(r"collections\.abc\.(?=\w+\[)|typing\.|datetime\.", "", text + "color = colour\n")


def test_type_checkers_see_the_registered_problems():
    assert ast.dump(ast.parse(STUB.read_text())) == ast.dump(ast.parse(stub()))


def test_help_shows_each_option_of_the_command_with_its_type():
    of_a_process = {"help", "json", "processes", "hosts", "process", "own_files"}
    of_a_process |= {"peer_timeout", "key_file", "split_output"}
    for name in _options.PROBLEMS:
        words = [sys.executable, "-m", "gsketch", name.replace("_", "-"), "-h"]
        listed = re.findall(
            r"^ +(?:-\w, )?--?([a-z-]+)", subprocess.check_output(words, text=True), re.MULTILINE
        )
        function = getattr(gsketch, name)
        parameters, page = inspect.signature(function).parameters, pydoc.render_doc(function)
        flags = {flag.replace("-", "_") for flag in listed} - of_a_process
        flags -= {"save", "output", "checkpoint", "checkpoint_every"} if name == "watch" else set()
        assert flags == parameters.keys() - {"data", "progress"}
        assert all(f"  {flag}: " in page for flag in flags) and f"{name}(" in function.__doc__
    assert inspect.signature(gsketch.mst).parameters["epsilon"].annotation == float | None
    assert "window: " in pydoc.render_doc(gsketch.Live)


def test_options_are_checked_in_pythons_terms():
    for kind, cause, function, options in [
        (TypeError, "needs the option 'k'", gsketch.weak_edges, {}),
        (ValueError, "'2.5' for 'k'", gsketch.weak_edges, {"k": 2.5}),
        (ValueError, "'no' for 'single_pass'", gsketch.components, {"single_pass": "no"}),
        (ValueError, "'-1' for 'source'", gsketch.components, {"source": -1}),
        (
            ValueError,
            "^weighted cannot be used with maximal$",
            gsketch.matching,
            {"weighted": True, "maximal": True},
        ),
        (MemoryError, r"\(memory='\d+KB'\)", gsketch.independent_set, {"memory": 10}),
    ]:
        with pytest.raises(kind, match=cause):
            function([(1, 2)], **options)


def test_a_name_made_of_digits_is_a_name():
    table = {"x": ["p", "q"], "2": ["a", "c"], "1": ["b", "d"]}
    assert dict(gsketch.components(table, source="1", target="2")) == dict(zip("abcd", "aacc"))
    assert dict(gsketch.components(table, source=0, target=1)) == dict(zip("apcq", "aacc"))


def test_results_errors_and_functions_pickle():
    def again(it):
        return pickle.loads(pickle.dumps(it))

    for found in (gsketch.components([("a", "b")]), gsketch.vertex_cover([(1, 2), (3, 4)], k=1)):
        assert (again(found).summary, repr(again(found))) == (found.summary, repr(found))
    assert list(again(gsketch.bridges([]))) == [] and again(gsketch.mst) is gsketch.mst
    with pytest.raises(gsketch.InputError) as caught:
        gsketch.Live().update([("+", "a", "b"), ("-", "a", "c")])
    error = again(caught.value)
    assert (str(error), error.row, error.edge) == (str(caught.value), 1, ("a", "c"))
    assert list(error.changes) == list(caught.value.changes) != []


def test_the_examples_run():
    modules = [
        importlib.import_module(f"gsketch.{it.name}")
        for it in pkgutil.iter_modules(gsketch.__path__)
    ]
    results = [doctest.testmod(module) for module in [gsketch, *modules]]
    results += [
        doctest.testfile(page, optionflags=doctest.NORMALIZE_WHITESPACE)
        for page in ("../README.md", "../../docs/python.md")
    ]
    assert sum(it.failed for it in results) == 0 and sum(it.attempted for it in results) > 40


@pytest.mark.parametrize("options", [{}, {"sketch_only": True}])
def test_answers_are_networkxs(log, options):
    rows, graph = log
    assert set(gsketch.bridges(rows, **options)) == {tuple(sorted(it)) for it in nx.bridges(graph)}
    assert gsketch.bipartite(rows, **options).bipartite == nx.is_bipartite(graph)
    assert gsketch.triangles(rows, **options).triangles == sum(nx.triangles(graph).values()) // 3
    assert dict(gsketch.degrees(rows, **options)) == dict(graph.degree)
    assert nx.is_maximal_matching(graph, set(gsketch.matching(rows, maximal=True, **options)))
    colours = dict(gsketch.colour(rows, **options))
    assert all(colours[u] != colours[v] for u, v in graph.edges)
    nx.set_edge_attributes(graph, {(u, v): 1 + u * v % 97 for u, v in graph.edges}, "weight")
    assert gsketch.mst(graph, **options).weight == nx.minimum_spanning_tree(graph).size("weight")


def test_results_print_and_keep_text_as_text(tmp_path, capsys):
    found = gsketch.components([("<b>", "\x7e")], progress=True)
    assert "pass 1" in capsys.readouterr().err
    assert "largest component: 2" in repr(found) and repr(found).endswith("[2 rows]")
    assert "<b>" not in found._repr_html_() and "&lt;b&gt;" in found._repr_html_()
    assert [it["components"] for it in gsketch.components([(1, 2), (3, 4)], every=1).reports] == [
        1,
        2,
    ]
    assert gsketch.components([(1, 2)], output=tmp_path / "out.csv").count == 1
    assert (tmp_path / "out.csv").read_text() == "vertex,component\n1,1\n2,1\n"


@pytest.fixture
def interruptible():
    """A process that was started in the background ignores interrupts, and so do its children."""
    former = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, former)


def test_an_interrupt_ends_an_endless_input(interruptible):
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, _thread.interrupt_main).start()
        gsketch.components(itertools.cycle([(1, 2), (2, 3)]))
    assert gsketch.components([(1, 2)]).count == 1


def test_an_interrupt_stops_the_solver():
    """The least cover of this graph would take years, and the input has long been read."""
    edges = list(nx.random_regular_graph(8, 3000, seed=1).edges)

    def interrupt_once_read(*_):
        if next(calls) == 10:
            raise KeyboardInterrupt

    calls = itertools.count()
    with pytest.raises(KeyboardInterrupt):
        gsketch.vertex_cover(edges, k=2000, progress=interrupt_once_read)
    assert _native.wait_for_abandoned()


@pytest.mark.parametrize("pause", [0, 1.5])
def test_exiting_after_an_interrupt_does_not_abort(pause, interruptible):
    script = f"""
import _thread, time, gsketch, pyarrow as pa
batch = pa.record_batch({{"source": range(5000), "target": range(1, 5001)}})
def batches():
    yield from [batch] * 50
    _thread.interrupt_main()
    time.sleep({pause})
    while True:
        yield batch
try:
    gsketch.components(pa.RecordBatchReader.from_batches(batch.schema, batches()))
except KeyboardInterrupt:
    print("stopped")
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "stopped\n"


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_other_threads_run_during_a_call(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    threading.Timer(0.2, (tmp_path / "pipe").write_text, ["1 2\n"]).start()
    assert gsketch.components(tmp_path / "pipe").count == 1


def test_the_package_is_the_command_too(tmp_path):
    (tmp_path / "g.txt").write_text("1 2\n3 4\n")
    for more in ([], ["--processes", "2"]):
        words = [sys.executable, "-m", "gsketch", "components", tmp_path / "g.txt", "--json", *more]
        assert json.loads(subprocess.check_output(words))["components"] == 2


@pytest.mark.data
@pytest.mark.parametrize("read", [pd.read_parquet, pl.read_parquet, str])
def test_splinks_predictions_cluster_as_in_networkx(read, named):
    path = Path(os.environ["GSKETCH_DATA"], "../streams/splink-predictions.parquet")
    pairs, graph = pd.read_parquet(path), nx.Graph()
    graph.add_nodes_from([*pairs.unique_id_l, *pairs.unique_id_r])
    kept = pairs[pairs.match_probability >= 0.9]
    graph.add_edges_from(zip(kept.unique_id_l, kept.unique_id_r))
    assert dict(
        gsketch.components(read(path), weight="match_probability", min_weight=0.9)
    ) == named(graph)


if __name__ == "__main__":
    STUB.write_text(stub())
    subprocess.run([sys.executable, "-m", "ruff", "format", STUB], check=True)
