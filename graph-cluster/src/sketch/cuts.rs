//! A round of Borůvka. Each process sums its own members of a tree, and sends that to the root's owner,
//! which adds up and decodes.

use std::cell::RefCell;
use std::cmp::Reverse;

use graph_sketch::{Crossing, Guess, PartSum, PartView};
use graph_stream::Vertex;
use rayon::prelude::*;
use sketch_core::Sample;

use super::Ids;
use crate::letters::{BATCH, Letters, Node, take_word};
use crate::sets::Sets;
use crate::{Cluster, Error};

/// The most bytes of sums that a process is sent at once.
const SLICE_BYTES: usize = 8 << 20;

/// How many vertices a tree has, and the least.
type Tally = (u32, Vertex);

/// By the number of a root, the tally of it and of its children among every process's `numbers`.
fn tally(
    cluster: &Cluster,
    ids: &Ids,
    sets: &Sets,
    numbers: impl Iterator<Item = u32>,
) -> Result<Vec<Tally>, Error> {
    let mut tallies = Vec::from_iter(ids.all().iter().map(|&id| (1, id)));
    let merge = |a: Tally, b: Tally| (a.0.saturating_add(b.0), a.1.min(b.1));
    sets.gather_at_roots(
        cluster,
        numbers,
        (|number| (1, ids.all()[number as usize]), merge),
        |(size, least), letter| letter.extend([size, least].map(u32::to_le_bytes).as_flattened()),
        |root, letter| {
            let theirs = (take_word(letter)?, take_word(letter)?);
            tallies[root as usize] = merge(tallies[root as usize], theirs);
            Some(())
        },
    )?;
    Ok(tallies)
}

/// The least vertex of the largest tree of the flat `sets`, or of the first such, unless all are alone.
pub(super) fn largest(cluster: &Cluster, ids: &Ids, sets: &Sets) -> Result<Option<Vertex>, Error> {
    let trees =
        tally(cluster, ids, sets, 0..ids.all().len() as u32)?.into_iter().filter(|it| it.0 > 1);
    let own = trees.map(|(size, least)| u64::from(!size) << 32 | u64::from(least)).min();
    Ok(cluster.least(own)?.map(|word| word as Vertex))
}

pub(super) struct Round<'a> {
    cluster: &'a Cluster,
    view: &'a PartView<'a>,
    ids: &'a Ids,
    sets: &'a Sets,
    /// For each process, the vertices here whose roots it owns, in the order of those.
    members: Vec<&'a [u32]>,
    /// By the number of a root, as are the next two.
    tallies: Vec<Tally>,
    /// Whether a tree's cut is zero.
    pub(super) closed: Vec<bool>,
    failed: Vec<u32>,
    /// Edges between vertices, which leave the trees whose roots are here.
    pub(super) found: Vec<Crossing>,
}

impl<'a> Round<'a> {
    /// For the trees of the flat `sets` whose vertices are `open`.
    pub(super) fn new(
        cluster: &'a Cluster,
        view: &'a PartView<'a>,
        ids: &'a Ids,
        sets: &'a Sets,
        open: &'a mut [u32],
    ) -> Result<Self, Error> {
        let root = |number: u32| sets.parents[number as usize];
        let parents = &sets.parents;
        open.par_sort_unstable_by_key(|&it| (parents[it as usize].owner(), parents[it as usize].0));
        let mut members = vec![&[][..]; cluster.processes()];
        for run in open.chunk_by(|&a, &b| root(a).owner() == root(b).owner()) {
            members[root(run[0]).owner()] = run;
        }
        let tallies = tally(cluster, ids, sets, open.iter().copied())?;
        let (closed, failed, found) = (vec![false; tallies.len()], Vec::new(), Vec::new());
        Ok(Self { cluster, view, ids, sets, members, tallies, closed, failed, found })
    }

    /// Decodes every tree's cut, a slice at a time.
    pub(super) fn sample(&mut self) -> Result<(), Error> {
        let (cluster, mut letters) = (self.cluster, Letters::new(self.cluster));
        let mut left = self.members.clone();
        loop {
            let (_, ends) = letters.send(cluster, self.end_of_slice(left[cluster.process()]))?;
            if ends.iter().all(|&end| end == 0) {
                return Ok(());
            }
            let mut slices = Vec::from_iter(left.iter_mut().zip(ends).map(|(left, end)| {
                let count = left.partition_point(|&it| u64::from(self.root(it)) < end);
                Vec::from_iter(self.trees(left.split_off(..count).unwrap_or_default()))
            }));
            let own = std::mem::take(&mut slices[cluster.process()]);
            let (view, ids) = (self.view, self.ids);
            letters.0.par_iter_mut().zip(slices).for_each(|(letter, trees)| {
                let sum = &mut view.sum();
                for (root, members) in trees {
                    let bytes = set(sum, ids, members).to_bytes();
                    if !bytes.is_empty() {
                        letter.extend(
                            [root, bytes.len() as u32].map(u32::to_le_bytes).as_flattened(),
                        );
                        letter.extend(bytes);
                    }
                }
            });
            let letters = letters.send(cluster, 0)?.0;
            let theirs = sums_in(&letters).ok_or_else(Error::senseless)?;
            let samples = own.into_par_iter().map_init(
                || view.sum(),
                |sum, (root, members)| {
                    set(sum, ids, members);
                    let from_here = &theirs[theirs.partition_point(|&(other, _)| other < root)..];
                    for (_, bytes) in from_here.iter().take_while(|&&(other, _)| other == root) {
                        sum.add_bytes(bytes).map_err(Error::garbled)?;
                    }
                    Ok((root, sum.guesses()))
                },
            );
            self.accept(samples.collect::<Result<_, Error>>()?)?;
        }
    }

    /// Has all processes search the cuts that failed, by their least vertices, until one fails again.
    pub(super) fn search(&mut self) -> Result<(), Error> {
        let (cluster, mut failed) = (self.cluster, std::mem::take(&mut self.failed));
        failed.sort_unstable_by_key(|&root| Reverse(self.tallies[root as usize].1));
        loop {
            let next = failed.last().map(|&root| u64::from(self.tallies[root as usize].1));
            let Some(least) = cluster.least(next)? else { return Ok(()) };
            let own = failed.pop_if(|_| next == Some(least));
            let root = cluster.least(own.map(|root| self.sets.node(root).0))?;
            let sample = self.search_tree(root.map(Node).ok_or_else(Error::senseless)?)?;
            self.accept(Vec::from_iter(own.map(|root| (root, sample))))?;
            if cluster.total(self.failed.len() as u64)? > 0 {
                return Ok(());
            }
        }
    }

    fn search_tree(&self, root: Node) -> Result<Sample<Vec<Guess>>, Error> {
        let members = self.members.get(root.owner()).ok_or_else(Error::senseless)?;
        let own = self.trees(members).find(|tree| tree.0 == root.number()).unwrap_or_default();
        let mut sum = self.view.sum();
        let all = self.cluster.share(&set(&mut sum, self.ids, own.1).to_bytes())?;
        sum.set([]);
        all.iter().try_for_each(|bytes| sum.add_bytes(bytes)).map_err(Error::garbled)?;
        let is_member = |id| self.ids.number(id).map(|it| self.sets.stand_in(it)) == Some(root);
        // The search has no way to fail, so a failure waits here while no more letters come.
        let fault = RefCell::new(Ok(()));
        let sample = sum.search(&is_member, &|letters| {
            let bytes = |words: Vec<u32>| words.into_iter().flat_map(u32::to_le_bytes).collect();
            let sent = Letters(letters.into_iter().map(bytes).collect()).send(self.cluster, 0);
            let letters = sent.map(|sent| sent.0).map_err(|error| fault.replace(Err(error)));
            let words = |letter: Vec<u8>| {
                Vec::from_iter(letter.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)))
            };
            letters.unwrap_or_default().into_iter().map(words).collect()
        });
        fault.into_inner().map(|()| sample)
    }

    /// Keeps the guesses that do leave their trees, as the owners of their ends tell.
    fn accept(&mut self, samples: Vec<(u32, Sample<Vec<Guess>>)>) -> Result<(), Error> {
        fn guesses(sample: &Sample<Vec<Guess>>) -> &[Guess] {
            if let Sample::Found(guesses) = sample { guesses } else { &[] }
        }
        let all = samples.iter().flat_map(|(_, sample)| guesses(sample));
        let ends = all.flat_map(|guess| <[Vertex; 2]>::from(guess.edge().ends()));
        let roots = self.ids.locate(self.cluster, ends, |number| self.sets.stand_in(number))?;
        let mut roots = roots.as_chunks::<2>().0.iter();
        for (root, sample) in &samples {
            let (before, tree) = (self.found.len(), self.sets.node(*root));
            for (guess, ends) in guesses(sample).iter().zip(roots.by_ref()) {
                if let [Some(low), Some(high)] = *ends
                    && (low == tree) != (high == tree)
                {
                    self.found.push(Crossing::new(guess.edge(), guess.copies(low == tree)));
                }
            }
            if *sample == Sample::Empty {
                self.closed[*root as usize] = true;
            } else if self.found.len() == before {
                self.failed.push(*root);
            }
        }
        Ok(())
    }

    /// One more than the last root whose sums this process has room for, or zero if none is `left`.
    fn end_of_slice(&self, left: &'a [u32]) -> u64 {
        let (mut end, mut bytes) = (0, 0);
        for (root, _) in self.trees(left).take(BATCH / 2) {
            let senders = self.cluster.processes().min(self.tallies[root as usize].0 as usize) - 1;
            (end, bytes) = (u64::from(root) + 1, bytes + senders * self.view.most_sum_bytes());
            if bytes >= SLICE_BYTES {
                break;
            }
        }
        end
    }

    fn root(&self, number: u32) -> u32 {
        self.sets.parents[number as usize].number()
    }

    /// Each root of some `members`, whose roots one process owns, with those that it has.
    fn trees(&self, members: &'a [u32]) -> impl Iterator<Item = (u32, &'a [u32])> {
        members.chunk_by(|&a, &b| self.root(a) == self.root(b)).map(|run| (self.root(run[0]), run))
    }
}

/// Makes `sum` that of the vertices with these `numbers`.
fn set<'a, 'b>(sum: &'a mut PartSum<'b>, ids: &Ids, numbers: &[u32]) -> &'a PartSum<'b> {
    sum.set(numbers.iter().map(|&number| ids.all()[number as usize]));
    sum
}

/// The sums in `letters`, in the order of their roots.
fn sums_in(letters: &[Vec<u8>]) -> Option<Vec<(u32, &[u8])>> {
    let mut sums = Vec::new();
    for mut letter in letters.iter().map(Vec::as_slice) {
        while !letter.is_empty() {
            let (root, length) = (take_word(&mut letter)?, take_word(&mut letter)?);
            sums.push((root, letter.split_off(..length as usize)?));
        }
    }
    sums.sort_by_key(|&(root, _)| root);
    Some(sums)
}
