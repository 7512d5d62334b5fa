#![doc = include_str!("../README.md")]

mod config;
mod cuts;
mod error;
mod guarantee;
mod incidence;
mod kernel;
#[doc(hidden)]
pub mod persist;
pub mod sampling;
#[doc(hidden)]
pub mod sparsifier;
mod textbook;
mod traits;

pub use config::Config;
pub use cuts::{Crossing, Crossings, Cuts, Groups};
pub use error::Error;
pub use guarantee::Guarantee;
pub use incidence::{CutView, IncidenceSketch, Layers, Opening, Snapshot};
#[doc(hidden)]
pub use incidence::{IncidencePart, PartSum, PartView};
pub use kernel::Kernel;
pub use sparsifier::Sparsifier;
pub use textbook::TextbookSketch;
pub use traits::{GraphSketch, InsertOnly};
