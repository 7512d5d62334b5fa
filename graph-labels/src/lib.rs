#![doc = include_str!("../README.md")]

mod batch;
mod bytes;
mod cell;
mod digits;
mod error;
mod folding;
mod ids;
mod interner;
mod key;
mod label;
mod labels;
pub mod limits;
mod names;
mod numbering;
mod order;
mod phrase;
mod remedy;
mod sided;
mod terminal;
mod texts;

pub use cell::{Cell, IdType};
pub use error::{Error, ErrorKind, Location, Position, Warning};
pub use label::Label;
pub use labels::Labels;
pub use names::{Name, Names};
pub use remedy::{Argument, Remedy, Setting};
pub use terminal::terminal_safe;
pub use texts::Texts;

/// What a reader of files needs to number labels a block at a time, and to word its errors.
pub mod reading {
    pub use crate::batch::Batch;
    pub use crate::digits::{
        EACH_BYTE, canonical_u32, is_canonical_integer, join_digits, non_digits, unsigned,
    };
    pub use crate::error::excerpt;
    pub use crate::folding::folded;
    pub use crate::ids::RIGHT_SIDE;
    pub use crate::key::Key;
    pub use crate::labels::ReadVertexList;
    pub use crate::phrase::Phrase;
    pub use crate::remedy::Message;
    pub use crate::sided::Sided;
    pub use crate::terminal::escape_except;
}
