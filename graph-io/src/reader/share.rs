//! Sharing an input out among several readers.

use graph_detect::plan::Body;

use super::file::Share;
use super::{GraphReader, ending};
use crate::Labels;
use crate::options::Part;

impl GraphReader {
    /// Narrows a reader that has read nothing to the `index`-th of `of` shares. Plain text is shared
    /// by byte range and Parquet by row group. What only a reader of the whole can check goes whole to
    /// one, and so does what is compressed, if there are enough such files.
    ///
    /// Unlike [parts](crate::ReadOptions::with_part), shares take any labels, and their ids differ
    /// from reader to reader. Call [`check_parts`](Self::check_parts) at the end.
    ///
    /// # Panics
    /// Unless `index` is less than `of`.
    pub fn keep_share(&mut self, index: usize, of: usize) {
        assert!(index < of, "share {index} of {of} does not exist");
        let (has_enough, mut turns) = (self.files.len() >= of, (0..of).cycle());
        (self.shared.options.has_own_labels, self.shared.is_shared) = (true, of > 1);
        for file in self.files.iter_mut().filter(|_| of > 1) {
            let turn = turns.next().unwrap_or(0);
            let part = Part { index: ((index + turn) % of) as u64, of: of as u64 };
            file.share = match file.narrow_table(part) {
                Some(rows_before) => Share::Whole(rows_before),
                None if file.has_parts() && !(has_enough && file.is_decoded_whole()) => {
                    Share::Part(part)
                }
                None if turn == index => Share::Whole(0),
                None => Share::Nothing,
            };
        }
    }

    /// Hands over the labels of what has been read, and starts afresh, so that they never grow large.
    /// The ids that follow have nothing to do with those before. No twins are looked for any more.
    pub fn renew_labels(&mut self) -> Labels {
        let fresh =
            if self.labels().is_two_sided() { Labels::two_sided() } else { Labels::default() };
        self.shared.seeks_twins = false;
        std::mem::replace(&mut self.shared.labels, fresh)
    }

    /// Forgets the labels of what has been read, for one who passes them on. Until they are
    /// [renewed](Self::renew_labels), a label may get a new id in each row, and only
    /// [`Labels::name`] is of use. No twins are looked for any more.
    pub fn forget_labels(&mut self) {
        self.shared.seeks_twins = false;
        self.shared.labels.pass_on();
    }

    /// Once the readers of all [parts](crate::ReadOptions::with_part) have ended, warns of each file
    /// whose header declares another number of edges than they read, and counts the rows of all that
    /// lack an end or a weight. `total` sums a number over them.
    ///
    /// # Errors
    /// The first from `total`.
    pub fn check_parts<E>(
        &mut self,
        mut total: impl FnMut(u64) -> Result<u64, E>,
    ) -> Result<(), E> {
        for file in &self.files {
            if let (Share::Part(_), Body::Rows(_), Some(declared)) =
                (file.share, &file.plan.body, file.plan.declared_entries)
            {
                let found = total(file.updates)?;
                if found != declared {
                    self.shared.warn(ending::miscounted(file, declared, found));
                }
            }
        }
        if self.shared.is_shared { self.shared.total_tallies(total) } else { Ok(()) }
    }
}
