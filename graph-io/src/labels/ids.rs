//! The vertex ids of the stored labels.

use graph_stream::Vertex;

/// The id of each stored label, by its number. They ascend, and skip only where an integer label
/// came first, so there is nearly always one run.
#[derive(Clone, Debug, Default)]
pub(super) struct Ids {
    /// The number and the id that each run starts with.
    runs: Vec<(u32, Vertex)>,
    len: usize,
}

impl Ids {
    #[inline]
    pub(super) fn get(&self, number: usize) -> Vertex {
        let number = number as u32;
        let (first, id) = match self.runs[..] {
            [only] => only,
            ref runs => runs[runs.partition_point(|run| run.0 <= number) - 1],
        };
        id + (number - first)
    }

    /// The number of the label that has `id`, if one has.
    #[inline]
    pub(super) fn number_of(&self, id: Vertex) -> Option<usize> {
        let run = self.runs.partition_point(|run| run.1 <= id).checked_sub(1)?;
        let number = self.runs[run].0 as usize + (id - self.runs[run].1) as usize;
        (number < self.runs.get(run + 1).map_or(self.len, |next| next.0 as usize)).then_some(number)
    }

    #[inline]
    pub(super) fn last(&self) -> Option<Vertex> {
        self.runs.last().map(|&(first, id)| id + (self.len as u32 - 1 - first))
    }

    /// Adds an id above all the others.
    #[inline]
    pub(super) fn push(&mut self, id: Vertex) {
        if self.last().is_none_or(|last| last + 1 != id) {
            self.runs.push((self.len as u32, id));
        }
        self.len += 1;
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Vertex> + '_ {
        (0..self.len).map(|number| self.get(number))
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.runs[..])
    }
}
