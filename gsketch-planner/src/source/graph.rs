//! What a problem is asked about.

use std::marker::PhantomData;

use super::id::Id;
use super::iterated::Iterated;
use super::row::Row;
use crate::error::Result;
#[cfg(feature = "files")]
use crate::files::reader::File;
use crate::saved::Saved;

/// What a problem can be asked about: a [`Graph`], or [`Row`]s whose iterator can be cloned.
///
/// The iterator is cloned for each pass, so lend a large `Vec` and do not give it.
pub trait Source<'a> {
    /// The type in which answers give the labels.
    type Label: Id<Owned = Self::Label>;

    /// It as a graph.
    fn into_graph(self) -> Graph<'a, Self::Label>;
}

/// A stream of rows with labels of the type `L`. Nothing is read until a problem is solved.
///
/// ```
/// use gsketch_planner::{Graph, components};
///
/// let (sender, received) = std::sync::mpsc::channel();
/// [(1u64 << 40, 2), (3, 4)].into_iter().for_each(|edge| sender.send(edge).unwrap());
/// drop(sender);
/// assert_eq!(components(Graph::once(received))?.count(), 2);
/// # Ok::<(), gsketch_planner::Error>(())
/// ```
pub struct Graph<'a, L = String> {
    pub(crate) parts: Parts<'a>,
    label: PhantomData<fn() -> L>,
}

#[derive(Default)]
pub(crate) struct Parts<'a> {
    pub(crate) rows: Option<Iterated<'a>>,
    pub(crate) saved: Vec<Saved>,
    #[cfg(feature = "files")]
    pub(crate) files: Vec<File>,
}

impl<'a, L> Graph<'a, L> {
    fn of_rows(rows: Iterated<'a>) -> Self {
        Self { parts: Parts { rows: Some(rows), ..Parts::default() }, label: PhantomData }
    }

    /// Rows that can be read only once, as from a channel.
    pub fn once<R: Row<Id: Id<Owned = L>>>(
        rows: impl IntoIterator<Item = R, IntoIter: Send + 'a>,
    ) -> Self {
        let mut rows = Some(rows.into_iter());
        Self::of_rows(Iterated::new(move || rows.take(), false))
    }

    /// The rows that `start` gives, which must be the same for each pass.
    pub fn replaying<R: Row<Id: Id<Owned = L>>, I: IntoIterator<Item = R, IntoIter: Send + 'a>>(
        mut start: impl FnMut() -> I + Send + 'a,
    ) -> Self {
        Self::of_rows(Iterated::new(move || Some(start().into_iter()), true))
    }
}

impl Graph<'static> {
    /// A graph that is to be made of files and sketches, which count as one stream.
    pub fn empty() -> Self {
        Self { parts: Parts::default(), label: PhantomData }
    }

    /// Graph files, folders of them or saved sketches. `-` is standard input.
    #[cfg(feature = "files")]
    pub fn files(paths: impl IntoIterator<Item = impl Into<std::path::PathBuf>>) -> Self {
        paths.into_iter().fold(Self::empty(), Self::with_file)
    }

    /// Adds a file, as [`files`](Self::files) takes them.
    #[cfg(feature = "files")]
    #[must_use]
    pub fn with_file(mut self, path: impl Into<std::path::PathBuf>) -> Self {
        self.parts.files.push(File::Named(path.into()));
        self
    }

    /// Adds a pipe, or a table such as those that `graph_arrow::from_batches` makes.
    #[cfg(feature = "files")]
    #[must_use]
    pub fn with_input(mut self, input: graph_io::Input) -> Self {
        self.parts.files.push(File::Open(input));
        self
    }

    /// Adds the `state` of a [`Sketch`](crate::Sketch) or a [`Live`](crate::Live).
    ///
    /// # Errors
    /// When it is damaged.
    pub fn with_state(mut self, state: &[u8]) -> Result<Self> {
        self.parts.saved.push(Saved::from_state(state)?);
        Ok(self)
    }
}

impl<'a, L: Id<Owned = L>> Source<'a> for Graph<'a, L> {
    type Label = L;

    fn into_graph(self) -> Self {
        self
    }
}

impl<'a, R: Row, I: IntoIterator<Item = R, IntoIter: Clone + Send + 'a>> Source<'a> for I {
    type Label = <R::Id as Id>::Owned;

    fn into_graph(self) -> Graph<'a, Self::Label> {
        let rows = self.into_iter();
        Graph::replaying(move || rows.clone())
    }
}

impl<L> std::fmt::Debug for Graph<'_, L> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Graph").finish_non_exhaustive()
    }
}
