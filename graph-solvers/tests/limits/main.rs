//! What every solver promises besides its answer: its peak bytes, and that it can be stopped.

mod solvers;

use graph_solvers::connectivity::Partition;
use graph_stream::cancel::Cancel;
use graph_stream::{Edge, Vertex, VertexIndex, VertexMap, VertexMarks};
use rayon::ThreadPoolBuilder;
use solvers::{Graph, SOLVERS};
use testkit::{Random, Seed, families};

#[global_allocator]
static ALLOCATOR: dhat::Alloc = dhat::Alloc;

/// For what does not grow with the input.
const FIXED_BYTES: usize = 4096;

/// How far above the greatest measured peak a stated one may be.
const LOOSENESS: f64 = 1.25;

fn peak_of(work: impl FnOnce()) -> usize {
    let _profiler = dhat::Profiler::builder().testing().trim_backtraces(Some(4)).build();
    work();
    dhat::HeapStats::get().max_bytes
}

/// Each node joined to the next `reach` round a circle.
fn circulant(nodes: u32, reach: u32) -> Vec<Edge> {
    (0..nodes).flat_map(|u| (1..=reach).map(move |step| Edge::new(u, (u + step) % nodes))).collect()
}

/// Graphs of about one edge a node, and then of about eight. Contraction stalls on the regular ones.
fn graphs() -> [Vec<Graph>; 2] {
    let random = |degree: f64| families::random(2100, degree / 2100.0, Seed::default());
    let pairs = (0..1050).map(|pair| Edge::new(2 * pair, 2 * pair + 1)).collect();
    let cube = (0..2048u32).flat_map(|u| (0..11).map(move |bit| (u, u ^ 1 << bit)));
    let sparse = vec![
        families::cycle(2100),
        families::path(2100),
        families::star(2100),
        families::tree(2100, Seed::default()),
        families::joined_cliques(700, 3, 1),
        pairs,
        vec![Edge::new(0, 2099)],
        random(3.0),
    ];
    let dense = vec![
        circulant(2100, 8),
        cube.filter(|(u, v)| u < v).map(Edge::from).collect(),
        families::hubs_and_leaves(8, 2100),
        families::joined_cliques(120, 17, 2),
        families::clique(0..130),
        random(16.0),
    ];
    [sparse, dense].map(|graphs| graphs.into_iter().map(Graph::new).collect())
}

fn stated_peaks_are_never_passed_and_are_nearly_reached() {
    let (pool, mut faults) = (ThreadPoolBuilder::new().num_threads(1).build().unwrap(), Vec::new());
    for (density, graphs) in ["sparse", "dense"].into_iter().zip(graphs()) {
        for (name, stated, solve) in SOLVERS {
            let mut shares = Vec::new();
            for graph in &graphs {
                let (mut copy, stated) = (graph.clone(), stated(graph.nodes, graph.edges.len()));
                let peak = pool.install(|| peak_of(|| solve(&mut copy)));
                if peak > stated + FIXED_BYTES {
                    faults.push(format!(
                        "{name} took {peak} of {stated}, {density} {}",
                        shares.len()
                    ));
                }
                shares.push(peak as f64 / stated as f64);
            }
            println!("{name}, {density}: {shares:.2?}");
            if shares.iter().all(|share| share * LOOSENESS < 1.0) {
                faults.push(format!("{name} took only {shares:.2?} on {density} graphs"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

type Structure = (&'static str, fn(usize, u64) -> usize, fn(&[Vertex]));

const STRUCTURES: [Structure; 4] = [
    ("VertexIndex", VertexIndex::bytes_for, |ids| _ = VertexIndex::from_iter(ids.iter().copied())),
    ("VertexMap", VertexMap::<u64>::bytes_for, |ids| {
        let mut map = VertexMap::<u64>::default();
        ids.iter().for_each(|&id| *map.get_mut(id) = 1);
    }),
    ("VertexMarks", VertexMarks::bytes_for, |ids| {
        let mut marks = VertexMarks::default();
        ids.iter().for_each(|&id| marks.insert(id));
    }),
    ("Partition", Partition::bytes_for, |ids| {
        let mut sets = Partition::default();
        ids.windows(2).for_each(|pair| _ = sets.join(Edge::new(pair[0], pair[1])));
    }),
];

fn structures_of_vertices_take_what_they_state_in_their_worst_order() {
    let (mut rng, mut faults) = (Seed::default().rng(), Vec::new());
    // A table grows after about 6,144 ids, and the strides lie on both sides of each structure's spread.
    for count in [4000, 6144, 7000, 12_000] {
        for stride in [1, 2, 3, 4, 5, 16, 30, 32, 33, 40, 50, 500, 1000, 300_000] {
            let ascending: Vec<Vertex> = (0..count).map(|nth| 70_000 + nth * stride).collect();
            let descending = ascending.iter().rev().copied().collect();
            let mut shuffled = ascending.clone();
            shuffled.sort_by_cached_key(|_| rng.below(1 << 32));
            let (orders, span) = ([ascending, descending, shuffled], (count - 1) * stride + 1);
            for (name, stated, build) in STRUCTURES {
                let stated = stated(count as usize, span.into());
                let peaks = orders.each_ref().map(|ids| peak_of(|| build(ids)));
                let peak = peaks.into_iter().max().unwrap();
                // Between these, chance decides when a table turns into an array.
                let is_foreseeable = stride == 1 || stride >= 1000;
                let is_loose = stated as f64 > LOOSENESS * (peak + FIXED_BYTES) as f64;
                if peak > stated + FIXED_BYTES || is_foreseeable && is_loose {
                    faults
                        .push(format!("{name} took {peaks:?} of {stated} for {count} by {stride}"));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

fn a_cancelled_switch_stops_every_solver_and_no_other_does() {
    let (graph, switch) = (Graph::new(circulant(300, 3)), Cancel::default());
    for is_cancelled in [false, true] {
        // Union-find has no loop of its own.
        for (name, _, solve) in SOLVERS.iter().filter(|solver| solver.0 != "UnionFind") {
            let ran =
                switch.run(ThreadPoolBuilder::new().num_threads(2), || solve(&mut graph.clone()));
            assert_eq!(ran.unwrap().is_none(), is_cancelled, "{name}");
        }
        for (nth, solve) in solvers::UNSIZED.iter().enumerate() {
            let ran = switch.run(ThreadPoolBuilder::new().num_threads(2), || solve(&graph));
            assert_eq!(ran.unwrap().is_none(), is_cancelled, "unsized solver {nth}");
        }
        switch.cancel();
    }
}

/// One test, since the allocator counts for the whole process, and so would count the harness
/// as it starts and reports others.
#[test]
fn solvers_and_structures_keep_their_limits() {
    structures_of_vertices_take_what_they_state_in_their_worst_order();
    stated_peaks_are_never_passed_and_are_nearly_reached();
    a_cancelled_switch_stops_every_solver_and_no_other_does();
}
