//! The Rust types that can label a vertex.

use graph_labels::{Cell, Error, Labels, Name};
use graph_stream::Vertex;

/// A label of a vertex: `&str`, `String` or an integer. Its methods are for this crate to call.
pub trait Id {
    /// The type in which answers give it back: `String` for text, and an integer's own.
    type Owned: Id<Owned = Self::Owned>;

    /// Whether it stays text even if it is made of digits.
    const IS_TEXT: bool;

    /// Its vertex, which it is given if it has none.
    ///
    /// # Errors
    /// When it is too long, or no vertex is left.
    fn insert_into(&self, labels: &mut Labels) -> Result<Vertex, Error>;

    /// Its vertex, if it has one.
    fn find_in(&self, labels: &Labels) -> Option<Vertex>;

    /// The label of `vertex`, which came in this type.
    fn restored(vertex: Vertex, labels: &Labels) -> Self::Owned;
}

impl<I: Id + ?Sized> Id for &I {
    type Owned = I::Owned;
    const IS_TEXT: bool = I::IS_TEXT;

    fn insert_into(&self, labels: &mut Labels) -> Result<Vertex, Error> {
        I::insert_into(self, labels)
    }

    fn find_in(&self, labels: &Labels) -> Option<Vertex> {
        I::find_in(self, labels)
    }

    fn restored(vertex: Vertex, labels: &Labels) -> I::Owned {
        I::restored(vertex, labels)
    }
}

macro_rules! texts {
    ($($text:ty),+) => {$(
        impl Id for $text {
            type Owned = String;
            const IS_TEXT: bool = true;

            fn insert_into(&self, labels: &mut Labels) -> Result<Vertex, Error> {
                labels.insert(self)
            }

            fn find_in(&self, labels: &Labels) -> Option<Vertex> {
                labels.vertex(self)
            }

            fn restored(vertex: Vertex, labels: &Labels) -> String {
                match labels.cell(vertex) {
                    Cell::LongLabel(integer) => integer.to_string(),
                    _ => labels.label(vertex).to_string(),
                }
            }
        }
    )+};
}

macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl Id for $integer {
            type Owned = Self;
            const IS_TEXT: bool = false;

            fn insert_into(&self, labels: &mut Labels) -> Result<Vertex, Error> {
                match u64::try_from(*self as i128) {
                    Ok(number) => labels.insert_name(Name::integer(number)),
                    Err(_) => labels.insert(&self.to_string()),
                }
            }

            fn find_in(&self, labels: &Labels) -> Option<Vertex> {
                labels.vertex(&self.to_string())
            }

            fn restored(vertex: Vertex, labels: &Labels) -> Self {
                labels.name(vertex).as_integer().expect("it came as an integer") as Self
            }
        }
    )+};
}

texts!(str, String);
integers!(u32, u64, usize, i32, i64);
