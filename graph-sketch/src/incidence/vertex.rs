//! One vertex's incidence vector: a list while that is smaller, then cells.

use sketch_core::Sign;
use sketch_core::codec::{DecodeError, Decoder, Encoder};

use super::neighbours::{Listed, Neighbours};
use super::shape::Shape;
use crate::kernel::{ALL_ROWS, Batch, Cell, HalfEdge, MAX_BATCH, Workspace, prefetch};

#[derive(Clone, Debug)]
pub(super) enum VertexState {
    /// Every edge is listed, once for all layers.
    Light(Neighbours),
    Heavy(Box<[Layer]>),
}

/// The shallow rows of a sketch, and the list of the edges that reach below them.
///
/// Deep rows would be nearly empty, and a listed edge takes a quarter of one cell. An edge is in
/// the cells or in the list according to its hash alone, so the list holds true net counts.
#[derive(Clone, Debug)]
pub(super) struct Layer {
    /// The rows that every layer has. Were they moved on deepening, as all vertices do at about
    /// the same time, the holes would never be reused.
    first_rows: Box<[Cell]>,
    added_rows: Vec<Cell>,
    deep: Neighbours,
}

/// The vertex being updated, with what its updates need.
pub(super) struct Context<'a> {
    pub(super) shape: &'a Shape,
    pub(super) vertex: u32,
    pub(super) space: &'a mut Workspace,
}

impl Default for VertexState {
    fn default() -> Self {
        Self::Light(Neighbours::default())
    }
}

/// A vertex's vector, wherever it is kept.
#[derive(Clone, Copy)]
pub(super) enum Stored<'a> {
    Light(Listed<'a>),
    Heavy(&'a [Layer]),
}

impl<'a> Stored<'a> {
    /// The cells of one layer, in two stretches.
    pub(super) fn cells(self, layer: usize) -> [&'a [Cell]; 2] {
        match self {
            Self::Light(_) => [&[], &[]],
            Self::Heavy(layers) => [&layers[layer].first_rows, &layers[layer].added_rows],
        }
    }

    /// The edges of one layer that are not in its cells.
    pub(super) fn listed(self, layer: usize) -> Listed<'a> {
        match self {
            Self::Light(listed) => listed,
            Self::Heavy(layers) => layers[layer].deep.listed(),
        }
    }

    pub(super) fn is_light(self) -> bool {
        matches!(self, Self::Light(_))
    }

    pub(super) fn encode(self, out: &mut Encoder<'_>) {
        out.bool(!self.is_light());
        match self {
            Self::Light(listed) => listed.encode(out),
            Self::Heavy(layers) => layers.iter().for_each(|layer| {
                encode_cells(&[&*layer.first_rows, &layer.added_rows].concat(), out);
                layer.deep.listed().encode(out);
            }),
        }
    }
}

/// The updates that add `list` to a vertex, or subtract it.
pub(super) fn signed(list: Listed<'_>, sign: Sign) -> impl Iterator<Item = HalfEdge> {
    let factor = sign.apply(1);
    list.iter().map(move |half| HalfEdge { delta: half.delta.wrapping_mul(factor), ..half })
}

impl VertexState {
    pub(super) fn stored(&self) -> Stored<'_> {
        match self {
            Self::Light(neighbours) => Stored::Light(neighbours.listed()),
            Self::Heavy(layers) => Stored::Heavy(layers),
        }
    }

    pub(super) fn heap_bytes(&self) -> usize {
        let layer_bytes = |layer: &Layer| {
            size_of::<Layer>() + size_of::<Cell>() * layer.cell_count() + layer.deep.heap_bytes()
        };
        match self {
            Self::Light(neighbours) => neighbours.heap_bytes(),
            Self::Heavy(layers) => layers.iter().map(layer_bytes).sum(),
        }
    }

    /// Starts fetching what an update reads first.
    pub(super) fn prefetch(&self) {
        match self {
            Self::Light(neighbours) => neighbours.prefetch(),
            Self::Heavy(layers) => {
                prefetch(layers.as_ptr());
                prefetch(layers.as_ptr().wrapping_byte_add(64));
            }
        }
    }

    /// Applies updates in order.
    pub(super) fn apply(&mut self, at: &mut Context, mut updates: &[HalfEdge]) {
        let limit = at.shape.light_limit();
        while let Self::Light(neighbours) = self {
            if updates.is_empty() {
                return;
            }
            // A little at a time, because a deletion searches the whole list.
            let (now, later) = updates.split_at(updates.len().min(256));
            neighbours.apply(at.vertex, now, limit, at.shape.config.kernel());
            updates = later;
            if neighbours.words() > limit {
                self.make_heavy(at);
            }
        }
        for (index, layer) in self.make_heavy(at).iter_mut().enumerate() {
            layer.apply(at, index, updates);
        }
    }

    /// Adds or subtracts the layers of a heavy vertex.
    pub(super) fn combine(&mut self, at: &mut Context, theirs: &[Layer], sign: Sign) {
        let kernel = at.shape.config.kernel();
        for (index, (ours, theirs)) in self.make_heavy(at).iter_mut().zip(theirs).enumerate() {
            ours.deepen(at, index, theirs.rows(at.shape));
            kernel.combine(&mut ours.first_rows, &theirs.first_rows, sign);
            kernel.combine(&mut ours.added_rows, &theirs.added_rows, sign);
            ours.apply(at, index, &Vec::from_iter(signed(theirs.deep.listed(), sign)));
        }
    }

    fn make_heavy(&mut self, at: &mut Context) -> &mut [Layer] {
        if let Self::Light(neighbours) = self {
            let (shape, edges): (_, Vec<_>) =
                (at.shape, std::mem::take(neighbours).listed().iter().collect());
            let layer = |index| {
                let mut layer = Layer {
                    first_rows: vec![Cell::ZERO; shape.first_cells()].into(),
                    added_rows: Vec::new(),
                    deep: Neighbours::default(),
                };
                layer.apply(at, index, &edges);
                layer
            };
            *self = Self::Heavy((0..shape.layer_count()).map(layer).collect());
        }
        match self {
            Self::Heavy(layers) => layers,
            Self::Light(_) => unreachable!("just made heavy"),
        }
    }

    pub(super) fn decode(
        input: &mut Decoder<'_>,
        shape: &Shape,
        vertex: u32,
    ) -> Result<Self, DecodeError> {
        if !input.bool()? {
            return Neighbours::decode(input, vertex).map(Self::Light);
        }
        let layer = |_| {
            let cells = decode_cells(input, shape)?;
            let (first, added) = cells
                .split_at_checked(shape.first_cells())
                .ok_or(DecodeError::Damaged("rows are missing"))?;
            Ok(Layer {
                first_rows: first.into(),
                added_rows: added.into(),
                deep: Neighbours::decode(input, vertex)?,
            })
        };
        (0..shape.layer_count()).map(layer).collect::<Result<_, _>>().map(Self::Heavy)
    }
}

impl Layer {
    fn cell_count(&self) -> usize {
        self.first_rows.len() + self.added_rows.len()
    }

    fn rows(&self, shape: &Shape) -> usize {
        self.cell_count() / shape.row_cells()
    }

    fn apply(&mut self, at: &mut Context, index: usize, updates: &[HalfEdge]) {
        let limit = at.shape.deep_limit();
        self.deep.prefetch();
        for piece in updates.chunks(MAX_BATCH) {
            let rows_needed = self.route(at, index, piece);
            while self.deep.words() > limit && self.rows(at.shape) < ALL_ROWS {
                let at_once = if limit == 0 { rows_needed } else { 0 };
                self.deepen(at, index, at_once.max(self.rows(at.shape) + 1));
            }
        }
    }

    /// Sends each update to the cells or the list, and returns the rows that would hold them all.
    fn route(&mut self, at: &mut Context, index: usize, updates: &[HalfEdge]) -> usize {
        let ((code, owner), kernel) =
            (at.shape.encoding(at.vertex, index), at.shape.config.kernel());
        let cells = [&mut *self.first_rows, &mut *self.added_rows];
        let rows_needed = kernel.apply(Batch { code, owner, updates, cells }, at.space);
        if !at.space.too_deep.is_empty() {
            self.deep.apply(at.vertex, &at.space.too_deep, at.shape.deep_limit(), kernel);
        }
        rows_needed
    }

    /// Grows to at least `rows`, and moves in the listed edges that now fit.
    fn deepen(&mut self, at: &mut Context, index: usize, rows: usize) {
        let Some(more @ 1..) = (rows * at.shape.row_cells()).checked_sub(self.cell_count()) else {
            return;
        };
        self.added_rows.reserve_exact(more);
        self.added_rows.resize(self.added_rows.len() + more, Cell::ZERO);
        let listed: Vec<HalfEdge> = std::mem::take(&mut self.deep).listed().iter().collect();
        for piece in listed.chunks(MAX_BATCH) {
            self.route(at, index, piece);
        }
    }
}

pub(super) fn encode_cells(cells: &[Cell], out: &mut Encoder<'_>) {
    out.list(cells, |out, cell| out.raw(cell.0.map(u32::to_le_bytes).as_flattened()));
}

/// Reads whole rows of cells.
pub(super) fn decode_cells(
    input: &mut Decoder<'_>,
    shape: &Shape,
) -> Result<Vec<Cell>, DecodeError> {
    let cells = input.list(|input| {
        let bytes = input.raw::<16>()?;
        let (words, _) = bytes.as_chunks();
        Ok(Cell(std::array::from_fn(|word| u32::from_le_bytes(words[word]))))
    })?;
    let sound = cells.len().is_multiple_of(shape.row_cells())
        && cells.len() <= ALL_ROWS * shape.row_cells()
        && cells.iter().all(|cell| cell.is_reduced());
    DecodeError::unless(sound, "a vertex's cells are malformed")?;
    Ok(cells)
}
