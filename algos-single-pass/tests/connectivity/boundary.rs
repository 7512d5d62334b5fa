//! What holds for every sketch: the published laws, the budget, and a newcomer's first lines.

use algos_single_pass::connectivity::*;
use algos_single_pass::prelude::*;
use algos_single_pass::{Config, Error, IncidenceSketch, MemoryStream, Update};
use algos_single_pass::{colouring::*, counting::*, covering::*, cuts::*, matching::*};
use graph_sketch::sampling::EdgeSampler;
use gsketch_traits::laws;

use crate::{Textbook, both_storages};

#[test]
fn the_sketches_and_the_sampler_obey_the_laws() {
    for config in both_storages(1) {
        laws::check::<IncidenceSketch>(config);
        laws::check_sampler::<EdgeSampler>(config);
    }
    laws::check::<Textbook>(Config::new().with_seed(1));
}

#[test]
#[should_panic = "progress"]
fn a_sampler_that_reads_only_lone_edges_breaks_them() {
    laws::check::<graph_sketch::Textbook<l0_sampler::OneSparse>>(Config::new());
}

#[test]
fn no_sketch_answers_while_it_is_over_its_budget() -> Result<(), Error> {
    fn check<S: GraphSketch, T>(mut sketch: S, query: impl Fn(&S) -> Result<T, Error>) {
        (0..3000).for_each(|v| sketch.insert(v % 50, 50 + v / 3));
        let is_refused = matches!(query(&sketch), Err(Error::OverBudget { budget: BUDGET, .. }));
        assert!(is_refused, "{}", std::any::type_name::<S>());
    }
    const BUDGET: usize = 1000;
    let config = Config::new().with_memory(BUDGET);
    check(ForestSketch::new(config), ForestSketch::components);
    check(ForestSketch::new(config), ForestSketch::forest);
    check(BipartiteSketch::new(config), BipartiteSketch::bipartiteness);
    check(CertificateSketch::new(2, config)?, CertificateSketch::bridges);
    check(LightForestSketch::new(0.1, config)?, LightForestSketch::forest);
    check(VertexConnectivitySketch::new(2, config)?, VertexConnectivitySketch::vertex_connectivity);
    check(MaxCutSketch::new(1050, 0.2, config)?, MaxCutSketch::max_cut);
    check(WeakEdgesSketch::new(2, config)?, WeakEdgesSketch::weak_edges);
    check(CutSketch::new(0.5, config)?, CutSketch::min_cut);
    check(SmallMatchingSketch::new(4, config)?, SmallMatchingSketch::matching);
    check(VertexCoverSketch::new(4, config)?, VertexCoverSketch::vertex_cover);
    check(TriangleSketch::new(5000, config)?, TriangleSketch::triangles);
    check(DensestSketch::new(1050, 0.5, config)?, DensestSketch::densest);
    check(DegreeSketch::new(5000, config)?, DegreeSketch::degrees);
    let colouring = ColouringSketch::new(1050, 60, config);
    assert!(matches!(
        colouring.map(|it| check(it, |it| it.colouring())),
        Ok(()) | Err(Error::OverBudget { .. })
    ));
    Ok(())
}

#[test]
fn sketches_extend_merge_reopen_and_box_under_one_error_type() -> Result<(), Error> {
    let (mut left, mut right) = (ForestSketch::default(), ForestSketch::default());
    left.extend((0..100_000).map(|v| Update::insert(v, v + 1)));
    right.ingest(&mut MemoryStream::from_iter([Update::delete(5, 6)]))?;
    left.add(&right)?;
    let answer = ForestSketch::from_bytes(&left.to_bytes())?.components()?;
    assert_eq!((answer.count(), Answer::guarantee(&answer)), (2, answer.guarantee()));

    fn feed(mut sketch: impl GraphSketch) -> usize {
        (0..1000).for_each(|v| sketch.insert(v, v + 1));
        sketch.sketch_bytes()
    }
    let boxed: Box<dyn GraphSketch> = Box::new(BipartiteSketch::default());
    assert_eq!(feed(boxed), feed(BipartiteSketch::default()));
    Ok(())
}
