//! A merge or a split of components.

use algos_single_pass::connectivity::{Change, Event};
use graph_stream::Vertex;

/// What one update changed: a line of `watch`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The update's number, from 1.
    pub update: u64,
    /// Whether it joined two components, rather than parting one.
    pub is_merge: bool,
    /// The id and size of the source's component and of the target's, while they are apart.
    pub parts: [(u64, u64); 2],
    /// The id that they have together.
    pub component: u64,
    /// The number of components after it.
    pub components: u64,
    #[cfg_attr(not(feature = "files"), allow(dead_code))]
    ends: (Vertex, Vertex),
}

impl Step {
    pub(crate) fn new(update: u64, change: &Change, components: u64) -> Self {
        Self {
            update,
            is_merge: change.event() == Event::Merge,
            parts: change.parts().map(|part| (part.id(), part.size())),
            component: change.whole().id(),
            components,
            ends: change.ends(),
        }
    }
}

#[cfg(feature = "files")]
impl Step {
    pub(crate) const COLUMNS: [&str; 10] = [
        "update",
        "event",
        "source",
        "target",
        "source_component",
        "source_size",
        "target_component",
        "target_size",
        "component",
        "components",
    ];

    pub(crate) fn cells<'a>(&self, labels: &'a graph_io::Labels) -> [graph_io::Cell<'a>; 10] {
        let [source, target] = self.parts;
        [
            self.update.into(),
            if self.is_merge { "merge" } else { "split" }.into(),
            labels.cell(self.ends.0),
            labels.cell(self.ends.1),
            source.0.into(),
            source.1.into(),
            target.0.into(),
            target.1.into(),
            self.component.into(),
            self.components.into(),
        ]
    }
}
