//! Finding the ids of labels, and giving ids to new ones.

use graph_stream::Vertex;

use crate::batch::Batch;
use crate::digits::canonical_u32;
use crate::error::{Error, ErrorKind, excerpt};
use crate::ids::{FIRST_TEXT_ID, RIGHT_SIDE};
use crate::interner::AHEAD;
use crate::key::{Key, Tag};
use crate::labels::Labels;
use crate::limits;
use crate::remedy::{Message, Setting};
use crate::sided::Sided;

/// The steps in which a reader of files numbers labels.
impl Labels {
    /// Whether `key` may have an id that only [`find`](Self::find) knows of, and no batch.
    #[inline]
    pub fn needs_no_entry(&self, key: Key<'_>) -> bool {
        self.two_sided && !Sided::is_stored(key) || key.as_id().is_some()
    }

    /// The id of `key`, unless it has yet to be [admitted](Self::admit).
    #[inline]
    pub fn find(&self, key: Key<'_>) -> Option<Vertex> {
        if self.two_sided && !Sided::is_stored(key) {
            let Key::Text([side, digits @ ..]) = key else { return None };
            let number = canonical_u32(digits).filter(|&number| number <= limits::SIDE_ID)?;
            return match side {
                b'L' => Some(number),
                b'R' => Some(RIGHT_SIDE + number),
                _ => None,
            };
        }
        key.as_id()
            .filter(|&number| number < self.plain_below() || self.integers.contains(number))
            .or_else(|| self.stored.find(key, key.tag()).ok().map(|number| self.ids.get(number)))
    }

    /// The id of an integer that is not [found](Self::find), unless text has taken it.
    #[inline]
    pub fn unseen(&self, key: Key<'_>) -> Option<Vertex> {
        key.as_id()
            .filter(|&id| !self.closed && !self.two_sided && self.ids.number_of(id).is_none())
    }

    /// Takes the stored labels out of `batch`, and gives `found` the end and the id of each.
    pub fn find_all(&self, batch: &mut Batch, mut found: impl FnMut(u32, Vertex)) {
        self.stored.find_all(batch, |end, number| found(end, self.ids.get(number)));
    }

    /// Refuses a label that was not [found](Self::find), if there is no room for new ones.
    #[inline]
    pub fn check_open(&self, key: Key<'_>) -> Result<(), Error> {
        if self.two_sided && !Sided::is_stored(key) {
            Err(refuse(
                key,
                "is on neither side of a two-sided graph, whose labels are like L1 and R1",
            ))
        } else if self.closed {
            Err(refuse(key, "is not in the vertex list"))
        } else {
            Ok(())
        }
    }

    /// The id of `key`, which gets one if it has none and the labels stay within `budget` bytes.
    pub fn admit(&mut self, key: Key<'_>, budget: Option<usize>) -> Result<Vertex, Error> {
        self.admit_tagged(key, key.tag(), budget)
    }

    /// Empties `batch`, admitting its labels in order, and gives `found` the end and id of each.
    pub fn admit_all(
        &mut self,
        batch: &mut Batch,
        budget: Option<usize>,
        mut found: impl FnMut(u32, Vertex),
    ) -> Result<(), Error> {
        if self.is_passing {
            return self.list_all(batch, found);
        }
        for (nth, mention) in batch.mentions.iter().enumerate() {
            batch.mentions.get(nth + AHEAD).inspect(|later| self.stored.prefetch_slot(later.tag));
            found(mention.end, self.admit_tagged(mention.key(&batch.texts), mention.tag, budget)?);
        }
        batch.clear();
        Ok(())
    }

    fn list_all(
        &mut self,
        batch: &mut Batch,
        mut found: impl FnMut(u32, Vertex),
    ) -> Result<(), Error> {
        let mut last = None;
        for mention in &batch.mentions {
            let (key, count) = (mention.key(&batch.texts), self.stored.len() as u32);
            // The two ends of a self-loop must be one vertex.
            if last.replace((mention.tag, key)) != Some((mention.tag, key)) {
                let id = FIRST_TEXT_ID.checked_add(count).ok_or_else(no_id_left)?;
                self.stored.append(key, mention.tag)?;
                self.ids.push(id);
            }
            found(mention.end, FIRST_TEXT_ID + (self.stored.len() as u32 - 1));
        }
        batch.clear();
        Ok(())
    }

    #[inline]
    fn admit_tagged(
        &mut self,
        key: Key<'_>,
        tag: Tag,
        budget: Option<usize>,
    ) -> Result<Vertex, Error> {
        if self.needs_no_entry(key) {
            if let Some(id) = self.find(key) {
                return Ok(id);
            }
            if let Some(id) = self.unseen(key) {
                self.integers.insert(id);
                return Ok(id);
            }
        }
        let place = match self.stored.find(key, tag) {
            Ok(number) => return Ok(self.ids.get(number)),
            Err(place) => place,
        };
        self.check_open(key)?;
        let after_last = self.ids.last().map_or(Some(FIRST_TEXT_ID), |last| last.checked_add(1));
        let free = after_last
            .and_then(|first| (first..=Vertex::MAX).find(|&id| !self.integers.contains(id)));
        let id = free.ok_or_else(no_id_left)?;
        self.stored.push(key, tag, place)?;
        self.ids.push(id);
        match budget {
            Some(budget) if self.stored.bytes() > budget => {
                let cause = format!(
                    "the first {} text labels already outgrow the {budget} bytes that reading may \
                     use, where integers below 2^32 would take none",
                    self.stored.len()
                );
                Err(Error::new(
                    ErrorKind::OverBudget,
                    Message::new(cause).or_any("to allow more", Setting::Memory, "SIZE"),
                ))
            }
            _ => Ok(id),
        }
    }
}

#[cold]
fn refuse(key: Key<'_>, cause: &str) -> Error {
    let shown = excerpt(key.spell(&mut itoa::Buffer::new()).as_bytes());
    Error::malformed(format!("the label {shown} {cause}"))
}

fn no_id_left() -> Error {
    Error::limit("no vertex id is left for another text label")
}
