//! The one type in which every problem is answered.

use std::marker::PhantomData;
use std::sync::OnceLock;

use algos_adaptive::connectivity::Method;
use graph_labels::{Cell, Labels};
use graph_stream::Vertex;
use gsketch_traits::Guarantee;
use serde_json::Value;

use crate::ids::Ids;
use crate::rows::{Entry, Iter, Rows, Shape};
use crate::source::id::Id;
use crate::summary::Summary;

/// The answer to the problem `P`, in labels of the type `L`.
///
/// Each problem adds its own figures and rows to the methods that all answers have.
pub struct Answer<P = (), L = String> {
    pub(crate) found: Found,
    marker: PhantomData<fn() -> (P, L)>,
}

type Naming = Box<dyn Fn(Vertex) -> Vertex + Send + Sync>;

/// An answer, whatever its problem and the type of its labels.
pub(crate) struct Found {
    pub(crate) summary: Summary,
    pub(crate) rows: Rows,
    pub(crate) labels: Labels,
    #[cfg_attr(not(feature = "arrow"), allow(dead_code))]
    pub(crate) ids: Ids,
    pub(crate) method: Method,
    pub(crate) guarantee: Guarantee,
    pub(crate) warnings: Vec<String>,
    /// From the least id of a component to its member with the least label.
    pub(crate) naming: OnceLock<Naming>,
}

impl<P, L> Answer<P, L> {
    pub(crate) fn new(found: Found) -> Self {
        Self { found, marker: PhantomData }
    }

    /// The method that gave it.
    pub fn method(&self) -> Method {
        self.found.method
    }

    /// What stands behind its figures.
    pub fn guarantee(&self) -> Guarantee {
        self.found.guarantee
    }

    /// The number of vertices of the graph.
    pub fn vertex_count(&self) -> u64 {
        self.figure("vertices")
    }

    /// How often the rows were read, retries included.
    pub fn passes(&self) -> u64 {
        self.figure("passes")
    }

    /// The size of the sketch, or the most that was held between passes.
    pub fn sketch_bytes(&self) -> u64 {
        self.figure("sketch_bytes")
    }

    /// What looked odd.
    pub fn warnings(&self) -> &[String] {
        &self.found.warnings
    }

    /// All its figures, as the command prints them.
    pub fn summary(&self) -> &Summary {
        &self.found.summary
    }

    pub(crate) fn figure<T: Figure>(&self, key: &str) -> T {
        T::of(self.summary().get(key).unwrap_or(&Value::Null)).expect("the plan gives this figure")
    }

    /// The entries of the rows, if those have `ends` vertices each.
    fn entries(&self, ends: usize) -> Iter<'_, Entry> {
        match &self.found.rows.shape {
            Shape::Listed(its, list) if *its == ends => list.entries(),
            Shape::Components(found) if ends == 2 => {
                Box::new(found[0].iter().map(|(vertex, id)| Entry::of(vertex, self.name_of(id), 0)))
            }
            _ => Box::new(std::iter::empty()),
        }
    }

    pub(crate) fn name_of(&self, component: Vertex) -> Vertex {
        let Shape::Components(found) = &self.found.rows.shape else { return component };
        let naming = || -> Naming {
            let names = self.found.labels.least_members(found[0].iter());
            let renamed = found[0].iter().filter(|&(vertex, id)| vertex == id && names(id) != id);
            let renamed = Vec::from_iter(renamed.map(|(id, _)| (id, names(id))));
            Box::new(move |id| {
                renamed.binary_search_by_key(&id, |it| it.0).map_or(id, |at| renamed[at].1)
            })
        };
        self.found.naming.get_or_init(naming)(component)
    }

    /// The first value of each row without a vertex, less one.
    pub(crate) fn places(&self) -> impl Iterator<Item = u64> {
        let rows = if let Shape::Figures(rows) = &self.found.rows.shape { &rows[..] } else { &[] };
        rows.iter().map(|row| number(row[0]) as u64 - 1)
    }
}

impl<P, L: Id<Owned = L>> Answer<P, L> {
    pub(crate) fn label(&self, vertex: Vertex) -> L {
        L::restored(vertex, &self.found.labels)
    }

    pub(crate) fn vertex_rows(&self) -> impl Iterator<Item = L> {
        self.entries(1).map(|entry| self.label(entry.ends[0]))
    }

    pub(crate) fn number_rows(&self) -> impl Iterator<Item = (L, u64)> {
        self.entries(1).map(|entry| (self.label(entry.ends[0]), number(entry.value) as u64))
    }

    pub(crate) fn pair_rows(&self) -> impl Iterator<Item = (L, L)> {
        self.weighted_rows().map(|(u, v, _)| (u, v))
    }

    pub(crate) fn weighted_rows(&self) -> impl Iterator<Item = (L, L, f64)> {
        let row = |Entry { ends: [u, v], value }| (self.label(u), self.label(v), number(value));
        self.entries(2).map(row)
    }
}

#[cfg(feature = "arrow")]
impl<P, L> Answer<P, L> {
    /// The rows that `output` would hold, in at least one batch. There are none if the problem
    /// has no such result, as when no cover is within `k`.
    ///
    /// # Errors
    /// When they would list tens of millions of vertices that the input only declares.
    pub fn into_batches(self) -> crate::error::Result<Option<Vec<graph_arrow::RecordBatch>>> {
        let (vertices, updates) = (self.vertex_count(), self.figure("updates"));
        let Found { rows, labels, ids, .. } = self.found;
        if rows.is_per_vertex {
            crate::files::sink::check_unnamed(vertices, updates)?;
        }
        let (header, id_type) = (rows.header(), ids.fitting(&labels));
        let are_texts = id_type == graph_labels::IdType::Text && labels.are_all_texts(vertices);
        match (&rows.shape, &header[..]) {
            (Shape::Missing(_), _) => Ok(None),
            // The labels' own bytes can be the first column.
            (Shape::Components(found), &[first, second]) if are_texts => {
                let name = labels.least_members(found[0].iter());
                let assigned = |vertex| found[0].component_of(vertex).map_or(vertex, &name);
                let texts = labels.into_texts().expect("they are all texts");
                Ok(Some(graph_arrow::assignment(texts, [first, second], assigned)?))
            }
            _ => {
                let mut writer = graph_arrow::Writer::in_memory(&header, id_type)?;
                rows.write(&labels, &mut writer)?;
                Ok(Some(writer.finish()?))
            }
        }
    }
}

impl<P, L> std::fmt::Debug for Answer<P, L> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Answer {}", self.summary().to_json())
    }
}

fn number(cell: Cell<'_>) -> f64 {
    match cell {
        Cell::Integer(integer) => integer as f64,
        Cell::Number(number) => number,
        _ => f64::NAN,
    }
}

/// The type of a value of a summary.
pub(crate) trait Figure: Sized {
    fn of(value: &Value) -> Option<Self>;
}

impl Figure for u64 {
    fn of(value: &Value) -> Option<Self> {
        value.as_u64()
    }
}

impl Figure for f64 {
    fn of(value: &Value) -> Option<Self> {
        value.as_f64()
    }
}

impl Figure for bool {
    fn of(value: &Value) -> Option<Self> {
        value.as_bool()
    }
}

impl<T: Figure> Figure for Option<T> {
    fn of(value: &Value) -> Option<Self> {
        Some(T::of(value))
    }
}
