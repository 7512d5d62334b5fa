//! The cells of one layer of a vertex, and their packed form.
//!
//! A bucket's count is seldom far from zero. So it is kept with a bias that makes it positive, in as
//! few bytes as all the buckets allow. The bytes are the number of rows, which of the [`PACKINGS`]
//! they use, the buckets' cells and the moment, which is whole.

use super::draft::Draft;
use crate::kernel::{ALL_ROWS, Cell, ROW_BUCKETS, Routines};

/// The bytes of a cell before its count.
const WORD_BYTES: usize = 12;

/// The bytes of a count and its bias, in the order in which they are tried. A vertex that is the
/// same end of most of its edges has counts of one sign.
const PACKINGS: [(usize, u32); 5] = [(1, 128), (1, 8), (1, 247), (2, 1 << 15), (4, 0)];

/// The packing that holds any residue as it is.
const PLAIN: usize = PACKINGS.len() - 1;

/// Rows as they are stored.
#[derive(Clone, Copy)]
pub(super) struct PackedRows<'a> {
    columns: usize,
    bytes: &'a [u8],
}

impl<'a> PackedRows<'a> {
    /// The bytes of so many rows.
    pub(super) fn bytes_of(rows: usize, columns: usize, count_bytes: usize) -> usize {
        2 + (rows * ROW_BUCKETS - 1) * columns * (WORD_BYTES + count_bytes) + size_of::<Cell>()
    }

    /// Takes rows from the start of `bytes`, if their lengths fit.
    #[inline]
    pub(super) fn split_off(bytes: &mut &'a [u8], columns: usize) -> Option<Self> {
        let [rows, packing] = bytes.first_chunk()?.map(usize::from);
        let &(count_bytes, _) = PACKINGS.get(packing).filter(|_| (1..=ALL_ROWS).contains(&rows))?;
        let length = Self::bytes_of(rows, columns, count_bytes);
        Some(Self { columns, bytes: bytes.split_off(..length)? })
    }

    pub(super) fn as_bytes(self) -> &'a [u8] {
        self.bytes
    }
}

/// Whole rows that are being changed. Adding to a cell is the same with its bias or without.
#[derive(Default)]
pub(super) struct Rows {
    /// Bucket by bucket. The first bucket has the moment and no bias.
    pub(super) cells: Vec<Cell>,
    columns: usize,
    packing: usize,
}

fn bias(packing: usize) -> Cell {
    Cell([0, 0, 0, PACKINGS[packing].1])
}

impl Rows {
    pub(super) fn len(&self) -> usize {
        self.cells.len() / (ROW_BUCKETS * self.columns)
    }

    /// Makes these so many empty rows.
    pub(super) fn reset(&mut self, rows: usize, columns: usize) {
        self.cells.clear();
        self.cells.resize(columns, Cell::ZERO);
        (self.columns, self.packing) = (columns, 0);
        self.deepen(rows);
    }

    /// Makes these the whole rows `cells`, which have no bias.
    pub(super) fn set(&mut self, cells: Vec<Cell>, columns: usize) {
        *self = Self { cells, columns, packing: PLAIN };
        self.cells[1..columns].fill(Cell::ZERO);
        self.tighten();
    }

    /// Grows to at least `rows`.
    pub(super) fn deepen(&mut self, rows: usize) {
        let cells = self.cells.len().max(rows * ROW_BUCKETS * self.columns);
        self.cells.resize(cells, bias(self.packing));
    }

    #[inline]
    pub(super) fn unpack(
        &mut self,
        PackedRows { columns, bytes }: PackedRows<'_>,
        kernel: Routines,
    ) {
        (self.columns, self.packing) = (columns, bytes[1].into());
        self.cells.resize(usize::from(bytes[0]) * ROW_BUCKETS * columns, Cell::ZERO);
        self.cells[0] = Cell::from_bytes(bytes.last_chunk().expect("there is a moment"));
        self.cells[1..columns].fill(Cell::ZERO);
        kernel.unpack(
            &bytes[2..],
            WORD_BYTES + PACKINGS[self.packing].0,
            &mut self.cells[columns..],
        );
    }

    /// As [`unpack`](Self::unpack), for no more than `columns`, and returns the cells without bias.
    pub(super) fn read(
        &mut self,
        packed: PackedRows<'_>,
        columns: usize,
        kernel: Routines,
    ) -> &[Cell] {
        self.unpack(packed, kernel);
        if columns < self.columns {
            let mut places = (0..self.columns).cycle();
            self.cells.retain(|_| places.next() < Some(columns));
            self.columns = columns;
        }
        self.plain()
    }

    /// The cells without bias.
    pub(super) fn plain(&mut self) -> &mut [Cell] {
        self.rebias(PLAIN);
        &mut self.cells
    }

    /// How many buckets have edges.
    pub(super) fn used(&self) -> usize {
        self.cells[self.columns..].iter().filter(|cell| cell.0[0] != 0).count()
    }

    /// Has the next packing try the shortest counts first.
    pub(super) fn tighten(&mut self) {
        self.rebias(0);
    }

    #[inline]
    pub(super) fn pack(&mut self, kernel: Routines, out: &mut Draft) {
        let start = out.len();
        loop {
            let (rows, count_bytes) = (self.len(), PACKINGS[self.packing].0);
            let length = PackedRows::bytes_of(rows, self.columns, count_bytes);
            let room = &mut out.grow(length)[..length];
            room[..2].copy_from_slice(&[rows as u8, self.packing as u8]);
            let buckets = &self.cells[self.columns..];
            let fits = kernel.pack(buckets, WORD_BYTES + count_bytes, &mut room[2..]);
            *room.last_chunk_mut().expect("there is a moment") = self.cells[0].to_bytes();
            if fits {
                return;
            }
            out.truncate(start);
            self.rebias(self.packing + 1);
        }
    }

    fn rebias(&mut self, packing: usize) {
        let shift = bias(self.packing).minus(bias(packing));
        for cell in &mut self.cells[self.columns..] {
            *cell = cell.minus(shift);
        }
        self.packing = packing;
    }
}
