#![doc = include_str!("../README.md")]

mod document;
mod input;
pub mod limits;
mod options;
mod output;
mod parse;
mod reader;
mod sets;
mod summary;

pub use graph_detect::lex::ops::OpWords;
pub use graph_detect::{Column, Columns, Cursor, Delimiter, Format, Table, Value, Values, Weights};
pub use graph_labels::{
    Argument, Cell, Error, ErrorKind, IdType, Label, Labels, Location, Name, Names, Position,
    Remedy, Setting, Texts, Warning, terminal_safe,
};
pub use graph_stream::{
    Block, Edge, Replay, Stream, StreamError, StreamExt, Update, Vertex, VertexSet, Weight,
};
pub use gsketch_traits::SetReplay;
pub use input::{Input, Progress};
pub use options::{Compression, Encoding, ReadOptions};
pub use output::{AtomicFile, BinaryWriter, TableFormat, TableWriter, UpdateWriter};
pub use reader::GraphReader;
pub use sets::{SetReader, SetUpdate};
pub use summary::{FileSummary, Summary};
