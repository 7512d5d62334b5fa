//! A sample by any [`SamplerOfEdges`], which the engine calls without knowing its type.

use graph_stream::{BlockBuf, Edge, Replay, Weight};
use gsketch_traits::{Config, EdgeSample, Error, SamplerOfEdges};

/// An edge's chance of being sampled is in proportion to this. Zero filters it out.
pub(crate) type Importance<'a> = dyn Fn(Edge, Weight) -> f64 + Sync + 'a;

/// Reads the rest of a pass, and gives a sample and the most bytes that it held.
pub(crate) type Sampler = fn(&mut dyn Replay, Request<'_>) -> Result<(EdgeSample, usize), Error>;

pub(crate) struct Request<'a> {
    pub(super) target: usize,
    pub(super) weighted: bool,
    pub(super) config: Config,
    pub(super) importance: &'a Importance<'a>,
    /// Whether every importance is zero or one.
    pub(super) is_uniform: bool,
    /// A bound on the sum of the importances.
    pub(super) most: f64,
    /// The blocks of this pass that have been read already.
    pub(super) opening: Vec<BlockBuf>,
    /// The further passes that may be spent if edges that come and go leave the sample small.
    pub(super) retries: usize,
}

/// The full tables that a sampler may hold. Each one more doubles both the updates written and the
/// peak of edges that costs no second pass. Without exact storage, sparse levels take more.
pub(super) fn table_limit(config: &Config) -> usize {
    if config.sketch_only() { 10 } else { 7 }
}

pub(super) fn sample_on<S: SamplerOfEdges>(
    stream: &mut dyn Replay,
    request: Request<'_>,
) -> Result<(EdgeSample, usize), Error> {
    let Request { target, config, importance, mut retries, .. } = request;
    let mut sampler = S::empty(target, request.weighted, config)
        .with_table_limit(table_limit(&config))
        .with_total(0.0..=request.most);
    request.opening.into_iter().for_each(|block| sampler.absorb_by(block.as_block(), importance));
    let mut peak_bytes = 0;
    loop {
        sampler.ingest_by(stream, importance)?;
        let sample = sampler.sample_at_most(target)?;
        peak_bytes = peak_bytes.max(sampler.peak_bytes());
        match sampler.retry(&sample, request.is_uniform) {
            Some(next) if retries > 0 => (sampler, retries) = (next, retries - 1),
            _ => return Ok((sample, peak_bytes)),
        }
        stream.rewind()?;
    }
}
