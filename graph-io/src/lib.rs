#![doc = include_str!("../README.md")]

mod detect;
mod document;
mod format;
mod input;
pub mod limits;
mod options;
mod output;
mod parse;
mod plan;
mod reader;
mod sets;
mod summary;
mod table;

pub use format::{Compression, Format};
pub use graph_labels::{
    Argument, Cell, Error, ErrorKind, IdType, Label, Labels, Location, Name, Names, Position,
    Remedy, Setting, Texts, Warning, terminal_safe,
};
pub use graph_stream::{
    Block, Edge, Replay, Stream, StreamError, StreamExt, Update, Vertex, VertexSet, Weight,
};
pub use gsketch_traits::SetReplay;
pub use input::{Input, Progress};
pub use options::{Column, Delimiter, Encoding, ReadOptions, Weights};
pub use output::{AtomicFile, BinaryWriter, TableFormat, TableWriter, UpdateWriter};
pub use parse::ops::OpWords;
pub use reader::GraphReader;
pub use sets::{SetReader, SetUpdate};
pub use summary::{Columns, FileSummary, Summary};
pub use table::{Cursor, Table, Value, Values};
