"""An example of each problem, for the help of its function."""

EXAMPLES = """\
>>> components([("+", 1, 2), ("+", 2, 3), ("-", 1, 2)]).to_dict()
{'vertex': [1, 2, 3], 'component': [1, 2, 2]}
>>> forest([(1, 2), (1, 3), (2, 3), (3, 4)]).edges
3
>>> bipartite([(1, 2), (1, 3), (2, 3), (3, 4)]).odd_cycle_length
3
>>> edge_connectivity([(1, 2), (1, 3), (2, 3), (3, 4)], k=3).edge_connectivity
1
>>> list(bridges([(1, 2), (1, 3), (2, 3), (3, 4)]))
[(3, 4)]
>>> list(vertex_connectivity([(1, 2), (1, 3), (2, 3), (3, 4)], k=2))
[(3,)]
>>> mst([(1, 2, 0.5), (2, 3, 1.5), (1, 3, 9.5)], weight=2).weight
2.0
>>> len(spanner([(1, 2), (1, 3), (2, 3), (3, 4)], t=2))
3
>>> sparsify([(1, 2), (1, 3), (2, 3), (3, 4)], epsilon=0.5).columns
['source', 'target', 'weight']
>>> list(min_cut([(1, 2), (1, 3), (2, 3), (3, 4)]))
[(4,)]
>>> list(weak_edges([(1, 2), (1, 3), (2, 3), (3, 4)], k=2))
[(3, 4)]
>>> max_cut([(1, 2), (1, 3), (2, 3), (3, 4)]).upper_bound == 3
True
>>> list(matching([(1, 2), (1, 3), (2, 3), (3, 4)]))
[(1, 2), (3, 4)]
>>> matching_size([(1, 2), (1, 3), (2, 3), (3, 4)], planar=True).lower_bound
2
>>> colour([(1, 2), (1, 3), (2, 3), (3, 4)]).colours
3
>>> independent_set([(1, 2), (3, 4)]).size
2
>>> correlation_clustering([(1, 2), (3, 4)]).clusters
2
>>> len(sample([(1, 2), (1, 3), (2, 3), (3, 4)], k=2))
2
>>> triangles([(1, 2), (1, 3), (2, 3), (3, 4)]).triangles == 1
True
>>> degrees([(1, 2), (1, 3), (2, 3), (3, 4)]).max_degree
3
>>> densest([(1, 2), (1, 3), (2, 3), (3, 4)]).density
1.0
>>> vertex_cover([(1, 2), (1, 3), (2, 3), (3, 4)], k=3).size
2
>>> list(hitting_set([{1, 2}, {2, 3, 4}], k=2, max_set_size=3))
[(2,)]
>>> set_cover([{1, 2, 3}, {1, 2}, {4}], passes=2).to_dict()["set"]
[1, 3]
>>> max_coverage([{1}, {2, 3}], k=1).to_dict()["set"]
[2]
"""
