//! `cargo xtask verify`: seeded trials against exact answers, at a scale that tests cannot afford.
//!
//! Each problem group lists its families in a file of its own:
//!
//! ```ignore
//! Family::new("triangles", 200, |seed| {
//!     let script = Script::leaving(&families::random(300, 0.3, seed), 1_000, seed);
//!     let mut sketch = TriangleSketch::new(Config::new().with_seed(seed).with_sketch_only(true));
//!     sketch.ingest(&mut script.stream())?;
//!     Ok(Verdict::within(sketch.triangles()?.estimate() / exact(&script), 0.9..=1.1))
//! })
//! .tolerate_outside_bound(10)
//! ```
//!
//! To try a family without waiting for a release build, run
//! `cargo run -p bench -- verify GROUP/NAME --scale 0.1`.

mod colouring;
mod connectivity;
mod counting;
mod covering;
mod cuts;
mod family;
mod forest;
mod hard;
mod inputs;
mod matching;

use std::time::Instant;

use anyhow::{Result, ensure};

pub use family::{Family, Trial, Verdict};

/// Compares the algorithms with exact answers over many seeds.
///
/// Fails if any answer is wrong, or if more trials than a family tolerates fail to decode or fall
/// outside a probabilistic bound.
#[derive(Debug, clap::Args)]
pub struct Options {
    /// Run only the families whose GROUP/NAME contains this.
    filter: Option<String>,
    /// Multiply every family's number of trials by this.
    #[arg(long, value_name = "X", default_value_t = 1.0)]
    scale: f64,
    /// Run only the trial with this seed.
    #[arg(long, value_name = "N", conflicts_with = "scale")]
    seed: Option<u64>,
}

fn families() -> impl Iterator<Item = (String, Family)> {
    let groups = [
        ("forest", forest::families()),
        ("connectivity", connectivity::families()),
        ("cuts", cuts::families()),
        ("matching", matching::families()),
        ("colouring", colouring::families()),
        ("counting", counting::families()),
        ("covering", covering::families()),
        ("hard", hard::families()),
    ];
    groups.into_iter().flat_map(|(group, families)| {
        families.into_iter().map(move |family| (format!("{group}/{}", family.name()), family))
    })
}

/// Runs the chosen families and prints a line for each.
pub fn run(options: &Options) -> Result<()> {
    ensure!(options.scale > 0.0 && options.scale <= 1e6, "the scale must be in (0, 1000000]");
    let filter = options.filter.as_deref().unwrap_or_default();
    let chosen: Vec<_> = families().filter(|(name, _)| name.contains(filter)).collect();
    ensure!(!chosen.is_empty(), "no family's name contains {filter:?}");
    let width = chosen.iter().map(|(name, _)| name.len()).max().unwrap_or_default();
    println!("{:width$}  trials  wrong  undecodable  outside bound  seconds", "family");
    let mut broken = Vec::new();
    for (name, family) in &chosen {
        let start = Instant::now();
        let tally = match options.seed {
            Some(seed) => family.run(seed..seed.saturating_add(1)),
            None => family.run(0..family.trials_at(options.scale)),
        };
        let [undecodable, outside] =
            [tally.undecodable, tally.outside_bound].map(|c| c.to_string());
        println!(
            "{name:width$}  {:>6}  {:>5}  {undecodable:>11}  {outside:>13}  {:>7.1}  {}",
            tally.trials,
            tally.wrong.seen,
            start.elapsed().as_secs_f64(),
            if tally.holds() { "holds" } else { "BROKEN" },
        );
        tally.complaints().for_each(|complaint| println!("    {complaint}"));
        broken.extend((!tally.holds()).then_some(name.as_str()));
    }
    ensure!(broken.is_empty(), "these did not hold: {}", broken.join(", "));
    Ok(())
}
