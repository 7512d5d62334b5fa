//! A round of Borůvka across the processes.

use std::cell::RefCell;
use std::ops::Range;

use graph_sketch::{Crossing, Crossings, Cuts, Groups, IncidencePart, PartSum, PartView};
use graph_stream::{Edge, VertexIndex};
use rayon::prelude::*;
use sketch_core::Sample;
use sketch_core::codec::{DecodeError, Decoder, Encoder};

use crate::{Cluster, Error, message};

/// The most bytes of sums and samples in flight, for each process in the cluster.
const SLICE_BYTES: usize = 4 << 20;

/// The cuts of the whole graph. Each process sums its own members of a group and sends that to the
/// group's owner, which adds up, decodes, and tells everyone the edges.
pub(super) struct ClusterCuts<'a> {
    cluster: &'a Cluster,
    view: &'a PartView<'a>,
    index: &'a VertexIndex,
    /// [`Cuts`] has no way to fail, so a failure waits here while every group reads as undecodable.
    fault: RefCell<Option<Error>>,
}

impl<'a> ClusterCuts<'a> {
    pub(super) fn new(
        cluster: &'a Cluster,
        view: &'a PartView<'a>,
        index: &'a VertexIndex,
    ) -> Self {
        Self { cluster, view, index, fault: RefCell::default() }
    }

    /// Whether the answers so far came from the cluster.
    pub(super) fn check(self) -> Result<(), Error> {
        self.fault.into_inner().map_or(Ok(()), Err)
    }

    fn sample(&self, groups: &Groups, wanted: Range<usize>, read: Read) -> Vec<Sample<Crossings>> {
        let failed = vec![Sample::Failed; wanted.len()];
        if self.fault.borrow().is_some() {
            return failed;
        }
        self.sample_all(groups, wanted, read).unwrap_or_else(|error| {
            self.fault.replace(Some(error));
            failed
        })
    }

    /// The samples of the `wanted` groups, as `read` takes them from their sums.
    fn sample_all(
        &self,
        groups: &Groups,
        wanted: Range<usize>,
        read: Read,
    ) -> Result<Vec<Sample<Crossings>>, Error> {
        let (process, processes) = (self.cluster.process(), self.cluster.processes());
        let round = Round { view: self.view, index: self.index, groups, read, process, processes };
        let mut samples = Vec::with_capacity(wanted.len());
        while samples.len() < wanted.len() {
            let slice = round.slice_from(wanted.start + samples.len()..wanted.end);
            let letters = round.partial_sums(slice.clone());
            let letters: Vec<&[u8]> = letters.iter().map(Vec::as_slice).collect();
            let decoded =
                round.decode_own(slice.clone(), &self.cluster.exchange(&letters, || {})?)?;
            let mut by_owner = Vec::new();
            for letter in self.cluster.share(&decoded)? {
                let read = |input: &mut Decoder<'_>| read_sample(input, self.index.len());
                let theirs = message::read("samples", &letter, |input| input.list(read))?;
                by_owner.push(theirs.into_iter());
            }
            for group in slice {
                let sample = by_owner[round.owner(group)].next();
                samples.push(sample.ok_or(Error::garbled(DecodeError::Truncated))?);
            }
        }
        Ok(samples)
    }
}

impl Cuts for ClusterCuts<'_> {
    fn nodes(&self) -> usize {
        self.index.len()
    }

    fn leaving(&self, _round: usize, groups: &Groups) -> Vec<Sample<Crossings>> {
        self.sample(groups, 0..groups.len(), |sum, index, groups, at| {
            sum.leaving(index, groups, at)
        })
    }

    fn search(&self, groups: &Groups, group: usize) -> Sample<Crossings> {
        let search: Read = |sum, index, groups, at| sum.search(index, groups, at);
        self.sample(groups, group..group + 1, search).remove(0)
    }
}

/// A way to read the whole sum of a group.
type Read = fn(&PartSum<'_>, &VertexIndex, &Groups, usize) -> Sample<Crossings>;

/// The part of a round that needs no other process, and so can use all threads.
struct Round<'a> {
    view: &'a PartView<'a>,
    index: &'a VertexIndex,
    groups: &'a Groups,
    read: Read,
    process: usize,
    processes: usize,
}

impl Round<'_> {
    /// The owner of the first member, so that the sketch of a lone vertex never travels.
    fn owner(&self, group: usize) -> usize {
        IncidencePart::owner(self.index.vertex(self.groups.members(group)[0]), self.processes)
    }

    fn members(&self, group: usize) -> impl Iterator<Item = u32> {
        self.groups.members(group).iter().map(|&node| self.index.vertex(node))
    }

    /// The groups to settle next. Every process works out the same ones.
    fn slice_from(&self, left: Range<usize>) -> Range<usize> {
        let (mut end, mut bytes) = (left.start, 0);
        while end < left.end && bytes < SLICE_BYTES * self.processes {
            let senders = self.groups.members(end).len().min(self.processes) - 1;
            bytes += senders * self.view.most_sum_bytes();
            bytes += self.processes * size_of::<Sample<Crossings>>();
            end += 1;
        }
        left.start..end
    }

    /// For each process, this one's sums for the groups that it owns, unless they are zero.
    fn partial_sums(&self, slice: Range<usize>) -> Vec<Vec<u8>> {
        let foreign = slice.into_par_iter().filter(|&group| self.owner(group) != self.process);
        let sums = foreign.map_init(
            || self.view.sum(),
            |sum, group| {
                sum.set(self.members(group));
                (group, sum.to_bytes())
            },
        );
        let mut by_owner = vec![Vec::new(); self.processes];
        for (group, sum) in sums.filter(|(_, sum)| !sum.is_empty()).collect::<Vec<_>>() {
            by_owner[self.owner(group)].push((group, sum));
        }
        let write = |out: &mut Encoder<'_>, (group, sum): (usize, Vec<u8>)| {
            out.usize(group);
            out.bytes(&sum);
        };
        by_owner
            .into_iter()
            .map(|sums| message::write("sums", |out| out.list(sums, write)))
            .collect()
    }

    /// The samples of the groups that this process owns, given the others' sums.
    fn decode_own(&self, slice: Range<usize>, letters: &[Vec<u8>]) -> Result<Vec<u8>, Error> {
        let mut theirs = Vec::new();
        for letter in letters {
            theirs.extend(message::read("sums", letter, |input| {
                input.list(|input| Ok((input.usize()?, input.bytes()?)))
            })?);
        }
        theirs.sort_by_key(|&(group, _)| group);
        let own = slice.into_par_iter().filter(|&group| self.owner(group) == self.process);
        let samples = own.map_init(
            || self.view.sum(),
            |sum, group| {
                sum.set(self.members(group));
                let from_here = &theirs[theirs.partition_point(|&(other, _)| other < group)..];
                for (_, bytes) in from_here.iter().take_while(|&&(other, _)| other == group) {
                    sum.add_bytes(bytes).map_err(Error::garbled)?;
                }
                Ok((self.read)(sum, self.index, self.groups, group))
            },
        );
        let samples: Vec<_> = samples.collect::<Result<_, Error>>()?;
        Ok(message::write("samples", |out| out.list(&samples, write_sample)))
    }
}

/// Stands in place of the number of edges.
const FAILED: u8 = u8::MAX;

fn write_sample(out: &mut Encoder<'_>, sample: &Sample<Crossings>) {
    match sample {
        Sample::Empty => out.raw(&[0]),
        Sample::Failed => out.raw(&[FAILED]),
        Sample::Found(crossings) => {
            out.raw(&[crossings.len() as u8]);
            for crossing in crossings {
                out.u64(crossing.edge().key());
                out.u32(crossing.copies() as u32);
            }
        }
    }
}

fn read_sample(input: &mut Decoder<'_>, nodes: usize) -> Result<Sample<Crossings>, DecodeError> {
    Ok(match input.raw::<1>()? {
        [0] => Sample::Empty,
        [FAILED] => Sample::Failed,
        [count] => {
            let crossing = |_| Ok(Crossing::new(read_edge(input, nodes)?, input.u32()? as i32));
            Sample::Found((0..count).map(crossing).collect::<Result<_, DecodeError>>()?)
        }
    })
}

/// Reads the key of an edge whose ends are below `bound`.
pub(super) fn read_edge(input: &mut Decoder<'_>, bound: usize) -> Result<Edge, DecodeError> {
    let edge = Edge::from_key(input.u64()?).filter(|edge| (edge.high() as usize) < bound);
    edge.ok_or(DecodeError::Damaged("there is no such edge"))
}
