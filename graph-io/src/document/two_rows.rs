//! The first ends of all edges in one row and the second ends in another, as in an `edge_index`.

use graph_detect::lex::frame::unquoted;
use graph_detect::lex::spelling::rewritten_integer;

use super::{Document, Entries, Entry, Source};
use crate::Error;

pub(super) struct TwoRows {
    source: Source,
    /// The ends of the first row that have no partner yet.
    first_ends: Option<std::vec::IntoIter<Box<[u8]>>>,
}

impl TwoRows {
    pub(super) fn new(source: Source) -> Self {
        Self { source, first_ends: None }
    }

    /// The next item of this line.
    fn item(&mut self) -> Result<Option<Box<[u8]>>, Error> {
        let separates = |byte| b" \t,;[]".contains(&byte);
        self.source.skip(separates)?;
        let item =
            self.source.take_while(|byte| !separates(byte) && !byte.is_ascii_whitespace())?;
        // NumPy saves integers as floating-point numbers unless it is told otherwise.
        let integer =
            rewritten_integer(&item).map(|number| number.value.to_string().into_bytes().into());
        Ok(integer.or((!item.is_empty()).then(|| unquoted(&item).bytes.into())))
    }
}

impl Document for TwoRows {
    fn advance(&mut self, out: &mut Entries<'_>) -> Result<bool, Error> {
        let Some(first_ends) = &mut self.first_ends else {
            self.source.skip(|byte| byte.is_ascii_whitespace())?;
            let items = std::iter::from_fn(|| self.item().transpose());
            self.first_ends = Some(items.collect::<Result<Vec<_>, _>>()?.into_iter());
            self.source.skip(|byte| byte.is_ascii_whitespace())?;
            return Ok(true);
        };
        match (first_ends.next(), self.item()?) {
            (Some(source), Some(target)) => {
                out.push(self.line(), Entry::Edge([&source, &target], b""))
            }
            (None, None) if self.source.next_line()?.is_none() => return Ok(false),
            _ => return Err(Error::malformed("expected two rows of the same length")),
        }
        Ok(true)
    }

    fn line(&self) -> u64 {
        self.source.line()
    }
}
