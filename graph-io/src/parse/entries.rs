//! What a [`Document`](crate::document::Document) has found.

use graph_detect::layout::DocumentLayout;
use graph_detect::lex::field::Field;
use graph_detect::lex::numbers;
use graph_detect::lex::text::Repairs;
use graph_labels::reading::Key;
use graph_stream::Weight;

use super::{Note, Parser, Tally};
use crate::Error;
use crate::document::{Entry, next_entry};

impl Parser<'_> {
    pub(super) fn entries(
        &mut self,
        layout: &DocumentLayout,
        mut bytes: &[u8],
    ) -> Result<(), Error> {
        let repairs = Repairs::of_values(&self.context.options.content);
        let reads_weights = self.reads_weights();
        while let Some((line, entry)) = next_entry(&mut bytes) {
            self.line = line;
            let mut label = |bytes| {
                repairs.label(Field { bytes, quoted: true }, |guess| self.note(Note::Label(guess)))
            };
            match entry {
                Entry::Vertices(range) => self.out.report.declared = Some(range),
                Entry::Vertex(vertex) => {
                    let vertex = label(vertex)?;
                    self.declare(Key::of(vertex.as_bytes()), 0)?;
                }
                Entry::Edge([[], []], _) => self.tally(Tally::MissingEnd),
                Entry::Edge([[], only] | [only, []], _) => {
                    let only = label(only)?;
                    self.tally(Tally::MissingEnd);
                    self.lone(Key::of(only.as_bytes()), 0)?;
                }
                Entry::Edge([source, target], weight) => {
                    let ends = [label(source)?, label(target)?];
                    let weight = match !reads_weights || weight.is_empty() && !layout.needs_weights
                    {
                        true => Weight::ONE,
                        false => numbers::weight(weight, Some(false))?,
                    };
                    self.edge(ends.each_ref().map(|end| Key::of(end.as_bytes())), 1, Some(weight))?;
                }
            }
        }
        Ok(())
    }
}
