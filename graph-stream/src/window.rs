//! Letting rows expire as time passes.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};
use std::time::Duration;

use crate::{BLOCK_UPDATES, Block, Edge, Stream, StreamError, StreamExt};
use crate::{BlockBuf, Update, VertexSet, Visit, Weight};

/// Turns rows with times into the updates of a graph of the recent rows.
///
/// A row counts while the greatest time seen, less its own, is under the window's length. Times are
/// seconds, compared to the microsecond, and may step back. A deletion cancels the oldest insertion
/// of its edge that still counts, and does nothing if there is none. Every row names its vertices.
///
/// It stores each insertion that counts, so its memory follows those and not the vertices.
///
/// ```
/// use std::time::Duration;
/// use graph_stream::{Update, Weight, Window};
///
/// let (mut window, mut updates) = (Window::new(Duration::from_secs(60)), Vec::new());
/// window.push(Update::insert(1, 2), Weight::from(100), &mut updates);
/// window.push(Update::insert(2, 3), Weight::from(160), &mut updates);
/// assert_eq!(updates, [Update::insert(1, 2), Update::delete(1, 2), Update::insert(2, 3)]);
/// ```
#[derive(Clone, Debug)]
pub struct Window {
    length: Duration,
    latest: Option<Weight>,
    /// The insertions that came in order of time.
    timely: VecDeque<(Weight, Update)>,
    /// The others, by time and then by arrival, with their ends and copies.
    late: BinaryHeap<Reverse<LateRow>>,
    late_arrivals: u64,
    /// From the first deletion on, the copies that are not cancelled.
    uncancelled: Option<BTreeMap<(Edge, Weight), i32>>,
}

type LateRow = (Weight, u64, (u32, u32), i32);

impl Window {
    /// A window that has seen nothing.
    pub fn new(length: Duration) -> Self {
        let (timely, late) = Default::default();
        Self { length, latest: None, timely, late, late_arrivals: 0, uncancelled: None }
    }

    /// How long a row counts.
    pub fn length(&self) -> Duration {
        self.length
    }

    /// The greatest time seen.
    pub fn latest(&self) -> Option<Weight> {
        self.latest
    }

    /// The bytes that the rows take.
    pub fn bytes(&self) -> usize {
        self.timely.capacity() * size_of::<(Weight, Update)>()
            + self.late.capacity() * size_of::<LateRow>()
            + self.uncancelled.as_ref().map_or(0, |copies| 36 * copies.len())
    }

    /// Takes a row, and appends to `updates` the deletions of what expires, oldest first, and then
    /// the row's own effect.
    #[inline]
    pub fn push(&mut self, row: Update, time: Weight, updates: &mut Vec<Update>) {
        self.advance(time, updates);
        let (u, v) = row.ends();
        let copies = match row.delta() {
            _ if u == v || self.has_expired(time) => 0,
            copies @ 1.. => {
                self.keep(row, time);
                copies
            }
            0 => 0,
            copies => -self.cancel(row.edge(), copies.saturating_neg()),
        };
        match copies {
            0 => updates.extend([u, v].map(|end| Update::insert(end, end))),
            _ => updates.push(Update::new(u, v, copies)),
        }
    }

    /// Lets it be `time`, if that is later, and appends the deletions of what expires.
    #[inline]
    pub fn advance(&mut self, time: Weight, updates: &mut Vec<Update>) {
        if self.latest >= Some(time) {
            return;
        }
        self.latest = Some(time);
        while self.oldest().is_some_and(|oldest| self.has_expired(oldest)) {
            updates.extend(self.take_oldest().map(|(_, row)| row.inverse()));
        }
    }

    /// The insertions that count, oldest first. A new window that is given these, and then advanced
    /// to the [`latest`](Self::latest) time, goes on as this one would.
    pub fn rows(&self) -> Vec<(Update, Weight)> {
        let (mut rest, mut rows) = (self.clone(), Vec::new());
        while rest.oldest().is_some() {
            rows.extend(rest.take_oldest().map(|(time, row)| (row, time)));
        }
        rows
    }

    /// The updates that follow from `rows`, whose weights are their times.
    pub fn over<'a>(&'a mut self, rows: &'a mut dyn Stream) -> impl Stream + 'a {
        Windowed { window: self, rows, updates: Vec::new(), given: 0 }
    }

    #[inline]
    fn has_expired(&self, time: Weight) -> bool {
        let age = self.latest.map_or(0.0, |latest| latest.value() - time.value());
        age >= self.length.as_secs_f64() - 0.5e-6 && age > 0.0
    }

    #[inline]
    fn oldest(&self) -> Option<Weight> {
        let times = [self.timely.front().map(|row| row.0), self.late.peek().map(|row| row.0.0)];
        times.into_iter().flatten().min()
    }

    #[inline]
    fn keep(&mut self, row: Update, time: Weight) {
        if self.timely.back().is_none_or(|last| last.0 <= time) {
            self.timely.push_back((time, row));
        } else {
            self.late_arrivals += 1;
            self.late.push(Reverse((time, self.late_arrivals, row.ends(), row.delta())));
        }
        self.uncancelled.iter_mut().for_each(|copies| count(copies, row, time));
    }

    /// Removes the oldest row, and returns what is left of it.
    #[inline]
    fn take_oldest(&mut self) -> Option<(Weight, Update)> {
        let oldest = self.oldest()?;
        let (time, row) = self.timely.pop_front_if(|row| row.0 == oldest).or_else(|| {
            self.late
                .pop()
                .map(|Reverse((time, _, (u, v), copies))| (time, Update::new(u, v, copies)))
        })?;
        let Some(uncancelled) = &mut self.uncancelled else { return Some((time, row)) };
        let copies = take(uncancelled, (row.edge(), time), row.delta());
        (copies > 0).then(|| (time, Update::new(row.ends().0, row.ends().1, copies)))
    }

    /// Cancels up to `most` copies of `edge`, and returns how many.
    fn cancel(&mut self, edge: Edge, most: i32) -> i32 {
        if self.uncancelled.is_none() {
            let mut copies = BTreeMap::new();
            self.rows().into_iter().for_each(|(row, time)| count(&mut copies, row, time));
            self.uncancelled = Some(copies);
        }
        let (uncancelled, mut left) = (self.uncancelled.get_or_insert_default(), most);
        let dawn = Weight::new(f64::MIN).expect("it is finite");
        while left > 0
            && let Some((&key, _)) = uncancelled.range((edge, dawn)..).next()
            && key.0 == edge
        {
            left -= take(uncancelled, key, left);
        }
        most - left
    }
}

fn count(copies: &mut BTreeMap<(Edge, Weight), i32>, row: Update, time: Weight) {
    let known = copies.entry((row.edge(), time)).or_default();
    *known = known.saturating_add(row.delta());
}

/// Takes up to `most` of the copies under `key`, and returns how many.
fn take(copies: &mut BTreeMap<(Edge, Weight), i32>, key: (Edge, Weight), most: i32) -> i32 {
    let known = copies.remove(&key).unwrap_or(0);
    copies.extend((known > most).then(|| (key, known - most)));
    known.min(most)
}

struct Windowed<'a> {
    window: &'a mut Window,
    rows: &'a mut dyn Stream,
    updates: Vec<Update>,
    given: usize,
}

impl Stream for Windowed<'_> {
    fn read(&mut self, max_blocks: usize, visit: &Visit<'_>) -> Result<usize, StreamError> {
        while self.given == self.updates.len() && max_blocks > 0 {
            (self.given, _) = (0, self.updates.clear());
            let round = self.rows.map_round(8, |block| BlockBuf::from(block))?;
            if round.is_empty() {
                break;
            }
            for (row, time) in round.iter().flat_map(|block| block.as_block().iter()) {
                self.window.push(row, time, &mut self.updates);
            }
        }
        let blocks = self.updates[self.given..].chunks(BLOCK_UPDATES).take(max_blocks);
        let count = blocks.len();
        for (place, block) in blocks.enumerate() {
            visit(place, Block::new(block));
            self.given += block.len();
        }
        Ok(count)
    }

    fn declared_vertices(&self) -> VertexSet {
        self.rows.declared_vertices()
    }

    fn held_bytes(&self) -> usize {
        self.rows.held_bytes() + self.window.bytes()
    }
}
