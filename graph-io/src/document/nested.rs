//! One list of all the edges, as JSON or Python prints it: `[[1, 2], [2, 3, 0.5]]`.

use std::io::BufRead;

use graph_detect::lex::frame::{enclosed, outer_items, unquoted};
use graph_detect::lex::numbers::{attribute_weight, plain};
use graph_labels::reading::excerpt;

use super::entries::cut_short;
use super::{Document, Entries, Entry, Source};
use crate::Error;

pub(super) struct Nested {
    source: Source,
    is_open: bool,
}

impl Nested {
    pub(super) fn new(source: Source) -> Self {
        Self { source, is_open: false }
    }

    /// The text from the bracket that is next to the one that closes it.
    fn group(&mut self) -> Result<Vec<u8>, Error> {
        let (mut depth, mut quote, mut is_escaped, mut is_closed) = (0usize, None, false, false);
        let group = self.source.take_while(|byte| {
            let goes_on = !is_closed;
            match (quote, byte) {
                _ if is_closed => {}
                (Some(open), _) => quote = quote.filter(|_| byte != open || is_escaped),
                (None, b'"' | b'\'') => quote = Some(byte),
                (None, b'(' | b'[') => depth += 1,
                (None, b')' | b']') => (depth, is_closed) = (depth - 1, depth == 1),
                _ => {}
            }
            is_escaped = byte == b'\\' && !is_escaped;
            goes_on
        })?;
        if is_closed { Ok(group) } else { Err(cut_short()) }
    }
}

/// A label without its quotes and JSON's escapes; empty for a null.
fn label(item: &[u8]) -> Vec<u8> {
    match item {
        b"null" | b"None" | b"NaN" | b"nan" => Vec::new(),
        _ => serde_json::from_slice::<String>(item)
            .map_or_else(|_| unquoted(item).bytes.to_vec(), Vec::from),
    }
}

impl Document for Nested {
    fn advance(&mut self, out: &mut Entries<'_>) -> Result<bool, Error> {
        match (self.is_open, self.source.skip(|byte| byte.is_ascii_whitespace() || byte == b',')?) {
            (false, None) => return Ok(false),
            (true, None) => return Err(cut_short()),
            (false, Some(b'[')) | (true, Some(b']')) => {
                self.source.consume(1);
                self.is_open = !self.is_open;
            }
            (true, Some(b'[' | b'(')) => {
                let group = self.group()?;
                let items =
                    Vec::from_iter(outer_items(enclosed(&group).unwrap_or_default(), |it| {
                        it == b','
                    }));
                let ([source, target] | [source, target, _]) = items[..] else {
                    let cause = format!(
                        "expected two ends and perhaps a weight, found {}",
                        excerpt(&group)
                    );
                    return Err(Error::malformed(cause));
                };
                let weight = items.get(2).map(|&item| attribute_weight(item).unwrap_or(item));
                let weight = weight.filter(|weight| plain(weight).is_some()).unwrap_or_default();
                out.push(self.line(), Entry::Edge([&label(source), &label(target)], weight));
            }
            _ => return Err(Error::malformed("expected a list of edges, each in brackets")),
        }
        Ok(true)
    }

    fn line(&self) -> u64 {
        self.source.line()
    }
}
