//! One vertex's incidence vector as a record of bytes: exact while that is smaller, and else cells.
//!
//! An exact record is a [`Listed`], for all layers at once. A sketched one is [`SKETCHED`], and for
//! each layer the length of a [`Listed`], that list, and [`PackedRows`].

use std::ops::Range;

use sketch_core::Sign;

use super::draft::Draft;
use super::edit::{Editor, Limits, update_plainly};
use super::listed::{COUNTED, Listed};
use super::pages::Revision;
use super::rows::{PackedRows, Rows};
use super::shape::{FIRST_ROWS, Shape};
use crate::kernel::{Batch, ChangeList, Changes, Workspace, counts_of};

/// The tag of a sketched vertex, which no [`Listed`] has.
pub(super) const SKETCHED: u8 = 6;

/// Peeling seldom empties a sketch in which a column has more buckets in use.
const PEELED_BUCKETS: usize = 16;

/// So few edges seldom have a longer deep list, which is quicker to tell.
const PEELED_DEEP_BYTES: usize = 21;

/// A vertex's vector.
#[derive(Clone, Copy)]
pub(super) struct Stored<'a> {
    pub(super) vertex: u32,
    pub(super) columns: usize,
    pub(super) record: &'a [u8],
}

/// The shallow rows of a sketch, and the list of the edges that reach below them.
///
/// Deep rows would be nearly empty, and a listed edge takes a quarter of one cell. An edge is in
/// the cells or in the list according to its hash alone, so the list holds true net counts.
#[derive(Clone, Copy)]
pub(super) struct Layer<'a> {
    pub(super) deep: Listed<'a>,
    pub(super) rows: PackedRows<'a>,
}

#[inline]
pub(super) fn is_sketched(record: &[u8]) -> bool {
    record.first() == Some(&SKETCHED)
}

/// Whether a record is exact, and has only positive counts that it does not spell out.
#[inline]
pub(super) fn is_plain(record: &[u8]) -> bool {
    record.first().is_none_or(|&tag| tag != SKETCHED && tag & COUNTED == 0)
}

impl<'a> Stored<'a> {
    #[inline]
    pub(super) fn is_light(self) -> bool {
        !is_sketched(self.record)
    }

    /// The layers, of which a light vertex has none.
    #[inline]
    pub(super) fn layers(self) -> impl Iterator<Item = Layer<'a>> {
        let mut bytes = if self.is_light() { &[] } else { &self.record[1..] };
        std::iter::from_fn(move || {
            let (&length, rest) = bytes.split_first_chunk()?;
            let (deep, rest) = rest.split_at(u32::from_le_bytes(length) as usize);
            bytes = rest;
            let rows = PackedRows::split_off(&mut bytes, self.columns)?;
            Some(Layer { deep: Listed::of(self.vertex, deep), rows })
        })
    }

    /// The edges of one layer that are not in its cells.
    #[inline]
    pub(super) fn listed(self, layer: usize) -> Listed<'a> {
        match self.is_light() {
            true => Listed::of(self.vertex, self.record),
            false => self.layers().nth(layer).expect("there is such a layer").deep,
        }
    }
}

/// A thread's working memory for records.
#[derive(Default)]
pub(super) struct Workbench {
    pub(super) editor: Editor,
    /// The cells of the layer in hand.
    pub(super) rows: Rows,
    too_deep: ChangeList,
    space: Workspace,
}

impl Workbench {
    /// Applies `changes`, and says whether they left so little that cells turned back into a list.
    #[inline(always)]
    pub(super) fn update(
        &mut self,
        shape: &Shape,
        vertex: u32,
        changes: Changes<'_>,
        mut revision: Revision<'_>,
    ) -> bool {
        let exact = (shape.limits(), shape.kernel);
        let Revision { old, ref mut out, .. } = revision;
        let is_done = update_plainly(vertex, old, changes, exact, out)
            || !is_sketched(old)
                && self.editor.update(Listed::of(vertex, old), changes, exact, out);
        !is_done && self.sketch(shape, vertex, changes, None, revision)
    }

    /// As [`update`](Self::update), adding or subtracting the same vertex of a sketch that has no
    /// fewer columns.
    pub(super) fn combine(
        &mut self,
        shape: &Shape,
        (theirs, sign): (Stored<'_>, Sign),
        revision: Revision<'_>,
    ) -> bool {
        if !theirs.is_light() {
            let theirs = (theirs, sign);
            return self.sketch(shape, theirs.0.vertex, Changes::default(), Some(theirs), revision);
        }
        let changes = ChangeList::from_iter(theirs.listed(0).signed(sign));
        self.update(shape, theirs.vertex, changes.changes(), revision)
    }

    /// Writes the sum of a record, `changes` and the cells of `other` as cells, or else says that
    /// it could write a list after all.
    #[inline(never)]
    fn sketch(
        &mut self,
        shape: &Shape,
        vertex: u32,
        changes: Changes<'_>,
        other: Option<(Stored<'_>, Sign)>,
        Revision { old, upcoming, out }: Revision<'_>,
    ) -> bool {
        let (columns, kernel, start) = (shape.columns(), shape.kernel, out.len());
        let ours = Stored { vertex, columns, record: old };
        let (mut layers, mut others) = (ours.layers(), other.map(|(theirs, _)| theirs.layers()));
        let mut listed = ChangeList::default();
        if ours.is_light() {
            listed.extend(ours.listed(0).iter());
        }
        out.extend(&[SKETCHED]);
        for index in 0..shape.layer_count() {
            let mut deep = Listed::empty(vertex);
            match layers.next() {
                None => self.rows.reset(FIRST_ROWS, columns),
                Some(layer) => {
                    self.rows.unpack(layer.rows, kernel);
                    deep = layer.deep;
                }
            }
            let deep = match others.as_mut().and_then(Iterator::next).zip(other) {
                Some((theirs, (_, sign))) => {
                    self.add_rows(shape, theirs.rows, sign);
                    // The rows may now reach some of the edges that we list.
                    let moved = ChangeList::from_iter(deep.iter().chain(theirs.deep.signed(sign)));
                    let (deep, all) = (Listed::empty(vertex), [listed.changes(), moved.changes()]);
                    self.write_layer(shape, index, deep, all, &[], out)
                }
                None => {
                    self.write_layer(shape, index, deep, [listed.changes(), changes], upcoming, out)
                }
            };
            let may_have_shrunk = index == 0 && (changes.may_remove() || other.is_some());
            if may_have_shrunk && self.recover(shape, vertex, start, deep, out) {
                return true;
            }
        }
        false
    }

    fn add_rows(&mut self, shape: &Shape, packed: PackedRows<'_>, sign: Sign) {
        let (mut theirs, kernel) = (Rows::default(), shape.kernel);
        let cells = theirs.read(packed, shape.columns(), kernel);
        self.rows.deepen(cells.len() / shape.row_cells());
        kernel.combine(&mut self.rows.cells, cells, sign);
        self.rows.tighten();
    }

    /// Applies `changes` to [`rows`](Self::rows) and their `deep` list, and writes both as layer
    /// `index`. Returns where the list is.
    #[inline]
    pub(super) fn write_layer(
        &mut self,
        shape: &Shape,
        index: usize,
        mut deep: Listed<'_>,
        changes: [Changes<'_>; 2],
        upcoming: &[u8],
        out: &mut Draft,
    ) -> Range<usize> {
        let Self { editor, rows, too_deep, space } = self;
        let ((code, owner), kernel) = (shape.encoding(deep.owner, index), shape.kernel);
        let mut route = |changes, rows: &mut Rows, too_deep: &mut _| {
            let cells = &mut rows.cells;
            kernel.apply(Batch { code, owner, changes, cells, too_deep, upcoming }, space)
        };
        too_deep.clear();
        let mut needed = 0;
        for changes in changes.into_iter().filter(|changes| !changes.is_empty()) {
            needed = needed.max(route(changes, rows, too_deep));
        }
        out.extend(&[0; 4]);
        let (start, limits) = (out.len(), shape.deep_limits());
        while !editor.update(deep, too_deep.changes(), (limits, kernel), out) {
            let mut moved = std::mem::take(too_deep);
            moved.extend(deep.iter());
            deep = Listed::empty(deep.owner);
            rows.deepen((rows.len() + 1).max(if limits.list == 0 { needed } else { 0 }));
            let cells = &mut rows.cells;
            let changes = moved.changes();
            kernel.apply(Batch { code, owner, changes, cells, too_deep, upcoming: &[] }, space);
        }
        let length = out.len() - start;
        out[start - 4..start].copy_from_slice(&(length as u32).to_le_bytes());
        rows.pack(kernel, out);
        start..start + length
    }

    /// Replaces the record from `start` by a list, if every edge can be read from the first layer,
    /// whose rows are in hand and whose list is at `deep`.
    #[inline]
    fn recover(
        &mut self,
        shape: &Shape,
        vertex: u32,
        start: usize,
        deep: Range<usize>,
        out: &mut Draft,
    ) -> bool {
        let is_thin = deep.len() <= PEELED_DEEP_BYTES
            && !shape.config.sketch_only()
            && self.rows.used() <= PEELED_BUCKETS * shape.columns();
        if !is_thin {
            return false;
        }
        let (code, owner) = shape.encoding(vertex, 0);
        let half = |(key, residue)| match counts_of(residue).collect::<Vec<_>>()[..] {
            [count] => owner.half(key, count),
            _ => None,
        };
        let peeled = code.peel(self.rows.plain());
        let halves = peeled.and_then(|all| all.into_iter().map(half).collect::<Option<Vec<_>>>());
        let Some(mut halves) = halves else { return false };
        halves.extend(Listed::of(vertex, &out[deep]).iter());
        out.truncate(start);
        self.editor.write(vertex, halves.into_iter(), Limits::NONE, out)
    }
}
