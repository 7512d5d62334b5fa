//! Every algorithm's figures on [graphs that are hard on estimates](testkit::hard).
//!
//! A trial's seed picks its shape and whether exact storage is off. A bound may miss with the failure
//! probability, and an error bar by three standard errors one time in some hundreds.

use algos_adaptive::{self as adaptive, Replay};
use algos_single_pass::connectivity::*;
use algos_single_pass::counting::*;
use algos_single_pass::covering::{HittingSetSketch, VertexCoverSketch};
use algos_single_pass::cuts::*;
use algos_single_pass::matching::*;
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Error};
use graph_solvers as solvers;
use graph_stream::{Edge, MemoryStream, Update, WeightedEdge};
use sketch_core::Seed;
use testkit::cuts::{cut_error, unit};
use testkit::{Oracle, Script, hard};

use super::inputs::{fed, inserted, sketched};
use super::{Family, Trial, Verdict};

struct Case {
    shape: &'static str,
    script: Script,
    oracle: Oracle,
    /// The ids run from zero without a gap.
    nodes: usize,
    edges: Vec<Edge>,
    config: Config,
}

impl Case {
    fn new(seed: Seed, scale: u32) -> Self {
        let (shape, sketch_only) =
            (seed.value() as usize % hard::SHAPES.len(), seed.value() & 8 == 0);
        let script = hard::script(shape, scale, seed);
        let (oracle, config) = (script.oracle(), sketched(seed).with_sketch_only(sketch_only));
        let (nodes, edges) = (oracle.vertices().len(), Vec::from_iter(oracle.edges()));
        Self { shape: hard::SHAPES[shape], script, oracle, nodes, edges, config }
    }

    fn fed<S: GraphSketch>(&self, sketch: Result<S, Error>) -> Result<S, Error> {
        fed(sketch, self.script.weighted_stream())
    }

    /// The graph as a stream that deletes, with the least room that a multi-pass algorithm takes.
    fn in_passes<A>(
        &self,
        run: impl Fn(&mut dyn Replay, Config) -> Result<A, Error>,
    ) -> Result<A, Error> {
        let again = [Update::insert(0, 1), Update::delete(0, 1)];
        let mut stream: MemoryStream = self.script.updates().into_iter().chain(again).collect();
        run(&mut stream, self.config.with_p(16.0)?)
    }

    fn weighted(&self) -> Vec<WeightedEdge> {
        unit(self.edges.clone())
    }

    fn degrees(&self) -> Vec<u32> {
        solvers::counting::degrees(self.nodes, &self.edges)
    }

    fn matching(&self) -> f64 {
        petgraph::algo::maximum_matching(&self.oracle.graph()).len() as f64
    }

    fn least_cut(&self) -> f64 {
        solvers::cuts::min_cut(self.nodes, &self.weighted()).map_or(0.0, |cut| cut.weight())
    }

    fn arboricity(&self) -> usize {
        solvers::counting::densest_subgraph(self.nodes, &self.edges, 0.0).density() as usize + 2
    }

    fn triangles(&self) -> Result<(Triangles, f64), Error> {
        let sketch = self.fed(TriangleSketch::new(self.edges.len() / 3, self.config))?;
        // Half of the trials have what a second pass would measure.
        let hubs = sketch.hubs(if self.config.seed().value() & 16 == 0 { 0 } else { 1 << 20 })?;
        let touches = |edge: &Edge| hubs.contains(&edge.low()) || hubs.contains(&edge.high());
        let at_hubs = Vec::from_iter(self.edges.iter().copied().filter(touches));
        let found = sketch.triangles_given(&hubs, &at_hubs)?;
        Ok((found, solvers::counting::count_triangles(self.nodes, &self.edges) as f64))
    }

    fn sampled_degrees(&self) -> Result<Degrees, Error> {
        self.fed(DegreeSketch::new(self.edges.len() / 3, self.config))?.degrees()
    }
}

fn between(truth: f64, least: f64, most: f64) -> Trial {
    Ok(Verdict::within(truth, least * (1.0 - 1e-9)..=most * (1.0 + 1e-9)))
}

fn near(truth: f64, estimate: f64, error: f64) -> Trial {
    between(truth, estimate - 3.0 * error, estimate + 3.0 * error)
}

fn sized(case: &Case, size: MatchingSize) -> Trial {
    between(case.matching(), size.lower_bound() as f64, size.upper_bound() as f64)
}

fn all(trials: impl IntoIterator<Item = Trial>) -> Trial {
    trials
        .into_iter()
        .find(|trial| !matches!(trial, Ok(Verdict::Right)))
        .unwrap_or(Ok(Verdict::Right))
}

fn equal<T: PartialEq + std::fmt::Debug, const N: usize>(found: [T; N], truth: T) -> Trial {
    Ok(Verdict::right_if(
        found.iter().all(|it| *it == truth),
        format!("{found:?} are not {truth:?}"),
    ))
}

fn densest(case: &Case, found: &DensestSubgraph) -> Trial {
    let holds = |vertex| found.members().binary_search(&vertex).is_ok();
    let inside = case.edges.iter().filter(|edge| holds(edge.low()) && holds(edge.high())).count();
    let best = solvers::counting::densest_subgraph(case.nodes, &case.edges, 0.0).density();
    let own = inside as f64 / found.members().len() as f64;
    all([own, best].map(|truth| between(truth, found.lower_bound(), found.upper_bound())))
}

fn keeps_cuts(case: &Case, sparsifier: &Sparsifier) -> Trial {
    between(cut_error(&case.weighted(), sparsifier.edges(), &[2, 20]), 0.0, 0.6)
}

type Check = fn(&Case) -> Trial;

/// Those whose name ends in `-error` judge an error bar.
const CHECKS: &[(&str, Check)] = &[
    ("components", |case| {
        let sketched = case.fed(Ok(ForestSketch::new(case.config)))?.components()?.count();
        let live = case.fed(Ok(LiveConnectivity::new(case.config)))?.component_count()?;
        let forest =
            case.in_passes(adaptive::connectivity::spanning_forest)?.answer().components().count();
        equal([sketched, live, forest], case.oracle.component_count() as u64)
    }),
    ("bipartite", |case| {
        let sketched = case.fed(Ok(BipartiteSketch::new(case.config)))?.bipartiteness()?;
        let sampled = case.in_passes(adaptive::connectivity::bipartiteness)?.into_answer();
        let truth = ["biclique", "hubs", "spider", "star"].contains(&case.shape);
        equal([sketched, sampled].map(|it| it.is_bipartite()), truth)
    }),
    ("edge-connectivity", |case| {
        let sketched = case.fed(CertificateSketch::new(4, case.config))?.certificate()?;
        let sampled = case
            .in_passes(|stream, config| adaptive::connectivity::certificate(stream, 4, config))?;
        let found = [&sketched, sampled.answer()].map(|it| {
            (it.edge_connectivity().value(), it.bridges().map(|it| it.edges().len()).ok())
        });
        let bridges = petgraph::algo::bridges(&case.oracle.graph()).count();
        equal(found, (case.least_cut().min(4.0) as usize, Some(bridges)))
    }),
    ("vertex-connectivity", |case| {
        let sketched =
            case.fed(VertexConnectivitySketch::new(2, case.config))?.vertex_connectivity()?;
        let sampled = case.in_passes(|stream, config| {
            adaptive::connectivity::vertex_connectivity(stream, 2, config)
        })?;
        equal([sketched.value(), sampled.answer().value()], case.least_cut().min(2.0) as usize)
    }),
    ("mst", |case| {
        let light = case.fed(LightForestSketch::new(0.1, case.config))?.forest()?;
        let exact = adaptive::connectivity::minimum_forest(
            &mut case.script.weighted_stream(),
            case.config,
        )?;
        let truth = (case.nodes - case.oracle.component_count()) as f64;
        all([
            between(truth, light.lower_bound(), light.weight()),
            equal([exact.answer().weight()], truth),
        ])
    }),
    ("spanner", |case| {
        let spanner = inserted(InsertOnlySpanner::new(2, case.config), &case.script)?.spanner()?;
        let mut hops = case
            .edges
            .iter()
            .step_by(case.edges.len() / 200 + 1)
            .map(|it| spanner.distance(it.low(), it.high()));
        Ok(Verdict::right_if(
            hops.all(|hops| hops.is_some_and(|it| it <= 3)),
            "an edge is stretched",
        ))
    }),
    ("min-cut", |case| {
        let sketched = case.fed(CutSketch::new(0.6, case.config))?.min_cut()?;
        let chosen = case
            .in_passes(|stream, config| adaptive::cuts::min_cut(stream, 0.6, config))?
            .into_answer();
        all([sketched, chosen]
            .map(Option::unwrap)
            .map(|it| between(case.least_cut(), it.lower_bound(), it.upper_bound())))
    }),
    ("sparsify", |case| {
        let cuts =
            case.in_passes(|stream, config| adaptive::cuts::cut_sparsifier(stream, 0.6, config))?;
        let spectral = case
            .in_passes(|stream, config| adaptive::cuts::spectral_sparsifier(stream, 0.6, config))?;
        let sketched = case.fed(CutSketch::new(0.6, case.config))?.sparsifier()?;
        all([cuts, spectral, sketched].map(|sparsifier| keeps_cuts(case, &sparsifier)))
    }),
    ("weak-edges", |case| {
        let found = case.fed(WeakEdgesSketch::new(3, case.config))?.weak_edges()?.edges().len();
        equal(
            [found],
            if ["book", "spider", "star"].contains(&case.shape) { case.edges.len() } else { 0 },
        )
    }),
    ("max-cut", |case| {
        let found = case.fed(MaxCutSketch::new(case.nodes as u64, 0.7, case.config))?.max_cut()?;
        between(
            solvers::cuts::max_cut(case.nodes, &case.weighted()).cut().weight(),
            0.0,
            found.upper_bound(),
        )
    }),
    ("max-cut-error", |case| {
        let found = case.fed(MaxCutSketch::new(case.nodes as u64, 0.7, case.config))?.max_cut()?;
        let inside = |vertex| found.side().binary_search(&vertex).is_ok();
        let crossing = case.edges.iter().filter(|edge| inside(edge.low()) != inside(edge.high()));
        near(crossing.count() as f64, found.size(), found.standard_error())
    }),
    ("matching", |case| {
        let maximal = case.in_passes(adaptive::matching::maximal_matching)?;
        let maximum = case.in_passes(|stream, config| {
            adaptive::matching::maximum_matching(stream, 0.1, config)
        })?;
        let mut bounds = Vec::from([maximal, maximum].map(|it| (it.size(), it.upper_bound())));
        for found in [
            case.fed(SmallMatchingSketch::new(4, case.config))?.matching()?,
            case.fed(ApproximateMatchingSketch::new(case.nodes as u64, 4, case.config))?
                .matching()?,
            inserted(Ok(InsertOnlyMatching::new(case.config)), &case.script)?.matching()?,
        ] {
            bounds.push((found.size(), found.upper_bound().unwrap_or(usize::MAX)));
        }
        let truth = case.matching();
        all(bounds.into_iter().map(|(least, most)| between(truth, least as f64, most as f64)))
    }),
    ("matching-size", |case| {
        let sketch =
            MatchingSizeSketch::new(case.nodes as u64, case.arboricity(), 0.9, case.config);
        sized(case, case.fed(sketch)?.matching_size()?)
    }),
    ("matching-size-insert-only", |case| {
        sized(
            case,
            inserted(
                InsertOnlyMatchingSize::new(case.arboricity(), 0.5, case.config),
                &case.script,
            )?
            .matching_size()?,
        )
    }),
    ("matching-size-random-order", |case| {
        let summary =
            InsertOnlyRandomOrderMatchingSize::new(case.script.steps.len() as u64, case.config);
        sized(case, inserted(Ok(summary), &case.script)?.matching_size()?)
    }),
    ("covers", |case| {
        let least = match case.shape {
            "book" => Some(2),
            "hubs" => Some(3),
            "star" => Some(1),
            _ => None,
        };
        let (mut sets, edges) = (HittingSetSketch::new(3, 2, case.config)?, case.script.updates());
        let mut pass = |visit: &mut adaptive::covering::VisitSets<'_>| {
            edges.iter().try_for_each(|it| visit(&[it.ends().0, it.ends().1], 1))
        };
        pass(&mut |set, _| sets.insert(set))?;
        let checked =
            adaptive::covering::hitting_set(&mut pass, 3, 2, case.config.with_memory(128 << 10))?;
        let cover = case.fed(VertexCoverSketch::new(3, case.config))?.vertex_cover()?;
        let found = [sets.hitting_set()?.members(), checked.answer().members(), cover.members()]
            .map(|it| it.map(<[_]>::len));
        equal(found, least)
    }),
    ("colour", |case| {
        let (colouring, bounds) = case
            .in_passes(|stream, config| {
                adaptive::colouring::proper_colouring(stream, None, config)
            })?
            .into_answer();
        assert!(
            case.edges
                .iter()
                .all(|it| colouring.colour_of(it.low()) != colouring.colour_of(it.high()))
        );
        let degree = case.degrees().into_iter().max().map_or(0.0, f64::from);
        all([
            between(degree, *bounds.start() as f64, *bounds.end() as f64),
            between(colouring.colour_count() as f64, 0.0, degree + 1.0),
        ])
    }),
    ("pivots", |case| {
        let set = case.in_passes(adaptive::colouring::maximal_independent_set)?;
        assert!(case.edges.iter().all(|it| !(set.contains(it.low()) && set.contains(it.high()))));
        equal([case.in_passes(adaptive::colouring::correlation_clustering)?.count()], set.size())
    }),
    ("sample-error", |case| {
        let sample = case.fed(EdgeSampleSketch::new(50, case.config))?.sample()?;
        near(case.edges.len() as f64, sample.estimated_edges(), sample.standard_error())
    }),
    ("triangles", |case| {
        case.triangles().and_then(|(it, truth)| between(truth, it.lower_bound(), it.upper_bound()))
    }),
    ("triangles-error", |case| {
        case.triangles().and_then(|(it, truth)| near(truth, it.estimate(), it.standard_error()))
    }),
    ("transitivity-error", |case| {
        let (found, triangles) = case.triangles()?;
        let pairs: f64 = case.degrees().into_iter().map(f64::from).map(|it| it * (it - 1.0)).sum();
        near(6.0 * triangles / pairs, found.transitivity(), found.transitivity_error())
    }),
    ("least-degree", |case| {
        let (found, truth) =
            (case.sampled_degrees()?.min_bounds(), case.degrees().into_iter().min());
        between(truth.unwrap_or(0).into(), *found.start() as f64, *found.end() as f64)
    }),
    ("degrees", |case| {
        let found = case.sampled_degrees()?;
        all((0..).zip(case.degrees()).map(|(vertex, degree)| {
            let (least, most) = found.bounds_of(vertex).unwrap().into_inner();
            between(degree.into(), least as f64, most as f64)
        }))
    }),
    ("degrees-error", |case| {
        let found = case.sampled_degrees()?;
        near(
            2.0 * case.edges.len() as f64 / case.nodes as f64,
            found.mean(),
            found.standard_error(),
        )
    }),
    ("densest", |case| {
        let sketched =
            case.fed(DensestSketch::new(case.nodes as u64, 0.9, case.config))?.densest()?;
        let measured = case.in_passes(|stream, config| {
            adaptive::counting::densest_subgraph(stream, 0.9, None, config)
        })?;
        all([&sketched, measured.answer()].map(|found| densest(case, found)))
    }),
];

pub(super) fn families() -> Vec<Family> {
    let family = |&(name, check): &(&str, Check)| {
        let family = Family::new(name, 320, move |seed| check(&Case::new(seed, 8)));
        family.tolerate_outside_bound(if name.ends_with("-error") { 6 } else { 0 })
    };
    CHECKS.iter().map(family).collect()
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn every_bound_holds_on_every_shape_with_exact_storage_on_and_off() {
        fn property(seed: u32) {
            let cases = Vec::from_iter(
                (0..16).map(|nth| Case::new((16 * u64::from(seed) + nth).into(), 1)),
            );
            CHECKS.par_iter().for_each(|(name, check)| {
                let trials = cases.iter().map(|case| (case.shape, check(case).unwrap()));
                let missed = Vec::from_iter(trials.filter(|trial| trial.1 != Verdict::Right));
                assert!(
                    missed.len() <= 2 * usize::from(name.ends_with("-error")),
                    "{name}: {missed:?}"
                );
            });
        }
        testkit::check(2, 100, property as fn(_));
    }
}
