//! The engine under every algorithm: passes, holding, samples, the budget and the peak of bytes.
//!
//! An algorithm states its [`Needs`], and makes all its passes through one [`Passes`]. One that
//! works on samples opens with [`start`](Passes::start), which holds the whole graph if it can, and
//! then calls [`sample`](Passes::sample) or [`recover`](Passes::recover) until it is done. One that
//! is either exact or a sketch calls [`hold`](Passes::hold), and [`sketch`](Passes::sketch) if that
//! fails. [`finish`](Passes::finish) gives the answer its method and costs.
//!
//! Filters get edges in the stream's ids. If the stream has changed, they may get a vertex that is
//! not in the [`index`](Passes::index), and must not panic: the pass then ends in an error. Drop
//! one sample before asking for the next.

mod budget;
mod engine;
mod holding;
mod log;
mod needs;
mod one_pass;
mod sample;
mod sampler;
mod sampling;
mod select;

pub(crate) use engine::{MOST_PASSES, Passes, in_pool, out_of_passes, require_weights};
pub(crate) use holding::Held;
pub(crate) use needs::{Holder, Needs, Size};
pub(crate) use one_pass::{by_sketch, hold_or_sketch, pipeline};
pub(crate) use sample::Sample;
