//! Edge tables of the kinds that users have: millions of records with a few edges each.

use std::collections::VecDeque;
use std::fmt;
use std::io::{self, Write};

use clap::ValueEnum;
use petgraph::unionfind::UnionFind;
use serde_json::{Value, json};
use sketch_core::{FastHash, Random, Seed};

use crate::sections::name_of;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Shape {
    /// Records in clusters of up to six.
    Linkage,
    /// A grid with gaps.
    Road,
    /// Skewed degrees with a mean of sixty.
    Social,
}

/// How the vertices are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Ids {
    /// Integers below the number of vertices, shuffled.
    Dense,
    /// Integers of 63 bits.
    Wide,
    /// Text of 36 characters.
    Uuid,
}

/// A recipe for a CSV file whose rows come in random order and may repeat.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Table {
    pub(crate) shape: Shape,
    pub(crate) ids: Ids,
    pub(crate) scale: f64,
    pub(crate) seed: Seed,
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} ×{}", name_of(&self.shape), name_of(&self.ids), self.scale)
    }
}

impl Table {
    /// With churn, a false edge follows every so many true ones.
    const TRUE_PER_FALSE: u64 = 6;

    fn size(&self) -> (u64, u64) {
        let (vertices, rows) = match self.shape {
            Shape::Linkage => (8e6, 10e6),
            Shape::Road => (4e6, 8e6),
            Shape::Social => (2e6, 60e6),
        };
        (((vertices * self.scale) as u64).max(8), (rows * self.scale) as u64)
    }

    /// Writes the table and returns its `vertices`, `updates`, `edges` and `components`. With
    /// `churn` it has an op column, and each false edge goes when a hundredth of the rows are such.
    pub(crate) fn write(&self, churn: bool, out: &mut impl Write) -> io::Result<Value> {
        let ((vertices, rows), mut rng) = (self.size(), self.seed.derive("table", 0).rng());
        let mut shuffled: Vec<u32> = (0..vertices as u32).collect();
        rng.shuffle(&mut shuffled);
        let hash = FastHash::new(self.seed.derive("labels", 0));
        let (mut named, mut updates, mut line) = (vec![false; shuffled.len()], 0u64, Vec::new());
        writeln!(out, "{}source,target", if churn { "op," } else { "" })?;
        let mut write = |op: &str, ends: [u64; 2]| {
            line.clear();
            line.extend(op.bytes().filter(|_| churn));
            for (end, after) in ends.into_iter().zip(*b",\n") {
                named[end as usize] = true;
                self.ids.spell(shuffled[end as usize], hash, &mut line);
                line.push(after);
            }
            updates += 1;
            out.write_all(&line)
        };
        let (mut sets, mut edges) = (UnionFind::<u32>::new(vertices as usize), Vec::new());
        let mut false_edges = VecDeque::new();
        for row in 0..rows {
            let [u, v] = std::iter::repeat_with(|| self.shape.draw(vertices, &mut rng))
                .find(|&[u, v]| u != v && v < vertices)
                .expect("the draws never end");
            write("+,", [u, v])?;
            sets.union(u as u32, v as u32);
            edges.push(u.min(v) << 32 | u.max(v));
            if churn && row % Self::TRUE_PER_FALSE == 0 {
                let u = rng.below(vertices);
                let ends = [u, (u + 1 + rng.below(vertices - 1)) % vertices];
                write("+,", ends)?;
                false_edges.push_back(ends);
            }
            let stale = false_edges.len().saturating_sub((rows / 100).min(rows - 1 - row) as usize);
            false_edges.drain(..stale).try_for_each(|ends| write("-,", ends))?;
        }
        edges.sort_unstable();
        edges.dedup();
        let named = || (0..vertices as u32).filter(|&vertex| named[vertex as usize]);
        let components = named().filter(|&vertex| sets.find(vertex) == vertex).count();
        Ok(
            json!({ "vertices": named().count(), "updates": updates, "edges": edges.len(), "components": components }),
        )
    }
}

impl Shape {
    /// An edge, whose ends may be equal and whose second may be out of range.
    fn draw(self, vertices: u64, rng: &mut impl Random) -> [u64; 2] {
        let u = rng.below(vertices);
        match self {
            Self::Linkage => [u, u - u % 6 + rng.below(6)],
            Self::Road => [u, u + if rng.below(2) == 0 { 1 } else { vertices.isqrt() }],
            Self::Social => [(); 2].map(|()| (rng.unit().powi(2) * vertices as f64) as u64),
        }
    }
}

impl Ids {
    fn spell(self, number: u32, hash: FastHash, line: &mut Vec<u8>) {
        let [high, low] = [0, 1 << 32].map(|salt| hash.hash(u64::from(number) | salt));
        match self {
            Self::Dense => line.extend(itoa::Buffer::new().format(number).bytes()),
            Self::Wide => line.extend(itoa::Buffer::new().format(high >> 1).bytes()),
            Self::Uuid => {
                let bits = u128::from(high) << 64 | u128::from(low);
                for nth in 0..32 {
                    line.extend([8, 12, 16, 20].contains(&nth).then_some(b'-'));
                    line.push(b"0123456789abcdef"[(bits >> (4 * nth)) as usize & 15]);
                }
            }
        }
    }
}
