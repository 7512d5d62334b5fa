import _thread
import doctest
import importlib
import inspect
import itertools
import json
import os
import pkgutil
import subprocess
import sys
import threading
from pathlib import Path

import gsketch
import networkx as nx
import pandas as pd
import polars as pl
import pytest
from gsketch import _native, _options

NO_PROBLEMS = {
    "sketch",
    "merge",
    "info",
    "plan",
    "convert",
    "generate",
    "completions",
    "man",
    "watch",
}
OF_A_PROCESS = {
    "help",
    "json",
    "processes",
    "hosts",
    "process",
    "own_files",
    "peer_timeout",
    "key_file",
    "split_output",
}


def test_every_command_is_a_function_with_its_options():
    for command, flags in _native.options():
        if command not in NO_PROBLEMS:
            own = inspect.signature(getattr(gsketch, command.replace("-", "_"))).parameters
            wanted = {flag.replace("-", "_") for flag in flags} - OF_A_PROCESS
            assert wanted - _options.Options.__annotations__.keys() == own.keys() - {
                "data",
                "options",
            }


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


def test_an_interrupt_ends_an_endless_input():
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, _thread.interrupt_main).start()
        gsketch.components(itertools.cycle([(1, 2), (2, 3)]))
    assert gsketch.components([(1, 2)]).count == 1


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
