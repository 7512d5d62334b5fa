//! A rival written for these tables alone, and sharing no algorithm with gsketch: one thread splits
//! rows while another numbers the labels and runs union-find. It is told the kind of id, takes no
//! deletions and checks nothing.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::sync::mpsc;

use anyhow::Result;
use graph_stream::hint::prefetch;
use serde_json::{Value, json};
use sketch_core::mix;

use super::Ids;

const CHUNK_BYTES: u64 = 256 << 10;
const UUID_BYTES: usize = 36;

/// How many labels or ends ahead memory is fetched.
const AHEAD: usize = 16;

/// The `vertices` and `components` of the table at `path`.
pub fn run(ids: Ids, path: &Path) -> Result<Value> {
    let mut file = BufReader::new(File::open(path)?);
    file.skip_until(b'\n')?;
    match ids {
        Ids::Dense => count(file, integers, |numbers, ends| {
            ends.extend(numbers.iter().map(|&number| number as u32))
        }),
        Ids::Wide => {
            let mut numbering = Numbering::default();
            count(file, integers, |labels, ends| numbering.number(labels, ends))
        }
        Ids::Uuid => {
            let mut numbering = Numbering::default();
            count(file, uuids, |labels, ends| numbering.number(labels, ends))
        }
    }
}

fn integers(text: &[u8]) -> Vec<u64> {
    let (mut numbers, mut number) = (Vec::with_capacity(text.len() / 6), 0);
    for &byte in text {
        match byte.checked_sub(b'0') {
            Some(digit) => number = 10 * number + u64::from(digit),
            None => numbers.push(std::mem::take(&mut number)),
        }
    }
    numbers
}

fn uuids(text: &[u8]) -> Vec<[u8; UUID_BYTES]> {
    text.chunks(UUID_BYTES + 1).filter_map(|field| field.first_chunk().copied()).collect()
}

fn count<L: Send>(
    mut file: BufReader<File>,
    split: fn(&[u8]) -> Vec<L>,
    mut number: impl FnMut(&[L], &mut Vec<u32>),
) -> Result<Value> {
    let (sender, blocks) = mpsc::sync_channel(4);
    let (mut sets, mut ends) = (Sets::default(), Vec::new());
    std::thread::scope(|scope| {
        let reader = scope.spawn(move || {
            let mut text = Vec::new();
            while file.by_ref().take(CHUNK_BYTES).read_to_end(&mut text)? > 0 {
                file.read_until(b'\n', &mut text)?;
                sender.send(split(&text)).expect("the receiver takes all");
                text.clear();
            }
            io::Result::Ok(())
        });
        for labels in blocks {
            ends.clear();
            number(&labels, &mut ends);
            sets.join_all(&ends);
        }
        reader.join().expect("reading does not panic")
    })?;
    let vertices: u32 = sets.named.iter().map(|word| word.count_ones()).sum();
    Ok(json!({ "vertices": vertices, "components": vertices - sets.joins }))
}

trait Label: Copy + PartialEq {
    fn word(&self) -> u64;

    fn tag(&self) -> u64 {
        self.word().wrapping_mul(mix::GOLDEN) >> 32
    }
}

impl Label for u64 {
    fn word(&self) -> u64 {
        *self
    }
}

impl Label for [u8; UUID_BYTES] {
    fn word(&self) -> u64 {
        self.as_chunks()
            .0
            .iter()
            .fold(0, |sum: u64, &word| sum.rotate_left(23).wrapping_add(u64::from_le_bytes(word)))
    }
}

/// Linear probing over words that hold a tag above one more than a label's number.
struct Numbering<L> {
    slots: Vec<u64>,
    labels: Vec<L>,
}

impl<L> Default for Numbering<L> {
    fn default() -> Self {
        Self { slots: vec![0; 1 << 16], labels: Vec::new() }
    }
}

impl<L: Label> Numbering<L> {
    fn home(&self, tag: u64) -> usize {
        ((tag * self.slots.len() as u64) >> 32) as usize
    }

    /// The first slot for `tag` that is empty or holds a label that `is_it`.
    fn seek(&self, tag: u64, is_it: impl Fn(&L) -> bool) -> usize {
        let mut place = self.home(tag);
        while let slot @ 1.. = self.slots[place]
            && !(slot >> 32 == tag && is_it(&self.labels[slot as u32 as usize - 1]))
        {
            place = (place + 1) & (self.slots.len() - 1);
        }
        place
    }

    fn number(&mut self, labels: &[L], numbers: &mut Vec<u32>) {
        while 10 * (self.labels.len() + labels.len()) > 7 * self.slots.len() {
            let doubled = vec![0; 2 * self.slots.len()];
            for slot in
                std::mem::replace(&mut self.slots, doubled).into_iter().filter(|&slot| slot != 0)
            {
                let place = self.seek(slot >> 32, |_| false);
                self.slots[place] = slot;
            }
        }
        let tags: Vec<u64> = labels.iter().map(L::tag).collect();
        for (nth, label) in labels.iter().enumerate() {
            if let Some(far) = tags.get(nth + 2 * AHEAD) {
                prefetch(&self.slots[self.home(*far)]);
                let likely = self.slots[self.seek(tags[nth + AHEAD], |_| true)] as u32 as usize;
                prefetch(self.labels.as_ptr().wrapping_add(likely).wrapping_sub(1));
                prefetch(self.labels.as_ptr().wrapping_add(likely).wrapping_byte_sub(1));
            }
            let place = self.seek(tags[nth], |known| known == label);
            if self.slots[place] == 0 {
                self.labels.push(*label);
                self.slots[place] = tags[nth] << 32 | self.labels.len() as u64;
            }
            numbers.push(self.slots[place] as u32 - 1);
        }
    }
}

#[derive(Default)]
struct Sets {
    parents: Vec<u32>,
    named: Vec<u64>,
    joins: u32,
}

impl Sets {
    fn join_all(&mut self, ends: &[u32]) {
        let Self { parents, named, joins } = self;
        parents.extend(parents.len() as u32..=ends.iter().copied().max().unwrap_or(0));
        named.resize(parents.len().div_ceil(64), 0);
        ends.iter().for_each(|&end| named[end as usize / 64] |= 1 << (end % 64));
        let (edges, parents) = (ends.as_chunks::<2>().0, &mut parents[..]);
        for (nth, edge) in edges.iter().enumerate() {
            if let Some(far) = edges.get(nth + 2 * AHEAD) {
                far.iter().for_each(|&end| prefetch(&parents[end as usize]));
                edges[nth + AHEAD]
                    .iter()
                    .for_each(|&end| prefetch(&parents[parents[end as usize] as usize]));
            }
            let [a, b] = edge.map(|mut end| {
                while parents[end as usize] != end {
                    let grandparent = parents[parents[end as usize] as usize];
                    (parents[end as usize], end) = (grandparent, grandparent);
                }
                end
            });
            parents[a.max(b) as usize] = a.min(b);
            *joins += u32::from(a != b);
        }
    }
}
