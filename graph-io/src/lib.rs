#![doc = include_str!("../README.md")]

mod detect;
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
mod sets;
mod summary;

pub use error::{Error, ErrorKind, Location, Position, Warning};
pub use format::{Compression, Format};
pub use graph_stream::{
    Block, Edge, Replay, Stream, StreamError, StreamExt, Update, Vertex, VertexSet, Weight,
};
pub use graph_traits::SetReplay;
pub use input::{Input, Progress};
pub use labels::{Label, Labels};
pub use options::{Column, Delimiter, Encoding, ReadOptions, Weights};
pub use output::{
    AtomicFile, BinaryWriter, Cell, TableFormat, TableWriter, UpdateWriter, terminal_safe,
};
pub use reader::GraphReader;
pub use sets::{SetReader, SetUpdate};
pub use summary::{Columns, FileSummary, Summary};
