//! The full result of a problem, as rows of vertices and values.

use algos_single_pass::connectivity::Components;
use graph_labels::Cell;
use graph_stream::{Edge, Vertex, WeightedEdge};

pub(crate) type Iter<'a, T> = Box<dyn Iterator<Item = T> + Send + 'a>;

/// Up to two vertices, and a value if the columns have room for one.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) ends: [Vertex; 2],
    pub(crate) value: Cell<'static>,
}

impl Entry {
    pub(crate) fn of(u: Vertex, v: Vertex, value: impl Into<Cell<'static>>) -> Self {
        Self { ends: [u, v], value: value.into() }
    }
}

/// An algorithm's answer that lists its entries when asked, since they may be billions.
pub(crate) trait Listing: Send + Sync {
    fn entries(&self) -> Iter<'_, Entry>;
}

impl<A: Send + Sync, F: Fn(&A) -> Iter<'_, Entry> + Send + Sync> Listing for (A, F) {
    fn entries(&self) -> Iter<'_, Entry> {
        self.1(&self.0)
    }
}

#[cfg_attr(not(feature = "files"), allow(dead_code))]
pub(crate) enum Shape {
    /// There is no result, for this reason.
    Missing(&'static str),
    /// Entries, of whose ends so many count.
    Listed(usize, Box<dyn Listing>),
    /// Each vertex, with the least label of its component in each of these.
    Components(Vec<Components>),
    /// Rows without a vertex.
    Figures(Vec<Vec<Cell<'static>>>),
}

#[cfg_attr(not(feature = "files"), allow(dead_code))]
pub(crate) struct Rows {
    pub(crate) columns: Vec<String>,
    pub(crate) shape: Shape,
    /// Whether there may be a row for each vertex, even one that is only declared.
    pub(crate) is_per_vertex: bool,
    /// Whether a two-sided graph's rows end in their vertex's `side` and `id`.
    pub(crate) has_sides: bool,
}

impl Rows {
    fn new(columns: &str, shape: Shape) -> Self {
        let columns = columns.split(',').map(String::from).collect();
        Self { columns, shape, is_per_vertex: false, has_sides: false }
    }

    pub(crate) fn missing(because: &'static str) -> Self {
        Self::new("", Shape::Missing(because))
    }

    pub(crate) fn figures(columns: &str, rows: Vec<Vec<Cell<'static>>>) -> Self {
        Self::new(columns, Shape::Figures(rows))
    }

    /// What `list` makes of `answer`, under `columns` between commas of which the first `ends` hold vertices.
    pub(crate) fn listed<A: Send + Sync + 'static>(
        (columns, ends): (&str, usize),
        answer: A,
        list: impl Fn(&A) -> Iter<'_, Entry> + Send + Sync + 'static,
    ) -> Self {
        Self::new(columns, Shape::Listed(ends, Box::new((answer, list))))
    }

    pub(crate) fn vertices<A: Send + Sync + 'static>(answer: A, of: fn(&A) -> &[Vertex]) -> Self {
        Self::listed(("vertex", 1), answer, move |answer| {
            Box::new(of(answer).iter().map(|&vertex| Entry::of(vertex, vertex, 0)))
        })
    }

    pub(crate) fn edges<A: Send + Sync + 'static>(answer: A, of: fn(&A) -> &[Edge]) -> Self {
        Self::listed(("source,target", 2), answer, move |answer| {
            Box::new(of(answer).iter().map(|edge| Entry::of(edge.low(), edge.high(), 0)))
        })
    }

    pub(crate) fn weighted<A: Send + Sync + 'static>(
        answer: A,
        of: fn(&A) -> &[WeightedEdge],
    ) -> Self {
        let entry = |it: &WeightedEdge| Entry::of(it.edge().low(), it.edge().high(), it.weight());
        Self::listed(("source,target,weight", 2), answer, move |answer| {
            Box::new(of(answer).iter().map(entry))
        })
    }

    /// Each vertex with a number, in the `column`.
    pub(crate) fn numbers<A: Send + Sync + 'static>(
        column: &str,
        answer: A,
        of: fn(&A) -> Iter<'_, (Vertex, u64)>,
    ) -> Self {
        let rows = Self::listed((&format!("vertex,{column}"), 1), answer, move |answer| {
            Box::new(of(answer).map(|(vertex, number)| Entry::of(vertex, vertex, number)))
        });
        rows.per_vertex()
    }

    /// Each vertex with its component in each of `found`, under these `columns`.
    pub(crate) fn components(columns: &str, found: Vec<Components>) -> Self {
        Self::new(&format!("vertex,{columns}"), Shape::Components(found)).per_vertex().with_sides()
    }

    pub(crate) fn per_vertex(self) -> Self {
        Self { is_per_vertex: true, ..self }
    }

    pub(crate) fn with_sides(self) -> Self {
        Self { has_sides: true, ..self }
    }
}
