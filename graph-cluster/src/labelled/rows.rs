//! The result, in the input's labels.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use graph_io::Name;
use graph_stream::StreamError;

use super::ClusterComponents;
use crate::Error;
use crate::letters::{BATCH, Letters, Node, Questions, names_in, numbers_in};

/// Who gets the rows of a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Readers {
    /// Each process gets its own. All must choose this, or none.
    Each,
    /// This process gets those of all, a few at a time.
    This,
    /// This process gets none, but others may.
    Others,
}

/// For some of this process's roots, the least name of their component.
#[derive(Default)]
struct Least {
    /// Zero, or one more than where the name starts.
    places: Vec<u64>,
    bytes: Vec<u8>,
}

impl Least {
    fn get(&self, root: u32) -> Option<Name<'_>> {
        Name::read(&mut &self.bytes[self.places.get(root as usize)?.checked_sub(1)? as usize..])
    }
}

/// Appends the next rows, at most so many, and says whether any are left. All processes call it in step.
type Produce<'a> = dyn FnMut(usize, &mut Vec<u8>) -> Result<bool, Error> + 'a;

impl ClusterComponents<'_> {
    /// Gives `take` each vertex and the least of its component, in ascending order of the former.
    ///
    /// # Errors
    /// When a process is lost.
    pub fn assignment(
        &mut self,
        readers: Readers,
        take: &mut dyn FnMut([Name<'_>; 2]),
    ) -> Result<(), Error> {
        let (process, owners) = (self.cluster.process(), self.owners());
        let mut own = self
            .declared
            .iter()
            .map(Name::from)
            .filter(|&name| owners.of(name, name.scatter()) == process);
        while !self
            .names
            .number_all(own.by_ref().take(BATCH))
            .map_err(StreamError::from)?
            .is_empty()
        {}
        drop(own);
        self.sets.grow_to(self.names.count())?;
        let least = self.least_names()?;
        let mut order = Vec::from_iter(0..self.names.count() as u32);
        rayon::slice::ParallelSliceMut::par_sort_unstable_by_key(&mut order[..], {
            let names = &self.names;
            move |&number| names.get(number)
        });
        let mut left = &order[..];
        let mut produce = |most: usize, rows: &mut Vec<u8>| {
            let numbers = left.split_off(..most.min(left.len())).unwrap_or_default();
            let roots = Vec::from_iter(numbers.iter().map(|&it| self.sets.parents[it as usize]));
            let mut vertices = numbers.iter().map(|&number| self.names.get(number));
            self.fetch(&roots, &least, |component| {
                vertices.next().into_iter().chain([component]).for_each(|it| it.write(rows))
            })?;
            Ok(!left.is_empty())
        };
        self.deliver(readers, &mut produce, take)
    }

    /// Gives `take` the ends of each edge of a spanning forest, if [one was kept](Self::with_forest).
    /// From a sketch of integers it is the one that a single process gives, in the same order. Otherwise
    /// it depends on the number of processes.
    ///
    /// # Errors
    /// When a process is lost.
    pub fn forest(
        &self,
        readers: Readers,
        take: &mut dyn FnMut([Name<'_>; 2]),
    ) -> Result<(), Error> {
        let mut left = &self.forest[..];
        let mut produce = |most: usize, rows: &mut Vec<u8>| {
            let edges = left.split_off(..most.min(left.len())).unwrap_or_default();
            self.names_of(edges.as_flattened(), |name| name.write(rows))?;
            Ok(!left.is_empty())
        };
        self.deliver(readers, &mut produce, take)
    }

    fn least_names(&self) -> Result<Least, Error> {
        let mut least = Least { places: vec![0; self.names.count()], bytes: Vec::new() };
        let lesser = |a, b| std::cmp::min_by_key(a, b, |&number| self.names.get(number));
        self.sets.gather_at_roots(
            self.cluster,
            0..self.names.count() as u32,
            (|number| number, lesser),
            |number, letter| self.names.get(number).write(letter),
            |root, letter| {
                let name = Name::read(letter)?;
                if name < least.get(root).unwrap_or_else(|| self.names.get(root)) {
                    least.places[root as usize] = least.bytes.len() as u64 + 1;
                    name.write(&mut least.bytes);
                }
                Some(())
            },
        )?;
        Ok(least)
    }

    /// The error that all processes give for an edge with these `ends`, and a negative count.
    pub(super) fn negative_edge(&self, ends: &[Node]) -> Error {
        let mut names = Vec::new();
        let named = self.names_of(ends, |name| name.write(&mut names));
        named.err().unwrap_or(Error::NegativeEdge(names))
    }

    /// Gives `take` the name of each of `nodes`. All processes call it in step.
    fn names_of(&self, nodes: &[Node], take: impl FnMut(Name<'_>)) -> Result<(), Error> {
        self.fetch(nodes, &Least::default(), take)
    }

    /// The same, where a name in `least` stands for the node's own.
    fn fetch(
        &self,
        nodes: &[Node],
        least: &Least,
        mut take: impl FnMut(Name<'_>),
    ) -> Result<(), Error> {
        let mut questions = Questions::new(self.cluster);
        let tickets = questions.about(nodes.iter().copied());
        let (replies, _) = questions.put(self.cluster, false, |letter, reply| {
            for numbers in numbers_in(letter, self.names.count())?.chunks(32) {
                self.names.prefetch(numbers.iter().copied());
                numbers.iter().for_each(|&it| {
                    least.get(it).unwrap_or_else(|| self.names.get(it)).write(reply)
                });
            }
            Ok(())
        })?;
        let names = replies.iter().map(|reply| names_in(reply)).collect::<Result<Vec<_>, _>>()?;
        tickets.into_iter().try_for_each(|ticket| {
            names[ticket.owner()]
                .get(ticket.number() as usize)
                .map(|&name| take(name))
                .ok_or_else(Error::senseless)
        })
    }

    /// Those that get all rows merge them in order, and ask for more where they run low.
    fn deliver(
        &self,
        readers: Readers,
        produce: &mut Produce<'_>,
        take: &mut dyn FnMut([Name<'_>; 2]),
    ) -> Result<(), Error> {
        let (cluster, mut rows) = (self.cluster, Vec::new());
        cluster.agree(&[(
            "whether each writes its own rows",
            (readers == Readers::Each).to_string(),
        )])?;
        if readers == Readers::Each {
            loop {
                rows.clear();
                let goes_on = produce(BATCH, &mut rows)?;
                names_in(&rows)?.as_chunks().0.iter().for_each(|&row| take(row));
                if cluster.total(goes_on.into())? == 0 {
                    return Ok(());
                }
            }
        }
        let (mut letters, processes) = (Letters::new(cluster), cluster.processes());
        let (_, reads) = letters.send(cluster, (readers == Readers::This).into())?;
        let (mut queues, mut is_low, batch) =
            (vec![Vec::new(); processes], vec![1; processes], (2 * BATCH / processes).max(1024));
        loop {
            let wishes = cluster.share(if readers == Readers::This { &is_low } else { &[] })?;
            let is_wanted = wishes.iter().any(|wish| wish.get(cluster.process()) == Some(&1));
            rows.clear();
            let goes_on = produce(if is_wanted { batch } else { 0 }, &mut rows)?;
            letters
                .0
                .iter_mut()
                .zip(&reads)
                .filter(|it| *it.1 == 1)
                .for_each(|(letter, _)| letter.extend(&rows));
            let (received, go_on) = letters.send(cluster, goes_on.into())?;
            queues.iter_mut().zip(received).for_each(|(queue, more)| queue.extend(more));
            is_low = merge(&mut queues, &go_on, take)?
                .into_iter()
                .map(|left| (left < batch).into())
                .collect();
            if !go_on.contains(&1) || !reads.contains(&1) {
                return Ok(());
            }
        }
    }
}

/// Takes the least row from `queues` until one is empty that will `go_on`. Returns the rows left in each.
fn merge(
    queues: &mut [Vec<u8>],
    go_on: &[u64],
    take: &mut dyn FnMut([Name<'_>; 2]),
) -> Result<Vec<usize>, Error> {
    let names = queues.iter().map(|queue| names_in(queue)).collect::<Result<Vec<_>, _>>()?;
    let mut rows = Vec::from_iter(names.iter().map(|names| names.as_chunks::<2>().0));
    let mut heads = BinaryHeap::from_iter(
        (0..rows.len()).filter_map(|nth| Some(Reverse((*rows[nth].first()?, nth)))),
    );
    let mut is_starved = (0..rows.len()).any(|nth| rows[nth].is_empty() && go_on[nth] == 1);
    while !is_starved && let Some(Reverse((_, nth))) = heads.pop() {
        rows[nth].split_off_first().into_iter().for_each(|&row| take(row));
        heads.extend(rows[nth].first().map(|&next| Reverse((next, nth))));
        is_starved = rows[nth].is_empty() && go_on[nth] == 1;
    }
    let (mut rests, counts) =
        (vec![Vec::new(); rows.len()], rows.iter().map(|rows| rows.len()).collect());
    rests
        .iter_mut()
        .zip(rows)
        .for_each(|(rest, rows)| rows.as_flattened().iter().for_each(|name| name.write(rest)));
    drop(heads);
    queues.swap_with_slice(&mut rests);
    Ok(counts)
}
