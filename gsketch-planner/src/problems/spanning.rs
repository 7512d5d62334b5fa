//! Minimum spanning forests and spanners.

use algos_adaptive::Method;
use algos_adaptive::connectivity::{
    MinimumForest, minimum_forest, minimum_spanning_forest_by_boruvka,
};
use algos_single_pass::connectivity::{
    self as found, InsertOnlySpanner, LightForest, LightForestSketch,
};
use serde_json::json;

use crate::answer::Found;
use crate::error::Error;
use crate::job::{Job, Outcome, Task};
use crate::problem::{Plan, problem};
use crate::rows::Rows;
use crate::source::labelled::{Needs, Weights};
use crate::summary::Summary;

const MST_EPSILON: f64 = 0.1;
const SPANNER_T: usize = 2;

problem! {
    /// Find a minimum spanning forest, exactly or in one pass
    ///
    /// The rows are `source,target,weight`, lightest first. With `epsilon` each weight is rounded up by
    /// at most that share of itself, and so is the total if none is negative.
    Mst() {
        /// Take one pass, and come within a factor 1 + E of the minimum
        epsilon: f64 = "E";
        /// Read the input once, into the sketch, as `epsilon` does (default E: 0.1)
        single_pass;
        /// Use Borůvka steps on nearest neighbours, which take more passes than the default
        boruvka, excludes "epsilon single_pass";
    }
    heeds "space_exponent kernel";
    examples
        "gsketch mst roads.gr --memory 256MB -o forest.csv",
        "zcat roads.gr.gz | gsketch mst - --epsilon 0.1";
    /// ```
    /// let found = gsketch_planner::mst([("a", "b", 0.5), ("b", "c", 1.5), ("a", "c", 9.5)]).unwrap();
    /// assert_eq!((found.weight(), found.edges().next()), (2.0, Some(("a".into(), "b".into(), 0.5))));
    /// ```
    fn mst;
    figures {
        /// The total weight of the forest.
        weight: f64 = "weight";
    }
    rows {
        /// Its edges with their weights, lightest first.
        edges = weighted_rows;
    }
}

impl Plan for Mst {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default().with_weights(Weights::Required))?;
        if let Some(epsilon) = self.epsilon.or(self.single_pass.then_some(MST_EPSILON)) {
            let make = |config| LightForestSketch::new(epsilon, config);
            let forest = job.one_pass(make, LightForestSketch::forest)?;
            let summary = Summary::new()
                .with("weight", forest.weight())
                .with("lower_bound", forest.lower_bound())
                .with("edges", forest.edges().len())
                .with("components", forest.component_count())
                .with_gap(forest.weight(), forest.lower_bound());
            let graph = (forest.vertex_count(), forest.guarantee());
            return job.finish(graph, summary, Rows::weighted(forest, LightForest::edges));
        }
        let forest = if self.boruvka {
            job.in_passes(minimum_spanning_forest_by_boruvka)?
        } else {
            job.refuse_sketch_files("may read the graph several times")?;
            job.solve(minimum_forest)?
        };
        let summary = Summary::new()
            .with("weight", forest.weight())
            .with("edges", forest.edges().len())
            .with("components", forest.component_count())
            .with_factor(Some(1.0));
        let graph = (forest.vertex_count(), forest.guarantee());
        job.finish(graph, summary, Rows::weighted(forest, MinimumForest::edges))
    }
}

problem! {
    /// Keep a few edges that preserve distances (insertions only)
    ///
    /// No distance grows by more than a factor 2T - 1, and about n^(1+1/T) edges are kept at most.
    /// Distances count hops, whatever the weights. The rows are `source,target`.
    Spanner() {
        /// Allow a stretch of 2T - 1 (default: 2)
        t: usize = "T";
        /// Bound the distance between two vertices, for each such pair
        distance: Vec<[String; 2]> = "U V";
    }
    heeds "-checkpoint -sketch_only -failure_probability -seed -op -op_words";
    examples "gsketch spanner edges.txt -t 2 --distance alice bob -o spanner.csv";
    /// ```
    /// let found = gsketch_planner::spanner([(1, 2), (2, 3), (3, 1), (3, 4)]).unwrap();
    /// assert_eq!((found.stretch(), found.edges().count()), (3, 3));
    /// ```
    fn spanner;
    figures {
        /// The factor by which a distance may have grown.
        stretch: u64 = "stretch";
    }
    rows {
        /// The edges that are kept.
        edges = pair_rows;
    }
}

impl Plan for Spanner {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::insertions(true))?;
        let make = |config| InsertOnlySpanner::new(self.t.unwrap_or(SPANNER_T), config);
        let spanner = job.insert_only(Method::Greedy, make, InsertOnlySpanner::spanner)?;
        let vertex = |label: &str| {
            let known = job.labels().vertex(label).filter(|&v| spanner.vertices().contains(v));
            known.ok_or_else(|| Error::input(format!("the graph has no vertex {label:?}")))
        };
        let mut summary =
            Summary::new().with("edges", spanner.edges().len()).with("stretch", spanner.stretch());
        let mut distances = Vec::new();
        for [u, v] in self.distance.iter().flatten() {
            let most = spanner.distance(vertex(u)?, vertex(v)?);
            let least = most.map(|hops| hops.div_ceil(spanner.stretch()));
            let text =
                least.zip(most).map_or("no path".into(), |(a, b)| format!("{a} to {b} hops"));
            summary = summary.with_line("distance", format!("from {u} to {v}: {text}"));
            distances.push(
                json!({ "source": u, "target": v, "lower_bound": least, "upper_bound": most }),
            );
        }
        let graph = (spanner.vertex_count(), spanner.guarantee());
        job.finish(
            graph,
            summary.with_json("distances", distances),
            Rows::edges(spanner, found::Spanner::edges),
        )
    }
}
