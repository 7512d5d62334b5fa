//! What a front end hears of a run while it goes on.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use graph_labels::Cell;

use crate::message::{InRust, Wording};
use crate::summary::Summary;

/// Something that a front end may want to show.
#[non_exhaustive]
pub enum Event<'a> {
    /// Files are being read, and this shows how far.
    #[cfg(feature = "files")]
    Reading(graph_io::Progress),
    /// A result is being written, and this counts its bytes.
    Writing(Arc<AtomicU64>),
    /// Neither goes on any more.
    Idle,
    /// The result goes to standard output, so nothing else may.
    StandardOutputTaken,
    /// Something looks odd. Each warning comes once.
    Warning(&'a str),
    /// From now on, the run ends in good order once it [is interrupted](Observer::is_interrupted).
    Watching,
    /// The merges and splits since the input last paused, as rows under these columns.
    Changes(&'a [&'a str], &'a mut dyn Iterator<Item = [Cell<'a>; 10]>),
    /// The figures so far, after each stretch of updates. No other summary follows them.
    Interim(&'a Summary),
    /// The figures at the end.
    Summary(&'a Summary),
}

/// A front end, as a run sees it.
pub trait Observer: Wording + Send + Sync {
    /// Takes note of `event`.
    ///
    /// # Errors
    /// When it cannot be shown, which ends the run.
    fn notice(&self, _event: Event<'_>) -> io::Result<()> {
        Ok(())
    }

    /// Whether a run that is [watching](Event::Watching) should end now, with what it has.
    fn is_interrupted(&self) -> bool {
        false
    }
}

impl Observer for InRust {}

impl std::fmt::Debug for dyn Observer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Observer")
    }
}
