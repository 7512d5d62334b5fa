//! The sample of a table, column by column.

use super::names::Names;
use super::profile::{Kind, Profile};
use super::rows::Row;

/// Later columns have a role only by name.
const MOST_PROFILES: usize = 256;

/// The first rows of a table, of whatever format.
pub(super) struct Grid<'a> {
    /// Empty when the columns have none.
    pub(super) names: &'a Names,
    pub(super) rows: &'a [Row<'a>],
    pub(super) width: usize,
    /// Whether these are all its rows.
    pub(super) is_whole: bool,
    pub(super) profiles: Vec<Profile<'a>>,
}

impl<'a> Grid<'a> {
    pub(super) fn new(names: &'a Names, rows: &'a [Row<'a>], is_whole: bool) -> Self {
        let width = if names.written().is_empty() {
            super::rows::usual_written_width(rows)
        } else {
            names.written().len()
        };
        let profiles =
            (0..width.min(MOST_PROFILES)).map(|column| Profile::of(rows, column)).collect();
        Self { names, rows, width, is_whole, profiles }
    }

    /// Keeps a column whose type is not that of ids from being taken for an end.
    pub(super) fn rule_out(&mut self, column: usize) {
        self.profiles.get_mut(column).into_iter().for_each(|profile| profile.kind = Kind::Date);
    }

    pub(super) fn has_names(&self) -> bool {
        !self.names.written().is_empty()
    }
}
