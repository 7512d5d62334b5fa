//! A table of text labels that is made of the labels' own bytes.

use std::io;
use std::sync::Arc;

use arrow_array::{ArrayRef, RecordBatch, StringArray};
use arrow_buffer::{Buffer, OffsetBuffer};
use graph_io::Texts;
use graph_stream::Vertex;
use graph_stream::hint::prefetch;
use rayon::prelude::*;

use crate::writer::{BATCH_ROWS, batch_of};

/// Rows between fetching a label and copying it.
const AHEAD: usize = 16;

/// A row for each of `texts`, with its label and that of the vertex that it is `assigned`. The first
/// column is not copied, which spares a third of the memory that a [`Writer`](crate::Writer) needs.
///
/// # Errors
/// When some thousands of labels have over 2 GiB.
///
/// # Panics
/// When a vertex is assigned that is not among `texts`.
pub fn assignment(
    texts: Texts,
    columns: [&str; 2],
    assigned: impl Fn(Vertex) -> Vertex + Sync,
) -> io::Result<Vec<RecordBatch>> {
    let (first, starts, bytes) = texts.into_parts();
    let (bytes, count) = (Buffer::from_vec(bytes), starts.len() - 1);
    let place = |number: usize| starts[number] as usize..starts[number + 1] as usize;
    let batch = |start: usize| {
        let numbers = start..count.min(start + BATCH_ROWS);
        let own = Vec::from_iter(numbers.clone().map(place));
        let others =
            Vec::from_iter(numbers.map(|it| (assigned(first + it as u32) - first) as usize));
        let others = Vec::from_iter(others.into_iter().map(place));
        let mut copied = Vec::with_capacity(others.iter().map(ExactSizeIterator::len).sum());
        for (nth, other) in others.iter().enumerate() {
            others
                .get(nth + AHEAD)
                .inspect(|later| prefetch(bytes.as_ptr().wrapping_add(later.start)));
            copied.extend_from_slice(&bytes[other.clone()]);
        }
        let shared = bytes.slice_with_length(own[0].start, own[own.len() - 1].end - own[0].start);
        batch_of(&columns, vec![column(&own, shared)?, column(&others, Buffer::from_vec(copied))?])
    };
    (0..count).into_par_iter().step_by(BATCH_ROWS).map(batch).collect()
}

/// The texts that lie one after another in `bytes`, and are as long as `places`.
fn column(places: &[std::ops::Range<usize>], bytes: Buffer) -> io::Result<ArrayRef> {
    if i32::try_from(bytes.len()).is_err() {
        return Err(io::Error::other("the labels are too long for a column of text"));
    }
    let offsets = OffsetBuffer::from_lengths(places.iter().map(ExactSizeIterator::len));
    Ok(Arc::new(StringArray::try_new(offsets, bytes, None).map_err(io::Error::other)?))
}
