//! Components and a spanning forest in one pass.

use graph_sketch::{Config, CutView, Error, Guarantee, IncidenceSketch, Layers};

use super::peel::{canonical_forest, in_vertices, quick_forest};
use super::{Boruvka, Components, Forest};
use crate::wrapper::wrap_sketch;

/// Answers which vertices are connected, in a few kilobytes per vertex however many edges come
/// and go (Ahn, Guha and McGregor, theorem 3.1).
///
/// An answer is returned only when every forest edge has passed its fingerprint and every
/// component's cut sums to zero. Bad luck shows as [`Error::Undecodable`], not as a wrong answer.
///
/// ```
/// use algos_single_pass::{connectivity::ForestSketch, prelude::*};
///
/// let mut graph = ForestSketch::default();
/// graph.insert(1, 2);
/// graph.insert(2, 3);
/// graph.delete(1, 2);
/// assert_eq!(graph.components()?.count(), 2);
/// # Ok::<(), algos_single_pass::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ForestSketch {
    incidence: IncidenceSketch,
}

impl ForestSketch {
    /// An empty graph.
    pub fn new(config: Config) -> Self {
        let incidence = IncidenceSketch::new(Layers::Copies(1), config);
        Self { incidence: incidence.expect("one copy, at any failure probability, is allowed") }
    }

    /// An empty graph whose sketch has a chosen number of columns, whatever the failure
    /// probability in `config`.
    ///
    /// # Errors
    /// Unless `columns` is from 1 to 512.
    pub fn with_columns(columns: usize, config: Config) -> Result<Self, Error> {
        Ok(Self { incidence: IncidenceSketch::with_columns(Layers::Copies(1), columns, config)? })
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.incidence.columns()
    }

    /// About the most bytes that the sketch will take for `vertices` that never have more than
    /// `degree` neighbours each. Nothing is allocated to find out.
    pub fn bytes_needed(&self, vertices: u64, degree: u64) -> u64 {
        self.incidence.bytes_needed(vertices, degree)
    }

    /// The connected components. This is quicker than [`forest`](Self::forest).
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] when one is seen, and [`Error::Undecodable`].
    pub fn components(&self) -> Result<Components, Error> {
        let snapshot = self.incidence.snapshot();
        snapshot.check_counts()?;
        let (index, guarantee) = (snapshot.index(), snapshot.guarantee());
        let forest = quick_forest(&snapshot.view(0), guarantee)
            .map_err(|error| in_vertices(error, index))?;
        Ok(Components::new(snapshot.vertices(), index.clone(), forest.trees(), guarantee))
    }

    /// A spanning forest. It depends on the seed and the final graph alone, and not on the order
    /// of the updates or on how they were split between sketches.
    ///
    /// # Errors
    /// As [`components`](Self::components).
    pub fn forest(&self) -> Result<Forest, Error> {
        self.forest_by(canonical_forest)
    }

    /// Some spanning forest, which is quicker to find than the one that the seed determines.
    pub(super) fn any_forest(&self) -> Result<Forest, Error> {
        self.forest_by(quick_forest)
    }

    fn forest_by(
        &self,
        grow: fn(&CutView<'_>, Guarantee) -> Result<Boruvka, Error>,
    ) -> Result<Forest, Error> {
        let snapshot = self.incidence.snapshot();
        snapshot.check_counts()?;
        let (index, guarantee) = (snapshot.index(), snapshot.guarantee());
        let forest =
            grow(&snapshot.view(0), guarantee).map_err(|error| in_vertices(error, index))?;
        let edges = forest.edges().iter().map(|crossing| index.to_vertices(crossing.edge()));
        Ok(Forest::new(snapshot.vertices(), edges.collect(), guarantee))
    }
}

impl Default for ForestSketch {
    fn default() -> Self {
        Self::new(Config::new())
    }
}

wrap_sketch!(ForestSketch, incidence: IncidenceSketch, "forest", |incidence| {
    incidence.layers() == Layers::Copies(1)
});
