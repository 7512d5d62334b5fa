//! What the algorithms rely on in a sketch or a sampler, as tests for anyone's.

mod cuts;
mod sampler;

pub use cuts::check;
pub use sampler::check_sampler;
