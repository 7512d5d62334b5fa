#![doc = include_str!("../README.md")]

mod assignment;
mod batches;
mod storage;
mod tables;
mod values;
mod writer;

use std::path::Path;
use std::sync::Arc;

pub use arrow_array::RecordBatch;
pub use assignment::assignment;
pub use batches::{Reopen, from_batches};
pub use graph_io::{Cell, Error, Format, GraphReader, IdType, Input, ReadOptions};
pub use tables::Batches;
pub use writer::Writer;

use self::storage::Storage;
use self::tables::ArrowTable;

/// As [`GraphReader::open`], where a file may also be Parquet or Arrow.
///
/// # Errors
/// As that and [`recognise`].
pub fn open<P: AsRef<Path>>(
    paths: impl IntoIterator<Item = P>,
    options: &ReadOptions,
) -> Result<GraphReader, Error> {
    let inputs = Input::open_all(paths)?.into_iter().map(recognise);
    GraphReader::from_inputs(inputs.collect::<Result<_, _>>()?, options)
}

/// `input` as a table if its first bytes are those of Parquet or Arrow, and else as it is. A pipe
/// of either is first copied to a temporary file, since their indexes come last.
///
/// # Errors
/// When it starts as one of them and cannot be read.
pub fn recognise(mut input: Input) -> Result<Input, Error> {
    const MAGICS: [&[u8]; 3] = [b"PAR1", b"ARROW1", &[0xff; 4]];
    let may_be =
        |head: &[u8]| MAGICS.iter().any(|magic| head.iter().zip(*magic).all(|(a, b)| a == b));
    let kind = match input.peek(|head| head.len() < 12 && may_be(head))?[..] {
        [b'P', b'A', b'R', b'1', 0x15 | 0x16 | 0x19, ..] => tables::Kind::Parquet,
        [b'A', b'R', b'R', b'O', b'W', b'1', 0, 0, ..] => tables::Kind::File,
        // A binary stream with 2^32 − 1 vertices has the upper half of its count at the offset.
        [0xff, 0xff, 0xff, 0xff, length, _, _, _, offset @ 4..=255, 0, 0, 0, ..]
            if (length | offset) % 4 == 0 =>
        {
            tables::Kind::Stream
        }
        _ => return Ok(input),
    };
    let table = Storage::of(&mut input).and_then(|storage| ArrowTable::open(kind, storage));
    let table = table.map_err(|error| input.blame(error))?;
    Ok(input.with_table(Arc::new(table)))
}
