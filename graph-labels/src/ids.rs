//! The vertex ids of the stored labels.

use graph_stream::Vertex;

/// Text labels get the ids from here up that no integer has taken. As IPv4 addresses these are
/// reserved, so integers seldom come this high.
pub(crate) const FIRST_TEXT_ID: Vertex = 0xF000_0000;

/// Added to the number of a right vertex to make its id.
pub const RIGHT_SIDE: Vertex = 1 << 31;

/// The id of each stored label, by its number. They ascend, and skip only where an integer label
/// came first, so there is nearly always one run.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ids {
    /// The number and the id that each run starts with.
    runs: Vec<(u32, Vertex)>,
    len: usize,
}

impl Ids {
    #[inline]
    pub(crate) fn get(&self, number: usize) -> Vertex {
        let number = number as u32;
        let (first, id) = match self.runs[..] {
            [only] => only,
            ref runs => runs[runs.partition_point(|run| run.0 <= number) - 1],
        };
        id + (number - first)
    }

    /// The number of the label that has `id`, if one has.
    #[inline]
    pub(crate) fn number_of(&self, id: Vertex) -> Option<usize> {
        let run = self.runs.partition_point(|run| run.1 <= id).checked_sub(1)?;
        let number = self.runs[run].0 as usize + (id - self.runs[run].1) as usize;
        (number < self.runs.get(run + 1).map_or(self.len, |next| next.0 as usize)).then_some(number)
    }

    #[inline]
    pub(crate) fn last(&self) -> Option<Vertex> {
        self.runs.last().map(|&(first, id)| id + (self.len as u32 - 1 - first))
    }

    /// Adds an id above all the others.
    #[inline]
    pub(crate) fn push(&mut self, id: Vertex) {
        if self.last().is_none_or(|last| last + 1 != id) {
            self.runs.push((self.len as u32, id));
        }
        self.len += 1;
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = Vertex> + '_ {
        (0..self.len).map(|number| self.get(number))
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.runs[..])
    }
}
