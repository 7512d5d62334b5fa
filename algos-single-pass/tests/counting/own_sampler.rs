//! The sampling sketches on a sampler that has only the methods which its trait requires.

use algos_single_pass::counting::{DegreeSketch, DegreeSketchOn, TriangleSketchOn};
use algos_single_pass::cuts::{MaxCutSketch, MaxCutSketchOn};
use algos_single_pass::prelude::*;
use algos_single_pass::{
    Block, Config, Edge, Error, Mismatch, SamplerOfEdges, Sign, Update, Weight,
};
use graph_sketch::sampling::{EdgeSample, EdgeSampler};
use testkit::families;

use crate::{adding, fed};

#[derive(Clone)]
struct Plain(EdgeSampler);

impl Footprint for Plain {
    fn sketch_bytes(&self) -> usize {
        self.0.sketch_bytes()
    }
}

impl LinearSketch for Plain {
    type Update = (Update, Weight);

    fn update(&mut self, update: Self::Update) {
        self.0.update(update);
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        self.0.combine(&other.0, sign)
    }
}

impl SamplerOfEdges for Plain {
    fn empty(target: usize, weighted: bool, config: Config) -> Self {
        Self(EdgeSampler::empty(target, weighted, config))
    }

    fn config(&self) -> &Config {
        self.0.config()
    }

    fn target(&self) -> usize {
        self.0.target()
    }

    fn absorb_by(&mut self, block: Block<'_>, importance: impl Fn(Edge, Weight) -> f64) {
        self.0.absorb_by(block, importance);
    }

    fn sample_at_most(&self, target: usize) -> Result<EdgeSample, Error> {
        self.0.sample_at_most(target)
    }
}

#[test]
fn degrees_and_a_heavy_cut_need_no_more_and_triangles_need_colours() -> Result<(), Error> {
    let (stream, config) = (|| adding(&families::clique(0..100), 1), Config::new());
    let degrees = fed(DegreeSketchOn::<Plain>::new(500, config), stream()).degrees()?;
    assert_eq!(degrees, fed(DegreeSketch::new(500, config), stream()).degrees()?);
    let cut = fed(MaxCutSketchOn::<Plain>::new(100, 0.5, config), stream()).max_cut()?;
    let default = fed(MaxCutSketch::new(100, 0.5, config), stream()).max_cut()?;
    assert!(cut.side() == default.side() && cut.upper_bound() >= 2500.0);
    assert!(matches!(TriangleSketchOn::<Plain>::new(500, config), Err(Error::Unsupported(_))));
    Ok(())
}
