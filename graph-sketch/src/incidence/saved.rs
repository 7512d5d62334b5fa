//! The byte form of a sketch's vertices, in each version of the format.

use graph_stream::Vertex;
use sketch_core::codec::{DecodeError, Decoder, Encoder};

use super::chunk::{SHARDS, shard_of};
use super::draft::Draft;
use super::edit::{Editor, Limits};
use super::listed::Listed;
use super::rows::PackedRows;
use super::shape::{FIRST_ROWS, Shape};
use super::shard::Scratch;
use super::snapshot::Snapshot;
use super::store::Store;
use super::vertex::{SKETCHED, Workbench, is_sketched};
use crate::kernel::{ALL_ROWS, Cell, ChangeList, Changes, HalfEdge};

const MALFORMED_LIST: &str = "a list of neighbours is malformed";
const MALFORMED_CELLS: &str = "a vertex's cells are malformed";

/// A shard takes the records that were read once they have this many bytes.
const RESTORED_BYTES: usize = 32 << 10;

/// Writes every vertex's record, with its lists in the one form that their counts determine.
pub(super) fn encode(snapshot: &Snapshot<'_>, out: &mut Encoder<'_>) {
    let (editor, record) = (&mut Editor::default(), &mut Draft::default());
    out.bool(snapshot.has_recovered());
    out.list(snapshot.index().vertices(), |out, &vertex| {
        let state = snapshot.state(vertex);
        record.truncate(0);
        match state.is_light() {
            true => _ = editor.write(vertex, state.listed(0).iter(), Limits::NONE, record),
            false => record.extend(&[SKETCHED]),
        }
        for layer in state.layers() {
            let start = record.len() + 4;
            record.extend(&[0; 4]);
            editor.write(vertex, layer.deep.iter(), Limits::NONE, record);
            let length = (record.len() - start) as u32;
            record[start - 4..start].copy_from_slice(&length.to_le_bytes());
            record.extend(layer.rows.as_bytes());
        }
        out.u32(vertex);
        out.bytes(record);
    });
}

/// Fills an empty store. Every record is written afresh, so none is stored as a forger left it.
pub(super) fn decode(
    input: &mut Decoder<'_>,
    shape: &Shape,
    store: &mut Store,
) -> Result<(), DecodeError> {
    let is_first_version = input.version() == 1;
    store.shards[0].note_recovery(!is_first_version && input.bool()?);
    let (mut restorer, mut previous) = (Restorer::new(shape, store), None);
    input.list(|input| {
        let vertex = input.u32()?;
        DecodeError::unless(previous.replace(vertex) < Some(vertex), "vertices are out of order")?;
        match is_first_version {
            true => restorer.reader.first_version(vertex, input)?,
            false => restorer.reader.current_version(vertex, &input.bytes()?)?,
        }
        restorer.keep(vertex);
        Ok(())
    })?;
    restorer.finish();
    Ok(())
}

/// Gives a store the records of vertices that are new to it.
pub(super) struct Restorer<'a> {
    reader: Reader<'a>,
    store: &'a mut Store,
    waiting: Vec<Waiting>,
    scratch: Scratch,
}

impl<'a> Restorer<'a> {
    pub(super) fn new(shape: &'a Shape, store: &'a mut Store) -> Self {
        let reader = Reader { shape, bench: Workbench::default(), record: Draft::default() };
        let waiting = vec![Waiting::default(); SHARDS];
        Self { reader, store, waiting, scratch: Scratch::default() }
    }

    /// Adds a vertex whose one layer is the whole rows `cells`.
    pub(super) fn add_cells(&mut self, vertex: Vertex, cells: Vec<Cell>) {
        self.reader.record.extend(&[SKETCHED]);
        self.reader.bench.rows.set(cells, self.reader.shape.columns());
        self.reader.layer(vertex, 0, Vec::new());
        self.keep(vertex);
    }

    pub(super) fn finish(mut self) {
        for (shard, waiting) in self.store.shards.iter_mut().zip(self.waiting) {
            shard.restore(waiting.records(), &mut self.scratch);
        }
    }

    /// Takes the reader's record as that of `vertex`.
    fn keep(&mut self, vertex: Vertex) {
        let (shard, waiting) = (shard_of(vertex), &mut self.waiting[shard_of(vertex)]);
        waiting.bytes.extend_from_slice(&self.reader.record);
        waiting.ends.push((vertex, waiting.bytes.len()));
        self.reader.record.truncate(0);
        if waiting.bytes.len() >= RESTORED_BYTES {
            self.store.shards[shard].restore(std::mem::take(waiting).records(), &mut self.scratch);
        }
    }
}

/// Records that are not yet in their shard.
#[derive(Clone, Default)]
struct Waiting {
    bytes: Vec<u8>,
    ends: Vec<(Vertex, usize)>,
}

impl Waiting {
    fn records(&self) -> impl Iterator<Item = (Vertex, &[u8])> {
        let mut start = 0;
        (self.ends.iter()).map(move |&(vertex, end)| {
            (vertex, &self.bytes[std::mem::replace(&mut start, end)..end])
        })
    }
}

/// Turns saved vertices into records.
struct Reader<'a> {
    shape: &'a Shape,
    bench: Workbench,
    record: Draft,
}

impl Reader<'_> {
    fn current_version(&mut self, vertex: Vertex, saved: &[u8]) -> Result<(), DecodeError> {
        let halves = |bytes| {
            let listed =
                Listed::parse(vertex, bytes).ok_or(DecodeError::Damaged(MALFORMED_LIST))?;
            checked(vertex, listed.iter().collect())
        };
        if !is_sketched(saved) {
            self.bench.editor.write(
                vertex,
                halves(saved)?.into_iter(),
                Limits::NONE,
                &mut self.record,
            );
            return Ok(());
        }
        self.record.extend(&[SKETCHED]);
        let (mut rest, columns) = (&saved[1..], self.shape.columns());
        for index in 0..self.shape.layer_count() {
            let mut layer = || {
                let length = u32::from_le_bytes(*rest.split_off(..4)?.first_chunk()?);
                Some((
                    rest.split_off(..length as usize)?,
                    PackedRows::split_off(&mut rest, columns)?,
                ))
            };
            let (deep, rows) = layer().ok_or(DecodeError::Damaged(MALFORMED_CELLS))?;
            self.bench.rows.unpack(rows, self.shape.kernel);
            self.check_cells(&self.bench.rows.cells)?;
            self.layer(vertex, index, halves(deep)?);
        }
        DecodeError::unless(rest.is_empty(), MALFORMED_CELLS)
    }

    /// Version 1 has whole cells with the count first, and lists of whole ids.
    fn first_version(
        &mut self,
        vertex: Vertex,
        input: &mut Decoder<'_>,
    ) -> Result<(), DecodeError> {
        let halves = |input: &mut Decoder<'_>| {
            let mut halves =
                input.list(|input| Ok(HalfEdge { neighbour: input.u32()?, delta: 1 }))?;
            halves.extend(input.list(|input| {
                Ok(HalfEdge { neighbour: input.u32()?, delta: input.u32()? as i32 })
            })?);
            checked(vertex, halves)
        };
        if !input.bool()? {
            self.bench.editor.write(
                vertex,
                halves(input)?.into_iter(),
                Limits::NONE,
                &mut self.record,
            );
            return Ok(());
        }
        self.record.extend(&[SKETCHED]);
        for index in 0..self.shape.layer_count() {
            let cells = input.list(|input| {
                let Cell([count, a, b, c]) = Cell::from_bytes(&input.raw()?);
                Ok(Cell([a, b, c, count]))
            })?;
            self.check_cells(&cells)?;
            self.bench.rows.set(cells, self.shape.columns());
            self.layer(vertex, index, halves(input)?);
        }
        Ok(())
    }

    fn check_cells(&self, cells: &[Cell]) -> Result<(), DecodeError> {
        let row_cells = self.shape.row_cells();
        let sound = cells.len().is_multiple_of(row_cells)
            && (FIRST_ROWS..=ALL_ROWS).contains(&(cells.len() / row_cells))
            && cells.iter().all(|cell| cell.is_reduced());
        DecodeError::unless(sound, MALFORMED_CELLS)
    }

    /// Writes the rows in hand, with their `deep` edges.
    fn layer(&mut self, vertex: Vertex, index: usize, deep: Vec<HalfEdge>) {
        let deep = ChangeList::from_iter(deep);
        let (none, changes) = (Listed::empty(vertex), [deep.changes(), Changes::default()]);
        self.bench.write_layer(self.shape, index, none, changes, &[], &mut self.record);
    }
}

fn checked(vertex: Vertex, halves: Vec<HalfEdge>) -> Result<Vec<HalfEdge>, DecodeError> {
    let sound = halves.iter().all(|half| half.neighbour != vertex && half.delta != 0);
    DecodeError::unless(sound, MALFORMED_LIST).map(|()| halves)
}
