#![doc = include_str!("../README.md")]

mod answer;
mod error;
#[cfg(feature = "files")]
mod files;
mod histogram;
mod ids;
mod job;
#[cfg(feature = "files")]
mod live;
mod message;
mod observer;
mod parameter;
mod problem;
mod problems;
mod request;
mod rows;
mod saved;
mod settings;
mod sketch;
mod source;
mod step;
mod summary;
mod value;

pub use algos_adaptive::Method;
pub use answer::Answer;
pub use bytesize::ByteSize;
pub use error::{Error, ErrorKind};
pub use graph_labels::Position;
pub use graph_stream::cancel::Cancel;
pub use gsketch_traits::{Guarantee, Kernel};
pub use problem::Problem;
pub use problems::all::*;
pub use request::Request;
pub use settings::Settings;
pub use sketch::Sketch;
pub use source::graph::{Graph, Source};
pub use source::id::Id;
pub use source::row::{Change, Row};
pub use step::Step;
pub use summary::Summary;
#[cfg(feature = "files")]
pub use {
    files::settings::Files,
    graph_io::{Column, Delimiter, Encoding, Format, Input, OpWords},
    live::Live,
};

/// What a front end needs to offer every problem by name, and to show a run in its own terms.
pub mod front {
    #[cfg(feature = "files")]
    pub use crate::files::{
        reader::id_type_of,
        table::{Layout, TableFile, extension},
    };
    #[cfg(feature = "cluster")]
    pub use crate::job::cluster::Member;
    pub use crate::message::Wording;
    pub use crate::observer::{Event, Observer};
    pub use crate::parameter::Parameter;
    pub use crate::problem::Registration;
    pub use crate::problems::{PROBLEMS, problem_named};
    pub use crate::value::{Kind, Value};
}
