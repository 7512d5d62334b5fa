//! The paper's sketch on a fixed number of nodes, which can be saved.

use graph_stream::Update;
use l0_sampler::L0Sampler;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, LinearSketch, Mismatch, Persist, Sample, Seed, Sign};

use super::{SeededSampler, rounds_for, sample_sum};
use crate::{Crossings, Cuts, Groups};

/// A [`Textbook`](super::Textbook) of ℓ0 samplers on the nodes from zero up, with as many rounds as
/// they need. It is its own [`Cuts`].
#[derive(Clone, Debug)]
pub struct TextbookSketch {
    seed: Seed,
    /// For each round, a sampler per node.
    rounds: Vec<Vec<L0Sampler>>,
}

impl TextbookSketch {
    /// An empty graph on the vertices `0..nodes`, which are also its nodes.
    pub fn new(nodes: usize, seed: Seed) -> Self {
        let round = |round| vec![L0Sampler::seeded(seed.derive("round", round as u64)); nodes];
        Self { seed, rounds: (0..rounds_for(nodes)).map(round).collect() }
    }
}

impl Footprint for TextbookSketch {
    fn sketch_bytes(&self) -> usize {
        self.rounds.iter().flatten().map(Footprint::sketch_bytes).sum()
    }
}

impl LinearSketch for TextbookSketch {
    type Update = Update;

    /// # Panics
    /// When an end is not below the number of nodes.
    fn update(&mut self, update: Update) {
        let (edge, delta) = (update.edge(), i64::from(update.delta()));
        for samplers in &mut self.rounds {
            samplers[edge.low() as usize].update((edge.key(), delta));
            samplers[edge.high() as usize].update((edge.key(), -delta));
        }
    }

    fn combine(&mut self, other: &Self, sign: Sign) -> Result<(), Mismatch> {
        Mismatch::check("seed", self.seed, other.seed)?;
        Mismatch::check("nodes", self.nodes(), other.nodes())?;
        let mut pairs = self.rounds.iter_mut().flatten().zip(other.rounds.iter().flatten());
        pairs.try_for_each(|(ours, theirs)| ours.combine(theirs, sign))
    }
}

impl Persist for TextbookSketch {
    const KIND: &'static str = "textbook";

    fn encode(&self, out: &mut Encoder<'_>) {
        out.u64(self.seed.value());
        out.list(&self.rounds, |out, round| out.list(round, |out, sampler| sampler.encode(out)));
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let seed = input.u64()?.into();
        let saved = Self { seed, rounds: input.list(|input| input.list(L0Sampler::decode))? };
        let nodes = saved.rounds.first().map_or(0, Vec::len);
        let whole = saved.rounds.len() == rounds_for(nodes)
            && saved.rounds.iter().all(|round| round.len() == nodes);
        DecodeError::unless(whole, "its rounds do not fit its nodes")?;
        // Adding to an empty sketch checks every sampler's seed and shape.
        let mut sketch = Self::new(nodes, seed);
        DecodeError::unless(sketch.add(&saved).is_ok(), "a sampler does not fit its round")?;
        Ok(sketch)
    }
}

impl Cuts for TextbookSketch {
    fn nodes(&self) -> usize {
        self.rounds[0].len()
    }

    fn fresh_rounds(&self) -> usize {
        self.rounds.len()
    }

    fn leaving(&self, round: usize, groups: &Groups) -> Vec<Sample<Crossings>> {
        let samplers = &self.rounds[round.min(self.rounds.len() - 1)];
        let sample = |group| {
            let members = groups.members(group).iter().map(|&node| &samplers[node as usize]);
            let crossing = |ends: (u32, u32), count| {
                groups.crossing(group, ends, count).filter(|_| ends.0 < ends.1)
            };
            sample_sum(members, std::iter::empty(), crossing)
        };
        (0..groups.len()).map(sample).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn saved_sketches_keep_opening() {
        let mut sketch = TextbookSketch::new(2, Seed::default());
        sketch.update(Update::new(0, 1, 3));
        let view = |sketch: &TextbookSketch| sketch.leaving(0, &Groups::new([Some(0), None]));
        assert!(matches!(&view(&sketch)[0], Sample::Found(edges) if edges[0].copies() == 3));
        testkit::laws::persistent(&sketch, view);
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/v1/textbook.sketch");
        testkit::laws::fixture(path, &sketch, view);
    }
}
