//! One process's share as a checkpoint, in the middle of a pass.

use graph_sketch::IncidencePart;
use graph_stream::StreamError;
use sketch_core::Persist;
use sketch_core::codec::{DecodeError, Decoder, Encoder};

use super::log::{self, Entry, Lucks};
use super::rounds::{Position, Read};
use super::{ClusterComponents, Sketched};
use crate::letters::{BATCH, Node, names_in};
use crate::sketch::Ids;
use crate::{Error, checkpoint};

const KIND: &str = "cluster-components";

impl ClusterComponents<'_> {
    fn settings(&self) -> String {
        format!(
            "`{}`{} on {} processes with seed {}",
            self.command(),
            if self.sketched.is_some() { " by the sketch" } else { "" },
            self.cluster.processes(),
            self.config.seed()
        )
    }

    pub(super) fn other_input(&self) -> Error {
        let path =
            self.checkpoints.iter().map(|(path, _)| path.display().to_string()).collect::<String>();
        let cause = "is a checkpoint of other input; delete every process's to start afresh";
        Error::Checkpoint(format!("{path}.{}: {cause}", self.cluster.process()))
    }

    pub(super) fn checkpoint(&mut self) -> Result<(), Error> {
        self.sets.settle(self.cluster, 0)?;
        self.keep_links();
        if let Some(Sketched { sketch, .. }) = &mut self.sketched {
            sketch.flush(0).map_err(Error::midway)?;
        }
        let Some((path, _)) = &self.checkpoints else { return Ok(()) };
        let Position { logs, pass, read, whole } = self.position;
        let words = [logs.into(), pass, read.updates, read.digest, whole.updates, whole.digest];
        checkpoint::save(
            self.cluster,
            path,
            KIND,
            words.map(u64::to_le_bytes).as_flattened(),
            &|out| {
                out.text(&self.settings());
                let count = self.names.count() as u32;
                out.list((0..count).step_by(BATCH), |out, first| {
                    let mut bytes = Vec::new();
                    (first..count)
                        .take(BATCH)
                        .for_each(|number| self.names.get(number).write(&mut bytes));
                    out.bytes(&bytes);
                });
                let node = |out: &mut Encoder<'_>, node: &Node| out.u64(node.0);
                out.list(&self.sets.parents, node);
                out.list(self.forest.as_flattened(), node);
                out.u64(self.log.lucks.to_word());
                out.list(&self.log.entries, |out, &entry| {
                    [entry >> 64, entry].into_iter().for_each(|half| out.u64(half as u64))
                });
                if let Some(Sketched { sketch, ids }) = &self.sketched {
                    sketch.part.encode(out);
                    out.list(ids, |out, ids| out.list(ids.all(), |out, &id| out.u32(id)));
                }
            },
        )
    }

    /// Goes back to the latest checkpoint, if there is one, and tells what its pass had read.
    pub(super) fn resume(&mut self) -> Result<Read, Error> {
        let (Some((path, _)), cluster) = (self.checkpoints.clone(), self.cluster) else {
            return Ok(Read::default());
        };
        let Some(position) = checkpoint::resume(cluster, &path, KIND, &mut |input| {
            let (theirs, ours) = (input.text()?, self.settings());
            if theirs != ours {
                return Err(format!("is a checkpoint of {theirs}, and this is {ours}").into());
            }
            self.restore(input)
        })?
        else {
            return Ok(Read::default());
        };
        let words =
            Vec::from_iter(position.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)));
        match words[..] {
            [logs, pass, updates, digest, all, its_digest]
                if logs == u64::from(self.position.logs) =>
            {
                (self.position.pass, self.position.whole) =
                    (pass, Read { updates: all, digest: its_digest });
                self.resumed_after = Some(cluster.total(updates)?);
                Ok(Read { updates, digest })
            }
            _ => Err(self.other_input()),
        }
    }

    fn restore(&mut self, input: &mut Decoder<'_>) -> Result<(), Box<dyn std::error::Error>> {
        for _ in 0..input.usize()? {
            self.names
                .number_all(names_in(&input.bytes()?)?.into_iter())
                .map_err(StreamError::from)?;
        }
        let processes = self.cluster.processes();
        let is_node = |node: &Node| node.owner() < processes && node.0 >> 40 == 0;
        let nodes = |input: &mut Decoder<'_>| input.list(|input| input.u64().map(Node));
        let (parents, ends) = (nodes(input)?, nodes(input)?);
        self.log.lucks = Lucks::from_word(input.u64()?);
        self.log.entries =
            input.list(|input| Ok(Entry::from(input.u64()?) << 64 | Entry::from(input.u64()?)))?;
        let mut numbered = parents.len();
        if let Some(Sketched { sketch, ids }) = &mut self.sketched {
            sketch.part.restore(IncidencePart::decode(input)?)?;
            *ids = input.list(|input| input.list(Decoder::u32))?.pop().map(Ids::from_iter);
            numbered += ids.as_ref().map_or(0, |ids| ids.all().len());
        }
        let is_whole = numbered == self.names.count()
            && (self.sketched.is_none() || parents.is_empty())
            && parents.iter().chain(&ends).all(is_node)
            && self.log.entries.iter().all(|&entry| log::ends(entry).iter().all(is_node));
        self.sets.grow_to(parents.len())?;
        (self.sets.parents, self.forest) = (parents, ends.as_chunks().0.to_vec());
        Ok(DecodeError::unless(is_whole, "a vertex is out of range")?)
    }
}
