//! The records of GraphZeppelin's binary stream.

use graph_detect::lex::binary::{RECORD_BYTES, record};
use graph_detect::plan::IdRange;
use graph_stream::Update;

use super::{Context, Parser};
use crate::Error;
use crate::summary::Counts;

/// Decodes records while they are of a kind below `kinds` and join two ids below `vertices`.
/// Returns how many, and the sum of their changes. Branches that are never taken measured a third
/// faster than running maxima.
fn decode_routine(
    records: &[[u8; RECORD_BYTES]],
    updates: &mut [Update],
    kinds: u8,
    vertices: u32,
) -> (usize, i32) {
    let (mut decoded, mut net) = (0, 0);
    for (update, (kind, u, v)) in updates.iter_mut().zip(records.iter().map(record)) {
        if kind >= kinds || u >= vertices || v >= vertices || u == v {
            break;
        }
        *update = Update::new(u, v, 1 - 2 * i32::from(kind));
        net += update.delta();
        decoded += 1;
    }
    (decoded, net)
}

impl Parser<'_> {
    /// Overwrites the updates of the chunk before, which saves clearing them.
    pub(super) fn binary(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let Context { plan, options, labels, watched } = self.context;
        let [ids, _] = plan.ids.expect("a binary stream declares its vertices");
        let (records, odd_bytes) = bytes.as_chunks();
        let kinds = match watched.is_some() || labels.is_closed() {
            true => 0,
            false => 2 - u8::from(options.insertions_only),
        };
        self.out.updates.resize(records.len(), Update::insert(0, 0));
        let (mut at, mut net, mut self_loops) = (0, 0, 0);
        loop {
            let run = decode_routine(
                &records[at..],
                &mut self.out.updates[at..],
                kinds,
                ids.count as u32,
            );
            (at, net) = (at + run.0, net + run.1);
            self.line = at as u64 + 1;
            let Some(unusual) = records.get(at) else { break };
            let update = self.decode_with_care(unusual, ids)?;
            self.out.updates[at] = update;
            (at, net) = (at + 1, net + update.delta());
            self_loops += u64::from(update.edge().is_loop());
        }
        if !odd_bytes.is_empty() {
            return Err(Error::malformed("the file is cut short in the middle of an update"));
        }
        let updates = records.len() as u64;
        let deletions = updates.wrapping_add_signed(-i64::from(net)) / 2;
        self.out.report.lines = updates;
        self.out.report.counts = Counts { updates, deletions, self_loops };
        Ok(())
    }

    fn decode_with_care(
        &mut self,
        bytes: &[u8; RECORD_BYTES],
        ids: IdRange,
    ) -> Result<Update, Error> {
        let (kind, u, v) = record(bytes);
        if kind > 1 {
            return Err(Error::malformed(format!(
                "expected 0 (insert) or 1 (delete), found the byte {kind}"
            )));
        }
        let (u, v) = (self.numbered(ids, u.into())?, self.numbered(ids, v.into())?);
        self.accept(Update::new(u, v, 1 - 2 * i32::from(kind)))
    }
}
