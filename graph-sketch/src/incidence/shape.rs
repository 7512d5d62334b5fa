//! What the vertices of one sketch have in common.

use sketch_core::Mismatch;

use super::edit::Limits;
use super::rows::PackedRows;
use crate::kernel::{self, ALL_ROWS, Code, Owner, Routines};
use crate::{Config, Error, Layers};

/// The vertices that [`Config::failure_probability`] is stated for.
const REFERENCE_VERTICES: f64 = 1e5;

/// A group with more members whose neighbours are unknown would take too long to search. There are few.
pub(super) const MOST_SEARCHED_MEMBERS: usize = 1 << 15;

/// The rows that a vertex starts with when it stops being exact.
pub(super) const FIRST_ROWS: usize = 10;

/// A sketch's settings, layers and hashes, and the sizes that follow from them.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub(super) config: Config,
    pub(super) layers: Layers,
    pub(super) kernel: Routines,
    codes: Vec<Code>,
    limits: Limits,
    deep_limits: Limits,
}

impl Shape {
    const MAX_COPIES: usize = 4096;
    const MAX_COLUMNS: usize = 512;

    /// A cut that fails stops a query only if no edge of it is found from the other side. So there
    /// is one such chance for each join that is needed, and few joins are of two large groups.
    pub(super) fn columns_for(config: &Config) -> usize {
        let large = (REFERENCE_VERTICES / MOST_SEARCHED_MEMBERS as f64).ceil();
        kernel::columns_for(config.failure_probability(), REFERENCE_VERTICES, large)
    }

    pub(super) fn new(layers: Layers, columns: usize, config: Config) -> Result<Self, Error> {
        let (codes, kernel) = (layers.copies(), Routines::of(config.kernel()));
        Error::require((1..=Self::MAX_COPIES).contains(&codes), "k", "from 1 to 4096")?;
        Error::require((1..=Self::MAX_COLUMNS).contains(&columns), "columns", "from 1 to 512")?;
        let code = |layer| Code::new(config.seed().derive("layer", layer), columns);
        let codes = (0..codes as u64).map(code).collect();
        let none = Limits::both(0);
        let mut shape = Self { config, layers, kernel, codes, limits: none, deep_limits: none };
        if !config.sketch_only() {
            let bytes = |rows| PackedRows::bytes_of(rows, columns, 1);
            // Another row would take half of a deep list.
            shape.deep_limits = Limits::both(bytes(3) - bytes(1));
            // A new sketch lists about a row's worth. One that is as full as a bitmap has deepened.
            let [list, bitmap] = [1, 3].map(|more| shape.layer_count() * bytes(FIRST_ROWS + more));
            shape.limits = Limits { list, bitmap };
        }
        Ok(shape)
    }

    /// The columns that a sum of the two sketches has. Columns beyond those that the failure
    /// probability needs can be given up.
    pub(super) fn common_columns(&self, other: &Self) -> Result<usize, Mismatch> {
        self.config.check_matches(&other.config)?;
        let fewer = self.columns().min(other.columns());
        if fewer < Self::columns_for(&self.config) {
            Mismatch::check("columns", self.columns(), other.columns())?;
        }
        self.layers.check_matches(other.layers)?;
        Ok(fewer)
    }

    pub(super) fn columns(&self) -> usize {
        self.codes[0].columns()
    }

    pub(super) fn row_cells(&self) -> usize {
        self.codes[0].row_cells()
    }

    pub(super) fn layer_count(&self) -> usize {
        self.layers.copies() * self.layers.sides() as usize
    }

    /// How `vertex`'s edges are hashed in one layer.
    pub(super) fn encoding(&self, vertex: u32, layer: usize) -> (&Code, Owner) {
        match self.layers {
            Layers::DoubleCover => (&self.codes[0], Owner::on_side(vertex, layer)),
            _ => (&self.codes[layer], Owner::undirected(vertex)),
        }
    }

    /// The most bytes of a light vertex: about those of the sketch that would replace it.
    #[inline]
    pub(super) fn limits(&self) -> Limits {
        self.limits
    }

    /// The most bytes of a layer's list of deep edges.
    #[inline]
    pub(super) fn deep_limits(&self) -> Limits {
        self.deep_limits
    }

    /// About the most bytes of a vertex that has had `degree` neighbours at once, whatever their ids.
    pub(super) fn vertex_bytes(&self, degree: u64) -> u64 {
        let as_list = degree.saturating_mul(4).saturating_add(1);
        if as_list <= self.limits.list as u64 {
            return as_list;
        }
        let listed = |rows| 4.0 * degree as f64 * self.columns() as f64 * kernel::share_below(rows);
        let fits = |&rows: &usize| listed(rows) <= (self.deep_limits.list as f64).max(2.0);
        let rows = (FIRST_ROWS..ALL_ROWS).find(fits).unwrap_or(ALL_ROWS);
        // The fullest buckets have a thirty-second of the edges.
        let count_bytes = [1, 2].into_iter().find(|bytes| degree / 24 < 1 << (8 * bytes - 1));
        let cells = PackedRows::bytes_of(rows, self.columns(), count_bytes.unwrap_or(4));
        let sketch = self.layer_count() * (5 + cells + self.deep_limits.list);
        sketch.max(self.limits.bitmap) as u64
    }
}
