//! Byte forms of the parts that many graph sketches share.

use graph_stream::{Block, VertexSet};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::mix::GOLDEN;
use sketch_core::{FastHash, LinearSketch, Persist};

/// Writes a set of vertices as its runs of consecutive ids.
pub fn encode_vertices(vertices: &VertexSet, out: &mut Encoder<'_>) {
    out.list(vertices.ranges().collect::<Vec<_>>(), |out, run| {
        out.u32(*run.start());
        out.u32(*run.end());
    });
}

/// Reads what [`encode_vertices`] wrote.
///
/// # Errors
/// When the runs are not ascending and apart.
pub fn decode_vertices(input: &mut Decoder<'_>) -> Result<VertexSet, DecodeError> {
    let mut vertices = VertexSet::new();
    let mut least = 0;
    for (first, last) in input.list(|input| Ok((input.u32()?, input.u32()?)))? {
        let ascending = least <= u64::from(first) && first <= last;
        DecodeError::unless(ascending, "its vertices are out of order")?;
        least = u64::from(last) + 2;
        vertices.insert_range(first..=last);
    }
    Ok(vertices)
}

/// Reads a saved sketch that is part of another.
///
/// # Errors
/// When it is damaged, or has another seed or shape than the `empty` one.
pub fn decode_like<S: LinearSketch + Persist>(
    empty: &S,
    input: &mut Decoder<'_>,
) -> Result<S, DecodeError> {
    let mut sketch = S::decode(input)?;
    DecodeError::unless(sketch.add(empty).is_ok(), "a part has another seed or shape")?;
    Ok(sketch)
}

/// A hash of the updates and their weights. Those of any blocks add up, wrapping, to that of all.
pub fn digest_of(block: Block<'_>, hash: FastHash) -> u64 {
    let terms = block.iter().map(|(update, weight)| {
        // The hash of the edge is scaled by an odd number that stands for the rest.
        let bits = weight.value().to_bits();
        let rest = (bits ^ bits >> 29).wrapping_mul(GOLDEN) ^ update.delta() as u64;
        hash.hash(update.edge().key()).wrapping_mul(rest << 1 | 1)
    });
    terms.fold(0, u64::wrapping_add)
}
