import random

import networkx as nx
import pytest


@pytest.fixture(params=range(3))
def log(request):
    """Rows of op, source and target, with the graph that they leave."""
    rng, rows, present, graph = random.Random(request.param), [], [], nx.MultiGraph()
    for _ in range(6000):
        if present and rng.random() < 0.3:
            edge = present.pop(rng.randrange(len(present)))
            graph.remove_edge(*edge)
            rows.append(("-", *edge))
        else:
            edge = tuple(rng.sample(range(3000), 2))
            present.append(edge)
            graph.add_edge(*edge)
            rows.append(("+", *edge))
    return rows, nx.Graph(graph)


@pytest.fixture
def named():
    """A function from a graph to each vertex's least fellow."""
    return lambda graph: {v: min(part) for part in nx.connected_components(graph) for v in part}
