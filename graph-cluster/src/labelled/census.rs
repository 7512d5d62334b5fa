//! Counting the components, and their sizes.

use std::collections::BTreeMap;

use super::ClusterComponents;
use crate::letters::take_word;
use crate::{Error, message};

/// How many components there are of each size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Census {
    sizes: Vec<(u64, u64)>,
}

impl Census {
    /// The number of components, isolated vertices included.
    pub fn count(&self) -> u64 {
        self.sizes.iter().map(|&(_, count)| count).sum()
    }

    /// The number of vertices in the largest.
    pub fn largest(&self) -> u64 {
        self.sizes.last().map_or(0, |&(size, _)| size)
    }

    /// The number of vertices in the graph.
    pub fn vertex_count(&self) -> u64 {
        self.sizes.iter().map(|&(size, count)| size * count).sum()
    }

    /// Each size that some component has, ascending, with the number of such components.
    pub fn sizes(&self) -> &[(u64, u64)] {
        &self.sizes
    }
}

impl ClusterComponents<'_> {
    /// The sizes of the components, on every process alike.
    ///
    /// # Errors
    /// When a process is lost.
    pub fn census(&self) -> Result<Census, Error> {
        let mut sizes = vec![1u64; self.sets.parents.len()];
        self.sets.gather_at_roots(
            self.cluster,
            0..sizes.len() as u32,
            (|_| 1u32, |a, b| a + b),
            |count, letter| letter.extend(count.to_le_bytes()),
            |root, letter| {
                sizes[root as usize] += u64::from(take_word(letter)?);
                Some(())
            },
        )?;
        let mut own = BTreeMap::<u64, u64>::new();
        for (number, size) in (0..).zip(sizes) {
            if self.sets.parents[number as usize] == self.sets.node(number) {
                *own.entry(size).or_default() += 1;
            }
        }
        let ours = message::write("sizes", |out| {
            out.list(own, |out, (size, count)| {
                [size, count].into_iter().for_each(|it| out.u64(it))
            });
        });
        let is_declared = |name: &graph_io::Name<'_>| {
            name.as_vertex().is_some_and(|it| self.declared.contains(it))
        };
        let named =
            if self.declared.is_empty() { 0 } else { self.names().filter(is_declared).count() };
        let mut all = BTreeMap::from([(
            1,
            self.declared.len().saturating_sub(self.cluster.total(named as u64)?),
        )]);
        for theirs in self.cluster.share(&ours)? {
            for (size, count) in message::read("sizes", &theirs, |input| {
                input.list(|it| Ok((it.u64()?, it.u64()?)))
            })? {
                *all.entry(size).or_default() += count;
            }
        }
        Ok(Census { sizes: all.into_iter().filter(|&(_, count)| count > 0).collect() })
    }
}
