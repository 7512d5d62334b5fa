//! Matchings, and the size of the greatest.

use algos_adaptive::{Method, matching as engine};
use algos_single_pass::matching::{
    self as found, ApproximateMatchingSketch, InsertOnlyMatching, InsertOnlyMatchingSize,
    InsertOnlyRandomOrderMatchingSize, MatchingSizeSketch, SmallMatchingSketch,
};
use graph_stream::{Block, StreamExt};

use crate::answer::Found;
use crate::error::Error;
use crate::job::{Job, Outcome, Task};
use crate::message::{named, say};
use crate::problem::{Plan, problem};
use crate::rows::Rows;
use crate::source::labelled::{Needs, Weights};
use crate::summary::Summary;

const MATCHING_EPSILON: f64 = 0.05;
const SIZE_EPSILON: f64 = 0.25;
const PLANAR_ARBORICITY: usize = 3;

/// Its cube is above the most vertices that there can be.
const GREATEST_FACTOR: usize = 2048;

problem! {
    /// Find many edges that share no vertex
    ///
    /// By default the matching is within 1 − ε of a certified upper bound, in as many passes as the
    /// memory calls for; a graph that fits is solved exactly. The graph need not be bipartite.
    /// The rows are `source,target`, or `source,target,weight` if it is `weighted`.
    Matching() {
        /// Stop within this share of the upper bound (default: 0.05)
        epsilon: f64 = "E", excludes "maximal k factor insert_only";
        /// Seek the greatest total weight instead of the most edges
        weighted, excludes "maximal single_pass k factor insert_only";
        /// Stop as soon as no edge can be added, which gives at least half the best size
        maximal, excludes "k factor insert_only";
        /// Read the stream once: as `factor` with the cube root of the vertices, unless `k` is given
        single_pass, excludes "epsilon maximal";
        /// In one pass: a maximum matching, or one of more than K edges. The sketch takes about K² space
        k: usize = "K", excludes "factor insert_only";
        /// In one pass and about n²/T³ space: at least about 1/T of the best size
        factor: usize = "T", excludes "insert_only";
        /// The n for `factor` (default: as declared, or counted in a pass)
        vertices: u64 = "N", excludes "epsilon weighted maximal k insert_only";
        /// In one pass over a stream with no deletions: a maximal matching
        insert_only;
    }
    heeds "paper_constants space_exponent";
    examples
        "gsketch matching updates.txt --epsilon 0.01 --memory 256MB -o pairs.csv",
        "gsketch matching bids.csv --weighted",
        "cat updates.txt | gsketch matching - -k 20";
    /// ```
    /// let found = gsketch_planner::matching([(1, 2), (2, 3), (3, 4)]).unwrap();
    /// assert_eq!(Vec::from_iter(found.edges()), [(1, 2), (3, 4)]);
    /// assert_eq!((found.size(), found.weight(), found.upper_bound()), (2, 2.0, Some(2.0)));
    /// ```
    fn matching;
    figures {
        /// The number of matched edges.
        size: u64 = "size";
        /// Their total weight, which is their number unless the matching is weighted.
        weight: f64 = "weight";
        /// No matching weighs more, if such a bound is known.
        upper_bound: Option<f64> = "upper_bound";
    }
    rows {
        /// The matched edges.
        edges = pair_rows;
    }
}

impl Plan for Matching {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let weights = if self.weighted { Weights::Required } else { Weights::Unused };
        let mut job = Job::open(task, Needs::insertions(self.insert_only).with_weights(weights))?;
        job.note_vertices();
        let is_plain = !(self.weighted || self.maximal || self.epsilon.is_some());
        let saved_limit = job.saved().map(SmallMatchingSketch::k).filter(|_| self.factor.is_none());
        let by_factor = self.single_pass || self.factor.is_some() || self.vertices.is_some();
        // Without deletions the greedy matching is maximal too.
        let (summary, (matching, vertices)) = if self.insert_only
            || self.maximal && job.only_inserts()
        {
            let make = |config| Ok(InsertOnlyMatching::new(config));
            let matching = job.insert_only(Method::Greedy, make, InsertOnlyMatching::matching)?;
            (Summary::new(), (matching, job.noted_vertices()))
        } else if let Some(limit) = self.k.or(saved_limit).filter(|_| is_plain) {
            let make = |config| SmallMatchingSketch::new(limit, config);
            let found = job.solve_or_sketch(
                self.single_pass,
                |stream, config| engine::small_matching(stream, limit, config),
                |job| {
                    Ok((job.one_pass(make, SmallMatchingSketch::matching)?, job.noted_vertices()))
                },
            )?;
            (Summary::new().with("within_k", found.0.size() <= limit), found)
        } else if is_plain && (by_factor || job.saved::<ApproximateMatchingSketch>().is_some()) {
            let (matching, factor) = self.within_a_factor(&mut job)?;
            (Summary::new().with("factor", factor), (matching, job.noted_vertices()))
        } else {
            return self.in_several_passes(job);
        };
        let summary = sized(summary, matching.size(), matching.upper_bound());
        job.finish(
            (vertices, matching.guarantee()),
            summary,
            Rows::edges(matching, found::Matching::edges),
        )
    }
}

impl Matching {
    fn in_several_passes(&self, mut job: Job<'_>) -> Outcome<Found> {
        let epsilon = self.epsilon.unwrap_or(MATCHING_EPSILON);
        if self.weighted {
            let matching = job.in_passes(|stream, config| {
                engine::maximum_weight_matching(stream, epsilon, config)
            })?;
            let summary = Summary::new()
                .with("size", matching.size())
                .with("weight", matching.weight())
                .with("upper_bound", matching.upper_bound())
                .with_gap(matching.weight(), matching.upper_bound());
            let graph = (matching.vertex_count(), matching.guarantee());
            return job.finish(graph, summary, Rows::weighted(matching, engine::Matching::edges));
        }
        let matching = job.in_passes(|stream, config| match self.maximal {
            true => engine::maximal_matching(stream, config),
            false => engine::maximum_matching(stream, epsilon, config),
        })?;
        let summary = sized(Summary::new(), matching.size(), Some(matching.upper_bound()));
        let graph = (matching.vertex_count(), matching.guarantee());
        job.finish(graph, summary, Rows::edges(matching, engine::Matching::edges))
    }

    fn within_a_factor(&self, job: &mut Job<'_>) -> Outcome<(found::Matching, usize)> {
        let saved = job.saved::<ApproximateMatchingSketch>();
        let factor = self.factor.or(saved.map(ApproximateMatchingSketch::factor));
        let vertices = job
            .count_vertices(self.vertices.or(saved.map(ApproximateMatchingSketch::vertex_bound)))?;
        // The cube root makes the space about linear.
        let cube_root = (2..GREATEST_FACTOR).find(|t| (*t as u64).pow(3) >= vertices);
        let factor = factor.or(cube_root).unwrap_or(GREATEST_FACTOR);
        let make = |config| ApproximateMatchingSketch::new(vertices, factor, config);
        let matching = job.one_pass(make, ApproximateMatchingSketch::matching)?;
        job.check_sized_for(vertices, matching.guarantee())?;
        Ok((matching, factor))
    }
}

/// Without weights every edge weighs one.
fn sized(summary: Summary, size: usize, upper_bound: Option<usize>) -> Summary {
    let summary =
        summary.with("size", size).with_json("weight", size).with("upper_bound", upper_bound);
    match upper_bound {
        Some(most) => summary.with_gap(size as f64, most as f64),
        None => summary.with_factor(None),
    }
}

problem! {
    /// Bound the size of a maximum matching in one pass, without finding it
    ///
    /// A graph that fits the budget is solved exactly, unless an option asks for a sketch. A sketch's bounds
    /// rest on a promise about the graph or the stream: one of `arboricity`, `planar` and `random_order`.
    /// At arboricity A they are about A + 2 times apart. The row is `lower_bound,estimate,upper_bound`.
    ///
    /// With deletions, the sketch is smaller than a planar graph at no size that fits a machine.
    MatchingSize() {
        /// The final graph's edges can be split into this many forests
        arboricity: usize = "A", excludes "planar random_order";
        /// The final graph is planar, and so has an arboricity of 3 at most
        planar, excludes "random_order";
        /// The stream has no deletions and is shuffled; the bounds are coarse
        random_order, excludes "epsilon vertices";
        /// About the relative error that sampling adds (default: 0.25)
        epsilon: f64 = "E";
        /// The stream has no deletions, so space need not grow with the graph
        insert_only, excludes "vertices";
        /// Take the sketch, whatever else would be cheaper
        single_pass;
        /// Take the sketch, for this number of vertices (default: as declared, or counted in a pass)
        vertices: u64 = "N";
        /// The number of insertions, for `random_order` (default: counted in a pass)
        edges: u64 = "M", excludes "arboricity planar";
    }
    heeds "paper_constants";
    examples
        "gsketch matching-size roads.gr --planar --insert-only",
        "shuf edges.txt | gsketch matching-size - --random-order --edges 1000000";
    /// ```
    /// let found = gsketch_planner::matching_size([(1, 2), (2, 3), (3, 4)]).unwrap();
    /// assert_eq!((found.lower_bound(), found.estimate(), found.upper_bound()), (2, 2, 2));
    /// ```
    fn matching_size;
    figures {
        /// About how many edges a maximum matching has.
        estimate: u64 = "estimate";
        /// It has at least this many.
        lower_bound: u64 = "lower_bound";
        /// It has at most this many.
        upper_bound: u64 = "upper_bound";
    }
    rows {}
}

impl Plan for MatchingSize {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::insertions(self.insert_only || self.random_order))?;
        job.note_vertices();
        let (size, vertices) = match self.random_order {
            true => (self.in_random_order(&mut job)?, job.noted_vertices()),
            false => self.by_arboricity(&mut job)?,
        };
        let size = size.among(vertices);
        let (lower, estimate, upper) =
            (size.lower_bound(), size.estimate().round() as u64, size.upper_bound());
        let mut summary = Summary::new()
            .with("estimate", estimate)
            .with("lower_bound", lower)
            .with("upper_bound", upper)
            .with_json("uneven_repeats", size.has_uneven_repeats());
        if size.has_uneven_repeats() {
            let caution = "some edges have more copies than others, which widens the bounds";
            summary = summary.with_line("caution", caution);
        }
        let row = vec![lower.into(), estimate.into(), upper.into()];
        job.finish(
            (vertices, size.guarantee()),
            summary,
            Rows::figures("lower_bound,estimate,upper_bound", vec![row]),
        )
    }
}

impl MatchingSize {
    fn by_arboricity(&self, job: &mut Job<'_>) -> Outcome<(found::MatchingSize, u64)> {
        let saved = job.saved::<MatchingSizeSketch>();
        let promised = self.arboricity.or(self.planar.then_some(PLANAR_ARBORICITY));
        let promised = promised.or(saved.map(MatchingSizeSketch::arboricity));
        let arboricity = || {
            let (any, planar, random) =
                (named("arboricity"), named("planar"), named("random_order"));
            promised.ok_or_else(|| {
                Error::usage(say!["a sketch needs ", any, ", ", planar, " or ", random])
            })
        };
        let epsilon =
            self.epsilon.or(saved.map(MatchingSizeSketch::epsilon)).unwrap_or(SIZE_EPSILON);
        if self.insert_only {
            let arboricity = arboricity()?;
            let make = |config| InsertOnlyMatchingSize::new(arboricity, epsilon, config);
            let size =
                job.insert_only(Method::Sketch, make, InsertOnlyMatchingSize::matching_size)?;
            return Ok((size, job.noted_vertices()));
        }
        let given = self.vertices.or(saved.map(MatchingSizeSketch::vertex_bound));
        let found = job.solve_or_sketch(
            self.single_pass || given.is_some(),
            |stream, config| engine::matching_size(stream, promised.unwrap_or(1), epsilon, config),
            |job| {
                let (arboricity, vertices) = (arboricity()?, job.count_vertices(given)?);
                let make = |config| MatchingSizeSketch::new(vertices, arboricity, epsilon, config);
                let size = job.one_pass(make, MatchingSizeSketch::matching_size)?;
                job.check_sized_for(vertices, size.guarantee())?;
                Ok((size, job.noted_vertices()))
            },
        )?;
        // Only a graph that was held needs no promise.
        if job.method() == Method::Sketch {
            arboricity()?;
        }
        Ok(found)
    }

    fn in_random_order(&self, job: &mut Job<'_>) -> Result<found::MatchingSize, Error> {
        let copies = |block: Block<'_>| -> u64 {
            block.updates().iter().map(|update| u64::from(update.delta().unsigned_abs())).sum()
        };
        let mut edges = self.edges.unwrap_or(0);
        if self.edges.is_none() {
            job.survey("edges", |stream, _| {
                stream.map_fold(copies, |more| {
                    edges += more;
                    Ok(())
                })
            })?;
        }
        let make = |config| Ok(InsertOnlyRandomOrderMatchingSize::new(edges, config));
        job.insert_only(Method::Sketch, make, InsertOnlyRandomOrderMatchingSize::matching_size)
    }
}
