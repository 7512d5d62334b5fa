//! What needs attention, and when.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use graph_stream::cancel::checkpoint_at;

use crate::bytes::{array, grown};

/// One appointment for each of some items. An appointment may be early, but is never late.
pub(super) struct Agenda {
    now: i64,
    due: Vec<i64>,
    /// Due now, in order of arrival: breadth first among ties keeps trees small.
    urgent: VecDeque<u32>,
    /// May hold appointments that have since been brought forward.
    later: BinaryHeap<Reverse<(i64, u32)>>,
}

impl Agenda {
    pub(super) const NEVER: i64 = i64::MAX;

    pub(super) fn new(items: usize) -> Self {
        let later = BinaryHeap::with_capacity(Self::most_later(items));
        Self { now: 0, due: vec![Self::NEVER; items], urgent: VecDeque::new(), later }
    }

    /// Stale appointments are cleared at two for each item, and a visit makes about one more.
    const fn most_later(items: usize) -> usize {
        3 * items
    }

    pub(super) const fn bytes_for(items: usize) -> usize {
        array::<i64>(items) + grown::<u32>(items) + array::<(i64, u32)>(Self::most_later(items))
    }

    /// Makes sure that `item` comes up no later than `time`.
    #[inline]
    pub(super) fn wake(&mut self, item: u32, time: i64) {
        if time < self.due[item as usize] {
            self.due[item as usize] = time;
            if time == self.now {
                self.urgent.push_back(item);
            } else {
                self.later.push(Reverse((time, item)));
            }
        }
    }

    /// Takes the earliest appointment.
    pub(super) fn next(&mut self) -> Option<(i64, u32)> {
        if self.later.len() > 2 * self.due.len() {
            let appointments = self.due.iter().copied().zip(0..);
            let ahead = appointments.filter(|&(time, _)| self.now < time && time < Self::NEVER);
            self.later.clear();
            self.later.extend(ahead.map(Reverse));
        }
        loop {
            while let Some(item) = self.urgent.pop_front() {
                if self.due[item as usize] == self.now {
                    self.due[item as usize] = Self::NEVER;
                    return Some((self.now, item));
                }
            }
            self.now = self.later.peek()?.0.0;
            while let Some(&Reverse((_, item))) =
                self.later.peek().filter(|top| top.0.0 == self.now)
            {
                checkpoint_at(self.later.len());
                self.later.pop();
                self.urgent.push_back(item);
            }
        }
    }
}
