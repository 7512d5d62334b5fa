#![doc = include_str!("../README.md")]

mod block;
pub mod cancel;
mod edge;
pub mod generate;
pub mod hint;
mod map;
mod marks;
mod memory;
mod stream;
mod tap;
mod vertices;
mod weight;
mod window;

pub use block::{Block, BlockBuf};
pub use edge::{Edge, Update, Vertex};
pub use map::VertexMap;
pub use marks::VertexMarks;
pub use memory::MemoryStream;
pub use stream::{BLOCK_UPDATES, Replay, Stream, StreamError, StreamExt, Visit};
pub use tap::{Tap, naming_vertices};
pub use vertices::{VertexIndex, VertexSet};
pub use weight::{Weight, WeightedEdge};
pub use window::Window;
