#![doc = include_str!("../README.md")]

mod detect;
mod document;
mod error;
mod format;
mod input;
mod labels;
pub mod limits;
mod options;
mod output;
mod parse;
mod plan;
mod reader;
mod remedy;
mod sets;
mod summary;
mod table;

pub use error::{Error, ErrorKind, Location, Position, Warning};
pub use format::{Compression, Format};
pub use graph_stream::{
    Block, Edge, Replay, Stream, StreamError, StreamExt, Update, Vertex, VertexSet, Weight,
};
pub use gsketch_traits::SetReplay;
pub use input::{Input, Progress};
pub use labels::{Label, Labels, Name, Names, Texts};
pub use options::{Column, Delimiter, Encoding, ReadOptions, Weights};
pub use output::{
    AtomicFile, BinaryWriter, Cell, TableFormat, TableWriter, UpdateWriter, terminal_safe,
};
pub use parse::ops::OpWords;
pub use reader::GraphReader;
pub use remedy::{Remedy, Setting};
pub use sets::{SetReader, SetUpdate};
pub use summary::{Columns, FileSummary, Summary};
pub use table::{Cursor, IdType, Table, Value, Values};
