//! METIS adjacency lists: line `i` holds the neighbours of vertex `i`, and may be empty.

use graph_detect::layout::MetisLayout;
use graph_detect::lex::lines::Lines;
use graph_detect::lex::numbers;
use graph_stream::Edge;
use sketch_core::mix::finalise;

use super::{Parser, whole_number};
use crate::Error;

pub(crate) fn count_vertices(text: &[u8]) -> u64 {
    Lines::new(text).filter(|line| !line.starts_with(b'%')).count() as u64
}

/// Scrambles, so that unmatched entries do not cancel by chance.
fn fingerprint(edge: Edge, weight_bits: u64) -> u64 {
    finalise(finalise(edge.key()) ^ weight_bits)
}

impl Parser<'_> {
    /// Yields each edge once, from the line of its lesser end.
    pub(super) fn metis(
        &mut self,
        layout: &MetisLayout,
        text: &[u8],
        before: u64,
    ) -> Result<(), Error> {
        let [ids, _] = self.context.plan.ids.expect("a METIS file declares its vertices");
        for line in Lines::new(text) {
            (self.line, self.out.report.lines) = (line.number, line.number);
            if line.starts_with(b'%') {
                continue;
            }
            self.out.report.entries += 1;
            if line.is_blank() {
                continue;
            }
            let vertex = self.numbered(ids, before + self.out.report.entries)?;
            let mut words = line.words();
            for _ in 0..layout.vertex_fields {
                let field = words.next().and_then(numbers::plain);
                field.ok_or_else(|| Error::malformed("a vertex's size or weight is missing"))?;
            }
            while let Some(word) = words.next() {
                let neighbour = self.numbered(ids, whole_number(word)?)?;
                let mut weight = None;
                if layout.edge_weights {
                    let missing = || Error::malformed("the last neighbour has no weight");
                    let text = words.next().ok_or_else(missing)?;
                    weight = self
                        .reads_weights()
                        .then(|| numbers::weight(text, Some(false)))
                        .transpose()?;
                }
                let bits = weight.map_or(0, |weight| weight.value().to_bits());
                let side = u64::from(vertex < neighbour).wrapping_sub((neighbour < vertex).into());
                let term = side.wrapping_mul(fingerprint(Edge::new(vertex, neighbour), bits));
                self.out.report.imbalance = self.out.report.imbalance.wrapping_add(term);
                if vertex <= neighbour {
                    self.push([vertex, neighbour], 1, weight)?;
                }
            }
        }
        Ok(())
    }
}
