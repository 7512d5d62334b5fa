//! What a saved sketch's file holds besides the sketch.

use graph_labels::Labels;
use graph_stream::VertexSet;
use gsketch_traits::persist::{decode_vertices, encode_vertices};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Persist, Sign};

/// A sketch that a library saved has no notes, and so the defaults.
#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) labels: Labels,
    pub(crate) vertices: VertexSet,
    pub(crate) counts: Counts,
    /// In a checkpoint, a digest of the updates that it has taken.
    pub(crate) digest: Option<u64>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Counts {
    pub(crate) updates: u64,
    pub(crate) deletions: u64,
    pub(crate) self_loops: u64,
}

impl Counts {
    pub(crate) fn combine(self, other: Self, sign: Sign) -> Self {
        let combine = if sign == Sign::Plus { u64::saturating_add } else { u64::saturating_sub };
        Self {
            updates: combine(self.updates, other.updates),
            deletions: combine(self.deletions, other.deletions),
            self_loops: combine(self.self_loops, other.self_loops),
        }
    }
}

impl Persist for Notes {
    const KIND: &'static str = "gsketch-notes";

    fn encode(&self, out: &mut Encoder<'_>) {
        out.bytes(&self.labels.to_bytes());
        encode_vertices(&self.vertices, out);
        let Counts { updates, deletions, self_loops } = self.counts;
        [updates, deletions, self_loops].into_iter().for_each(|count| out.u64(count));
        out.list(self.digest, Encoder::u64);
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let labels = Labels::from_bytes(&input.bytes()?);
        Ok(Self {
            labels: labels.map_err(|_| DecodeError::Damaged("its labels are malformed"))?,
            vertices: decode_vertices(input)?,
            counts: Counts {
                updates: input.u64()?,
                deletions: input.u64()?,
                self_loops: input.u64()?,
            },
            digest: input.list(Decoder::u64)?.pop(),
        })
    }
}
