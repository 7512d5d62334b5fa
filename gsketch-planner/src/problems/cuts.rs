//! Sparsifiers, and light and heavy cuts.

use algos_adaptive::{Method, cuts as engine};
use algos_single_pass::cuts::{
    self as found, CutSketch, InsertOnlySparsifier, MaxCutSketch, SpectralSketch, WeakEdgesSketch,
};
use engine::Sparsifier;

use crate::answer::Found;
use crate::error::Error;
use crate::job::{Job, Outcome, Task};
use crate::problem::{Plan, problem};
use crate::rows::Rows;
use crate::source::labelled::{Needs, Weights};
use crate::summary::Summary;

const MIN_CUT_EPSILON: f64 = 0.2;
const MAX_CUT_EPSILON: f64 = 0.1;

/// An estimate is taken to be within this many standard errors of the truth.
const STANDARD_ERRORS: f64 = 4.0;

problem! {
    /// Keep few edges, reweighted so that every cut stays within 1 ± ε
    ///
    /// The rows are `source,target,weight`. With equal weights, edges are dropped only where degrees are
    /// above about 30/ε². A dense graph takes a few passes, and fewer with more `memory`.
    /// Parallel edges of different weights add up.
    ///
    /// The one-pass spectral sketch saves memory at no size that fits a machine, so its edges are stored.
    Sparsify(
        /// The relative error allowed, between 0 and 1
        epsilon: f64 = "E"
    ) {
        /// Keep the Laplacian's quadratic form too, and with it resistances and eigenvalues
        spectral;
        /// Read the stream once, into a sketch that can be saved and merged; with `spectral`, for up
        /// to 4096 vertices
        single_pass;
        /// Read once, in little memory, a stream with no deletions. The result is spectral, and every
        /// copy of an edge counts
        insert_only, excludes "single_pass";
        /// A bound on the vertices, which makes a `spectral` sketch smaller
        vertices: u64 = "N", needs "spectral single_pass";
    }
    heeds "unweighted multigraph paper_constants space_exponent";
    examples
        "gsketch sparsify updates.txt --epsilon 0.3 -o sparse.csv",
        "zcat updates.txt.gz | gsketch sparsify - --epsilon 0.3 --single-pass -o sparse.csv";
    /// ```
    /// let found = gsketch_planner::sparsify([(1, 2, 0.5), (2, 3, 4.0)], 0.3).unwrap();
    /// assert_eq!(found.edges().map(|(_, _, weight)| weight).sum::<f64>(), 4.5);
    /// ```
    fn sparsify;
    figures {}
    rows {
        /// The edges that are kept, with their new weights.
        edges = weighted_rows;
    }
}

impl Plan for Sparsify {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let needs = Needs::insertions(self.insert_only).with_weights(Weights::Capacities);
        let mut job = Job::open(task, needs)?;
        let sparsifier = self.sparsifier(&mut job)?;
        let mut summary =
            Summary::new().with("edges", sparsifier.edges().len()).with("epsilon", self.epsilon);
        if self.insert_only {
            summary = summary.with("repeated_edges", "every copy counts");
        }
        let graph = (sparsifier.vertex_count(), sparsifier.guarantee());
        job.finish(graph, summary, Rows::weighted(sparsifier, Sparsifier::edges))
    }
}

impl Sparsify {
    fn sparsifier(&self, job: &mut Job<'_>) -> Outcome<Sparsifier> {
        let epsilon = self.epsilon;
        if self.insert_only {
            let make = |config| InsertOnlySparsifier::new(epsilon, config);
            return Ok(job.insert_only(Method::Sketch, make, InsertOnlySparsifier::sparsifier)?);
        }
        if !(self.single_pass || job.uses_sketch_files()) {
            let sparsify =
                if self.spectral { engine::spectral_sparsifier } else { engine::cut_sparsifier };
            return job.in_passes(|stream, config| sparsify(stream, epsilon, config));
        }
        let saved_bound = job.saved().map(SpectralSketch::vertex_bound);
        if !self.spectral && saved_bound.is_none() {
            return job.one_pass(|config| CutSketch::new(epsilon, config), CutSketch::sparsifier);
        }
        // Counting the vertices would be a second pass.
        let vertices = self.vertices.or(saved_bound).unwrap_or(SpectralSketch::MAX_VERTICES);
        let make = |config| SpectralSketch::new(vertices, epsilon, config);
        job.one_pass(make, SpectralSketch::sparsifier)
    }
}

problem! {
    /// Find the lightest cut: exactly if the graph fits or the cut has few edges, else within 1 ± ε
    ///
    /// The rows are the smaller side, as `vertex`. Parallel edges of different weights add up.
    ///
    /// The one-pass sketch saves memory only at degrees of 100,000 or more, and stores the edges below.
    MinCut() {
        /// The relative error allowed, between 0 and 1 (default: 0.2)
        epsilon: f64 = "E";
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass;
    }
    heeds "unweighted multigraph paper_constants";
    examples "gsketch min-cut network.csv --weight capacity -o side.csv";
    /// ```
    /// let found = gsketch_planner::min_cut([(1, 2, 5.0), (2, 3, 1.5), (3, 1, 2.0)]).unwrap();
    /// assert_eq!((found.weight(), Vec::from_iter(found.side())), (3.5, vec![3]));
    /// assert_eq!((found.lower_bound(), found.upper_bound()), (3.5, 3.5));
    /// ```
    fn min_cut;
    figures {
        /// The weight of the cut, which is an estimate unless the bounds meet.
        weight: f64 = "weight";
        /// No cut is lighter.
        lower_bound: f64 = "lower_bound";
        /// This cut is no heavier.
        upper_bound: f64 = "upper_bound";
    }
    rows {
        /// The vertices of its smaller side.
        side = vertex_rows;
    }
}

impl Plan for MinCut {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default().with_weights(Weights::Capacities))?;
        let epsilon =
            self.epsilon.or(job.saved().map(CutSketch::epsilon)).unwrap_or(MIN_CUT_EPSILON);
        let cut = job.solve_or_sketch(
            self.single_pass,
            |stream, config| engine::min_cut(stream, epsilon, config),
            |job| job.one_pass(|config| CutSketch::new(epsilon, config), CutSketch::min_cut),
        )?;
        let cut = cut.ok_or_else(|| Error::input("a graph of under two vertices has no cut"))?;
        let summary = Summary::new()
            .with("weight", cut.weight())
            .with("lower_bound", cut.lower_bound())
            .with("upper_bound", cut.upper_bound())
            .with("smaller_side", cut.side().len())
            .with_gap(cut.lower_bound(), cut.upper_bound());
        job.finish(
            (cut.vertex_count(), cut.guarantee()),
            summary,
            Rows::vertices(cut, found::MinCut::side),
        )
    }
}

problem! {
    /// Find the edges that lie in no K-edge-connected subgraph
    ///
    /// The rows are `source,target`. Without these edges, every component is K-edge-connected.
    WeakEdges(
        /// A cut of fewer edges than this is weak
        k: usize = "K"
    ) {}
    heeds "multigraph";
    examples "gsketch weak-edges updates.txt -k 3 -o weak.csv";
    /// ```
    /// let found = gsketch_planner::weak_edges([(1, 2), (2, 3), (3, 1), (3, 4)], 2).unwrap();
    /// assert_eq!(Vec::from_iter(found.edges()), [(3, 4)]);
    /// ```
    fn weak_edges;
    figures {}
    rows {
        /// The weak edges.
        edges = pair_rows;
    }
}

impl Plan for WeakEdges {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default())?;
        let make = |config| WeakEdgesSketch::new(self.k, config);
        let weak = job.one_pass(make, WeakEdgesSketch::weak_edges)?;
        let summary = Summary::new()
            .with("edges", weak.edges().len())
            .with("components", weak.component_count());
        job.finish(
            (weak.vertex_count(), weak.guarantee()),
            summary,
            Rows::edges(weak, found::WeakEdges::edges),
        )
    }
}

problem! {
    /// Find a cut with many edges, by local search
    ///
    /// The rows are `vertex,side`. The search is sure of half the edges, and `upper_bound` is what no cut
    /// exceeds. Weights are ignored.
    MaxCut() {
        /// The error allowed in any cut, as a share of all edges (default: 0.1)
        epsilon: f64 = "E";
        /// The number of vertices, which sizes the sample (default: declared, or counted in a pass)
        vertices: u64 = "N";
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass;
    }
    heeds "multigraph";
    examples "gsketch max-cut updates.txt --epsilon 0.05 -o sides.csv";
    /// ```
    /// let found = gsketch_planner::max_cut([(1, 2), (2, 3), (3, 1), (3, 4)]).unwrap();
    /// assert_eq!((found.size(), found.upper_bound(), found.sides().count()), (3, 3, 4));
    /// ```
    fn max_cut;
    figures {
        /// The number of edges across the cut, which is an estimate if the graph was sampled.
        size: u64 = "size";
        /// No cut has more.
        upper_bound: u64 = "upper_bound";
    }
    rows {
        /// Each vertex with its side, 0 or 1.
        sides = number_rows;
    }
}

impl Plan for MaxCut {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default())?;
        let epsilon =
            self.epsilon.or(job.saved().map(MaxCutSketch::epsilon)).unwrap_or(MAX_CUT_EPSILON);
        let vertices = self.vertices.or(job.saved().map(MaxCutSketch::vertex_bound));
        let cut = job.solve_or_sketch(
            self.single_pass,
            |stream, config| engine::max_cut(stream, epsilon, vertices, config),
            |job| {
                let vertices = job.count_vertices(vertices)?;
                job.one_pass(
                    |config| MaxCutSketch::new(vertices, epsilon, config),
                    MaxCutSketch::max_cut,
                )
            },
        )?;
        let least = (cut.size() - STANDARD_ERRORS * cut.standard_error()).max(0.0);
        let summary = Summary::new()
            .with("size", cut.size().round() as u64)
            .with("size_error", cut.standard_error().ceil() as u64)
            .with("upper_bound", cut.upper_bound().ceil() as u64)
            .with_gap(least, cut.upper_bound());
        let graph = (cut.vertex_count(), cut.guarantee());
        let rows = Rows::numbers("side", cut, |cut| {
            Box::new(
                cut.vertices().iter().map(|v| (v, cut.side().binary_search(&v).is_ok().into())),
            )
        });
        job.finish(graph, summary, rows)
    }
}
