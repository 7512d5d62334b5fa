//! The rows of an iterator, as a labelled stream.

use graph_labels::{IdType, Labels, Position};
use graph_stream::{
    BLOCK_UPDATES, BlockBuf, Edge, Replay, Stream, StreamError, Update, Vertex, Visit, Weight,
};
use gsketch_traits::Error as Fault;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::id::Id;
use super::labelled::{Edges, Labelled, Needs, Set, Sets, VisitSet, Weights};
use super::row::Row;
use crate::error::{Error, Result};
use crate::ids::Ids;
use crate::saved::Counts;

const NAME: &str = "<rows>";

/// Numbering the labels takes one thread, so a longer round would only take more memory.
const ROUND_BLOCKS: usize = 4;

/// An iterator, whatever the type of its rows.
trait Pull: Send {
    /// Drops the pass that is under way.
    fn restart(&mut self);

    /// Numbers the next row's labels into `members`, and gives its copies and weight.
    fn pull(
        &mut self,
        labels: &mut Labels,
        members: &mut Vec<Vertex>,
    ) -> Option<Result<(i32, f64)>>;
}

/// What starts a pass, and the pass.
impl<R: Row, I: Iterator<Item = R> + Send, F: FnMut() -> Option<I> + Send> Pull for (F, Option<I>) {
    fn restart(&mut self) {
        self.1 = None;
    }

    fn pull(
        &mut self,
        labels: &mut Labels,
        members: &mut Vec<Vertex>,
    ) -> Option<Result<(i32, f64)>> {
        if self.1.is_none() {
            self.1 = self.0();
        }
        let row = self.1.as_mut()?.next()?;
        let numbered =
            row.ids().try_for_each(|id| id.insert_into(labels).map(|it| members.push(it)));
        Some(numbered.map(|()| row.effect()).map_err(Error::from))
    }
}

pub(crate) struct Iterated<'a> {
    rows: Box<dyn Pull + 'a>,
    is_replayable: bool,
    has_weights: bool,
    may_delete: bool,
    ids: Ids,
    needs: Needs,
    least_weight: Option<f64>,
    labels: Labels,
    /// The vertices of the last row.
    members: Vec<Vertex>,
    /// Those of this pass, and of the one that has come furthest.
    counts: [Counts; 2],
    passes: u64,
    has_ended: bool,
}

impl<'a> Iterated<'a> {
    /// `start` gives the rows of a pass, or nothing if there can be no more.
    pub(crate) fn new<R: Row, I: Iterator<Item = R> + Send + 'a>(
        mut start: impl FnMut() -> Option<I> + Send + 'a,
        is_replayable: bool,
    ) -> Self {
        Self {
            rows: Box::new((move || start().map(Iterator::fuse), None)),
            is_replayable,
            has_weights: R::IS_WEIGHTED,
            may_delete: R::MAY_DELETE,
            ids: if R::Id::IS_TEXT { Ids::Of(IdType::Text) } else { Ids::Mixed },
            needs: Needs::default(),
            least_weight: None,
            labels: Labels::default(),
            members: Vec::new(),
            counts: Default::default(),
            passes: 1,
            has_ended: false,
        }
    }

    /// Readies it for a problem. It goes on from `labels`, which it takes unless it fails.
    pub(crate) fn open(
        self,
        needs: Needs,
        least_weight: Option<f64>,
        labels: &mut Labels,
    ) -> Result<Self> {
        let wants = needs.weights == Weights::Required || needs.times || least_weight.is_some();
        if wants && !self.has_weights {
            return Err(Error::input("the rows have no weights; give each as `(u, v, weight)`"));
        }
        Ok(Self { needs, least_weight, labels: std::mem::take(labels), ..self })
    }

    fn blame(&self, error: Error) -> StreamError {
        StreamError::new(error.at(NAME, Some(Position::Record(self.counts[0].updates))))
    }

    /// Reads a row into `members`, and gives its copies and weight.
    fn next_row(&mut self) -> Result<Option<(i32, f64)>, StreamError> {
        self.members.clear();
        let Some(row) = self.rows.pull(&mut self.labels, &mut self.members) else {
            self.has_ended = true;
            return Ok(None);
        };
        self.counts[0].updates += 1;
        let (delta, weight) = row.map_err(|error| self.blame(error))?;
        if delta < 0 && !self.may_delete() {
            return Err(self.blame(Error::input("this algorithm takes insertions only")));
        }
        self.counts[0].deletions += u64::from(delta < 0);
        Ok(Some((delta, weight)))
    }

    /// Adds the next edge to `block`, unless there is none.
    fn next_edge(&mut self, block: &mut BlockBuf) -> Result<bool, StreamError> {
        let Some((delta, weight)) = self.next_row()? else { return Ok(false) };
        let &[u, v] = &self.members[..] else {
            let cause = format!("an edge has two ends, and this has {}", self.members.len());
            return Err(self.blame(Error::input(cause)));
        };
        let infinite = || self.blame(Error::input(format!("the weight {weight} is not finite")));
        let weight = Weight::new(weight).ok_or_else(infinite)?;
        self.counts[0].self_loops += u64::from(u == v);
        let is_weighted = self.is_weighted();
        let mut push = |update| match is_weighted {
            true => block.push_weighted(update, weight),
            false => block.push(update),
        };
        if self.least_weight.is_none_or(|least| weight.value() >= least) {
            push(Update::new(u, v, delta));
        } else if self.needs.every_row {
            push(Update::new(u, v, 0));
        } else {
            // A self-loop adds its vertex, and no edge.
            [u, v].into_iter().for_each(|end| push(Update::insert(end, end)));
        }
        Ok(true)
    }
}

impl Stream for Iterated<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        graph_stream::cancel::checkpoint();
        let (length, most) =
            if self.needs.is_live { (1, 1) } else { (BLOCK_UPDATES, ROUND_BLOCKS) };
        let mut round = Vec::new();
        while round.len() < max_blocks.min(most) {
            let mut block = BlockBuf::new();
            while block.as_block().len() < length && self.next_edge(&mut block)? {}
            if block.as_block().is_empty() {
                break;
            }
            round.push(block);
        }
        round.par_iter().enumerate().for_each(|(place, block)| visit(place, block.as_block()));
        Ok(round.len())
    }

    fn is_weighted(&self) -> bool {
        self.has_weights && (self.needs.weights != Weights::Unused || self.needs.times)
    }

    fn may_delete(&self) -> bool {
        self.may_delete && !self.needs.insertions_only
    }

    fn held_bytes(&self) -> usize {
        self.labels.bytes()
    }
}

impl Replay for Iterated<'_> {
    fn rewind(&mut self) -> Result<(), StreamError> {
        self.restart().map_err(StreamError::new)
    }

    fn can_rewind(&self) -> bool {
        self.is_replayable
    }
}

impl Labelled for Iterated<'_> {
    fn labels(&self) -> &Labels {
        &self.labels
    }

    fn take_labels(&mut self) -> Labels {
        std::mem::take(&mut self.labels)
    }

    fn ids(&self) -> Ids {
        self.ids
    }

    fn counts(&self) -> Counts {
        std::cmp::max_by_key(self.counts[0], self.counts[1], |counts| counts.updates)
    }

    fn passes(&self) -> u64 {
        self.passes
    }

    fn is_replayable(&self) -> bool {
        self.is_replayable
    }

    fn has_ended(&self) -> bool {
        self.has_ended
    }

    fn restart(&mut self) -> Result {
        if self.counts[0].updates > 0 {
            self.check_replayable()?;
            self.rows.restart();
            (self.passes, self.counts) = (self.passes + 1, [Counts::default(), self.counts()]);
        }
        Ok(())
    }

    fn inputs(&self) -> Vec<(String, String, Value)> {
        vec![(NAME.into(), "rows".into(), json!({ "file": NAME, "format": "rows" }))]
    }

    fn locate_negative(&mut self, edge: Edge) -> Option<(String, Option<Position>)> {
        self.restart().ok()?;
        let (mut copies, mut row) = (0, BlockBuf::new());
        while copies >= 0 {
            row.clear();
            self.next_edge(&mut row).ok().filter(|&is_read| is_read)?;
            let same = row.as_block().updates().iter().filter(|update| update.edge() == edge);
            copies += same.map(|update| i64::from(update.delta())).sum::<i64>();
        }
        Some((NAME.into(), Some(Position::Record(self.counts[0].updates))))
    }
}

impl Edges for Iterated<'_> {
    fn check_replayable(&self) -> Result {
        let cause = "this needs more than one pass, but these rows can be read only once";
        if self.is_replayable { Ok(()) } else { Err(Error::usage(cause)) }
    }
}

impl Sets for Iterated<'_> {
    fn read_sets(&mut self, visit: &mut VisitSet<'_>) -> Result<(), Fault> {
        while let Some((delta, _)) = self.next_row()? {
            graph_stream::cancel::checkpoint();
            self.members.sort_unstable();
            self.members.dedup();
            let line = self.counts[0].updates;
            visit(Set { members: &self.members, delta, line }).map_err(|fault| match fault {
                Fault::Unsupported(cause) => self.blame(Error::input(cause)).into(),
                other => other,
            })?;
        }
        Ok(())
    }
}
