//! The Rust values that can stand for an edge or a set.

use super::id::Id;

/// An edge `(u, v)`, a weighted edge `(u, v, weight)`, the members of a set in an array or a `Vec`,
/// or a [`Change`] to one of these. A record of your own can be one too.
pub trait Row {
    /// The type of its labels.
    type Id: Id;

    /// Whether rows of this type have weights.
    const IS_WEIGHTED: bool = false;

    /// Whether a row of this type can delete.
    const MAY_DELETE: bool = false;

    /// Its ends, or its members.
    fn ids(&self) -> impl Iterator<Item = &Self::Id>;

    /// The copies that it adds, and its weight.
    fn effect(&self) -> (i32, f64) {
        (1, 1.0)
    }
}

/// The insertion or the deletion of a [`Row`]. A deletion repeats its insertion's weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change<R> {
    /// Adds one copy.
    Insert(R),
    /// Takes one copy away.
    Delete(R),
}

impl<I: Id> Row for (I, I) {
    type Id = I;

    fn ids(&self) -> impl Iterator<Item = &I> {
        [&self.0, &self.1].into_iter()
    }
}

impl<I: Id, W: Into<f64> + Copy> Row for (I, I, W) {
    type Id = I;
    const IS_WEIGHTED: bool = true;

    fn ids(&self) -> impl Iterator<Item = &I> {
        [&self.0, &self.1].into_iter()
    }

    fn effect(&self) -> (i32, f64) {
        (1, self.2.into())
    }
}

impl<I: Id, const N: usize> Row for [I; N] {
    type Id = I;

    fn ids(&self) -> impl Iterator<Item = &I> {
        self.iter()
    }
}

impl<I: Id> Row for Vec<I> {
    type Id = I;

    fn ids(&self) -> impl Iterator<Item = &I> {
        self.iter()
    }
}

impl<R: Row> Row for Change<R> {
    type Id = R::Id;
    const IS_WEIGHTED: bool = R::IS_WEIGHTED;
    const MAY_DELETE: bool = true;

    fn ids(&self) -> impl Iterator<Item = &R::Id> {
        let (Self::Insert(row) | Self::Delete(row)) = self;
        row.ids()
    }

    fn effect(&self) -> (i32, f64) {
        match self {
            Self::Insert(row) => row.effect(),
            Self::Delete(row) => (-row.effect().0, row.effect().1),
        }
    }
}

impl<R: Row> Row for &R {
    type Id = R::Id;
    const IS_WEIGHTED: bool = R::IS_WEIGHTED;
    const MAY_DELETE: bool = R::MAY_DELETE;

    fn ids(&self) -> impl Iterator<Item = &R::Id> {
        R::ids(self)
    }

    fn effect(&self) -> (i32, f64) {
        R::effect(self)
    }
}
