//! The `live` section: a query after every update, beside the `dndtree` crate.

mod streams;

use std::cell::OnceCell;
use std::path::Path;
use std::time::Instant;

use algos_single_pass::connectivity::LiveConnectivity;
use anyhow::{Result, ensure};
use dndtree::DNDTree;
use graph_stream::generate::Workload;
use graph_stream::{Update, Vertex};
use serde_json::{Value, json};
use sketch_core::{FastHash, Seed};

use crate::exact::BinaryStream;
use crate::floors::Floors;
use crate::harness::{Harness, check_components};
use crate::input::Input;
use crate::process::Invocation;
use crate::results::{Results, number};
use crate::sections::name_of;
use crate::tables::{Ids, Shape, Table, prepare};

const SECTION: &str = "live";
const MEAN: &str = "update_µs";
const TAIL: &str = "99.9th_percentile_µs";
const EVERY: [&str; 3] = [SECTION, "road dense churn", "components --every 500"];

/// What a stream is held to.
#[derive(Clone, Copy)]
enum Floor {
    /// These shares of the rival's time, and of its memory.
    Rival(f64, Option<f64>),
    /// So many microseconds for each update that follows the building of the graph.
    Flickers(f64),
}

const STREAMS: [(&str, Input, Floor); 9] = [
    ("as-733", Input::updates("as-733", streams::as_733), LEVEL),
    ("mathoverflow", Input::updates("mathoverflow", streams::mathoverflow), LEVEL),
    ("random 2^16", Input::churn(1 << 16, 1 << 16, 1 << 20), LEVEL),
    ("random 2^22", Input::churn(1 << 22, 1 << 22, 1 << 23), LEVEL),
    ("small", Input::workload(Workload::Small), Floor::Rival(1.0 / 3.0, None)),
    ("path", Input::updates("path", streams::path), Floor::Flickers(20.0)),
    ("cycle", Input::updates("cycle", streams::cycle), Floor::Flickers(20.0)),
    ("halves", Input::updates("halves", streams::halves), Floor::Flickers(20.0)),
    ("dense", Input::workload(Workload::Dense), Floor::Rival(1.0 / 3.0, Some(0.25))),
];
const LEVEL: Floor = Floor::Rival(1.0, Some(1.0));

/// A structure that answers connectivity queries between updates.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Structure {
    /// [`LiveConnectivity`].
    Gsketch,
    /// The exact structure of the `dndtree` crate.
    Dndtree,
}

impl Structure {
    /// Applies a binary stream, and after each update asks about a random pair. Only the `last` so
    /// many are timed: together, or `each` by itself, which slows them.
    pub fn run(self, file: &Path, last: u64, each: bool) -> Result<Value> {
        let stream = BinaryStream::open(file)?;
        match self {
            Self::Gsketch => {
                let mut live = LiveConnectivity::default();
                time(stream, last, each, |update, [u, v]| {
                    live.apply(update)
                        .and_then(|_| live.connected(u, v))
                        .expect("the stream is valid")
                })
            }
            Self::Dndtree => {
                let mut tree = DNDTree::new(stream.vertices());
                time(stream, last, each, |update, [a, b]| {
                    let (u, v) = update.ends();
                    let change = if update.delta() > 0 {
                        DNDTree::insert_edge
                    } else {
                        DNDTree::delete_edge
                    };
                    change(&mut tree, u as usize, v as usize);
                    tree.query(a as usize, b as usize)
                })
            }
        }
    }
}

fn time(
    stream: BinaryStream,
    last: u64,
    each: bool,
    mut step: impl FnMut(Update, [Vertex; 2]) -> bool,
) -> Result<Value> {
    /// Times are counted in steps of so many nanoseconds.
    const GRAIN: usize = 100;
    let (vertices, mut left, hash) =
        (stream.vertices() as u64, stream.updates(), FastHash::new(Seed::default()));
    let (timed, mut start, mut digest) = (last.min(left), Instant::now(), 0u64);
    let (mut counts, mut worst) = (vec![0u64; if each { 1 << 16 } else { 1 }], 0);
    stream.for_each_batch(|updates| {
        for &update in updates {
            if left == timed {
                start = Instant::now();
            }
            left -= 1;
            let pair = [0, 1].map(|end| hash.below(2 * left + end, vertices) as Vertex);
            let began = (each && left < timed).then(Instant::now);
            digest = digest.wrapping_mul(31).wrapping_add(step(update, pair).into());
            if let Some(nanoseconds) = began.map(|began| began.elapsed().as_nanos() as usize) {
                worst = worst.max(nanoseconds);
                counts[nanoseconds.div_ceil(GRAIN).min((1 << 16) - 1)] += 1;
            }
        }
    })?;
    let (mean, mut quicker) = (start.elapsed().as_secs_f64() * 1e6 / timed as f64, 0);
    let tail = counts.iter().take_while(|&count| {
        quicker += count;
        quicker < timed - timed / 1000
    });
    let figures = match each {
        true => {
            json!({ TAIL: (tail.count() * GRAIN) as f64 / 1e3, "worst_µs": worst as f64 / 1e3 })
        }
        false => json!({ MEAN: mean }),
    };
    Ok(json!({ "digest": digest, "figures": figures }))
}

/// Races the two on each stream whose name contains `only`. They must agree on every query.
pub(crate) fn run(harness: &mut Harness, folder: &Path, only: &str) -> Result<()> {
    for (place, (name, input, floor)) in STREAMS.into_iter().enumerate() {
        if place < 2 && streams::real_folder().is_none() {
            eprintln!("{name}: left out, as GSKETCH_DATA is not set");
        } else if name.contains(only) {
            race_on(harness, name, input, floor)?;
        }
    }
    if EVERY[1].contains(only) { race_every(harness, folder) } else { Ok(()) }
}

fn race_on(harness: &mut Harness, name: &str, input: Input, floor: Floor) -> Result<()> {
    let (input, agreed) = (harness.cache.prepare(input)?, OnceCell::new());
    // The rival takes milliseconds for an update of a long path.
    let (structures, last) = match floor {
        Floor::Rival(..) => (&[Structure::Gsketch, Structure::Dndtree][..], u64::MAX),
        Floor::Flickers(_) => (&[Structure::Gsketch][..], streams::FLICKERS),
    };
    for structure in structures.iter().map(name_of) {
        let child = Invocation::of_this_program()?.arg("live").arg(&structure).arg(&input.path);
        let child = child.arg(last.to_string());
        let is_slow = structure == "dndtree" && input.updates() > 1e8;
        let each = (!is_slow).then(|| child.clone().arg("--each").measure()?.json()).transpose()?;
        harness.race([SECTION, name, &structure], &input, &child, |run, record| {
            for json in [run.json()?].iter().chain(&each) {
                record.details.extend(json["figures"].as_object().cloned().unwrap_or_default());
                let digest = &json["digest"];
                ensure!(agreed.get_or_init(|| digest.clone()) == digest, "the answers differ");
            }
            Ok(())
        })?;
    }
    Ok(())
}

fn race_every(harness: &mut Harness, folder: &Path) -> Result<()> {
    let table = Table { shape: Shape::Road, ids: Ids::Dense, scale: 1.0, seed: Seed::new(1) };
    let (_folder, input) = prepare(table, true, folder)?;
    harness.race(EVERY, &input, &harness.gsketch(EVERY[2], &input), |run, record| {
        record.note(MEAN, run.cost.seconds * 1e6 / number(&input.truth, "updates")?);
        check_components(&run.json()?, &input.truth)
    })
}

pub(crate) fn floors(results: &Results, floors: &mut Floors) {
    floors.section = SECTION;
    for (name, _, floor) in STREAMS {
        let [ours, theirs] = ["gsketch", "dndtree"].map(|it| results.sound([SECTION, name, it]));
        let own = |key| ours?.detail(key);
        match floor {
            Floor::Flickers(most) => floors.at_most(name, "µs an update", most, own(MEAN)),
            Floor::Rival(time, memory) => {
                let ratio = || Some(own(MEAN)? / theirs?.detail(MEAN)?);
                floors.at_most(name, "time over dndtree", (time * 1e3).floor() / 1e3, ratio());
                let ratio = || Some(ours?.cost.peak_bytes / theirs?.cost.peak_bytes);
                if let Some(most) = memory {
                    floors.at_most(name, "memory over dndtree", most, ratio());
                }
            }
        }
        floors.at_most(name, "µs at the 99.9th percentile", 50.0, own(TAIL));
    }
    let every = results.sound(EVERY).and_then(|run| run.detail(MEAN));
    floors.at_most(EVERY[1], "µs an update, --every 500", 3.0, every);
}
