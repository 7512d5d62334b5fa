use algos_adaptive::connectivity::Method;
use algos_adaptive::covering::small_vertex_cover;
use algos_adaptive::matching::{matching_size, small_matching};
use algos_adaptive::{Config, Edge, Guarantee};
use testkit::{Random, Script, Seed, families};

/// Up to three hubs with too many edges to be solved whole, and a few edges among their first leaves.
fn hubs_and_strays(seed: u64) -> Script {
    let mut rng = Seed::from(seed).rng();
    let mut edges = families::hubs_and_leaves(1 + rng.below(3) as u32, 6500);
    for _ in 0..rng.below(4) {
        edges.push(Edge::new(3 + rng.below(3) as u32, 6 + rng.below(3) as u32));
    }
    edges.sort_unstable();
    edges.dedup();
    Script::leaving(&edges, 500, Seed::from(seed))
}

#[test]
fn a_kernel_has_the_small_matchings_and_covers() {
    fn property(seed: u64, k: u8, sketch_only: bool) {
        let (script, k) = (hubs_and_strays(seed), 1 + usize::from(k % 4));
        let (oracle, config) = (script.oracle(), Config::new().with_sketch_only(sketch_only));
        let (edges, best) =
            (oracle.edges(), petgraph::algo::maximum_matching(&oracle.graph()).len());
        let solved = small_matching(&mut script.stream(), k, config).unwrap();
        assert_eq!(solved.method(), if sketch_only { Method::Sketch } else { Method::ExactLog });
        let (found, vertices) = solved.into_answer();
        assert_eq!(vertices, oracle.graph().node_count() as u64);
        assert!(found.edges().iter().all(|edge| edges.contains(edge)));
        assert_eq!(found.size().min(k + 1), best.min(k + 1));
        assert!(found.upper_bound().map_or(best > k, |bound| bound == best));
        assert_eq!(found.guarantee() == Guarantee::Exact, !sketch_only);

        let solved = matching_size(&mut script.stream(), 6, 0.25, config).unwrap();
        assert_eq!(solved.passes(), 1 + usize::from(sketch_only));
        let (size, counted) = solved.into_answer();
        assert_eq!(
            [size.lower_bound(), size.upper_bound(), counted],
            [best as u64, best as u64, vertices]
        );

        // The hubs are in every small cover and the rest is bipartite, so the least has `best` vertices.
        let (cover, _) = small_vertex_cover(&mut script.stream(), k, config).unwrap().into_answer();
        assert_eq!(cover.members().map(<[_]>::len), (best <= k).then_some(best));
        let covers =
            |it: &[u32]| edges.iter().all(|e| it.contains(&e.low()) || it.contains(&e.high()));
        assert!(cover.members().is_none_or(covers));
    }
    testkit::check(152, 30, property as fn(_, _, _));
}
