//! Counting the components, and their sizes.

use std::collections::BTreeMap;

use super::ClusterComponents;
use super::letters::{BATCH, Letters, Node, Recent};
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
    /// Gives each root's owner, for some of its vertices here, what `merge` makes of their `value`s.
    /// `write` adds one to a letter, and `read` takes it from there, with the number of its root.
    pub(super) fn gather_at_roots<T: Copy + Default>(
        &self,
        (value, merge): (impl Fn(u32) -> T, impl Fn(T, T) -> T),
        write: impl Fn(T, &mut Vec<u8>),
        mut read: impl FnMut(u32, &mut &[u8]) -> Option<()>,
    ) -> Result<(), Error> {
        let (mut letters, count) = (Letters::new(self.cluster), self.sets.parents.len());
        for start in (0..).step_by(2 * BATCH) {
            let (mut recent, end) = (Recent::new(T::default()), count.min(start + 2 * BATCH));
            let mut post = |(root, value): (u64, T)| {
                let letter = &mut letters.0[Node(root).owner()];
                letter.extend(Node(root).number().to_le_bytes());
                write(value, letter);
            };
            for (number, root) in (start..end).map(|it| (it as u32, self.sets.parents[it])) {
                match recent.place(root.0) {
                    _ if root == self.sets.node(number) => {}
                    (known, held) if *known == root.0 => *held = merge(*held, value(number)),
                    place if place.0 == Node::NONE.0 => *place = (root.0, value(number)),
                    place => post(std::mem::replace(place, (root.0, value(number)))),
                }
            }
            recent.entries().for_each(post);
            let (received, notes) = letters.send(self.cluster, (end < count).into())?;
            for mut letter in received.iter().map(Vec::as_slice) {
                while let Some((&number, rest)) = letter.split_first_chunk() {
                    letter = rest;
                    let root = Some(u32::from_le_bytes(number)).filter(|&it| (it as usize) < count);
                    root.and_then(|root| read(root, &mut letter)).ok_or_else(Error::senseless)?;
                }
            }
            if !notes.contains(&1) {
                break;
            }
        }
        Ok(())
    }

    /// The sizes of the components, on every process alike.
    ///
    /// # Errors
    /// When a process is lost.
    pub fn census(&self) -> Result<Census, Error> {
        let mut sizes = vec![1u64; self.sets.parents.len()];
        self.gather_at_roots(
            (|_| 1u32, |a, b| a + b),
            |count, letter| letter.extend(count.to_le_bytes()),
            |root, letter| {
                sizes[root as usize] +=
                    u64::from(u32::from_le_bytes(letter.split_off(..4)?.try_into().ok()?));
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
