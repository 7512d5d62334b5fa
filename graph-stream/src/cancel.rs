//! Stopping long work from another thread.
//!
//! A solver has no error to return, so it is stopped by unwinding. It calls [`checkpoint`] every
//! few milliseconds, which does nothing outside the threads of [`Cancel::run`].

use std::cell::OnceCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::{ThreadPoolBuildError, ThreadPoolBuilder};

thread_local! {
    /// The switch of the pool that this thread belongs to.
    static HEEDED: OnceCell<Cancel> = const { OnceCell::new() };
}

/// What a cancelled thread unwinds with.
struct Cancelled;

/// A switch that stops the work which it [runs](Self::run). Clones share it.
///
/// ```
/// use graph_stream::cancel::{Cancel, checkpoint};
///
/// let (switch, threads) = (Cancel::default(), rayon::ThreadPoolBuilder::new());
/// let endless = || loop {
///     switch.cancel();
///     checkpoint();
/// };
/// assert_eq!(switch.run(threads, endless)?, None::<()>);
/// # Ok::<(), rayon::ThreadPoolBuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Has the work stop at its next [`checkpoint`].
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }

    /// Runs `work` in a pool of its own, and returns `None` if it was stopped. Whatever it was
    /// changing is then half changed.
    ///
    /// # Errors
    /// When the threads cannot be started.
    pub fn run<T: Send>(
        &self,
        threads: ThreadPoolBuilder,
        work: impl FnOnce() -> T + Send,
    ) -> Result<Option<T>, ThreadPoolBuildError> {
        let switch = self.clone();
        let heed = move |_| HEEDED.with(|heeded| _ = heeded.set(switch.clone()));
        let pool = threads.start_handler(heed).build()?;
        match catch_unwind(AssertUnwindSafe(|| pool.install(work))) {
            Ok(made) => Ok(Some(made)),
            Err(payload) if payload.is::<Cancelled>() => Ok(None),
            Err(panic) => resume_unwind(panic),
        }
    }
}

/// Unwinds to [`Cancel::run`] if that was cancelled. It costs a few nanoseconds. Hold no lock
/// across it that another thread waits for.
#[inline]
pub fn checkpoint() {
    if cfg!(panic = "unwind") && HEEDED.with(|it| it.get().is_some_and(Cancel::is_cancelled)) {
        resume_unwind(Box::new(Cancelled));
    }
}

/// A [`checkpoint`] at every 256th `step`, for loops whose steps take nanoseconds. A step may be a
/// count, or the number of the node that is being visited.
#[inline(always)]
pub fn checkpoint_at(step: usize) {
    // Out of line, or the bodies of hot loops grow too large to be inlined.
    #[cold]
    #[inline(never)]
    fn rarely() {
        checkpoint();
    }
    if step.is_multiple_of(256) {
        rarely();
    }
}

/// The `items`, with checkpoints among them.
#[inline]
pub fn checked<I: IntoIterator>(items: I) -> impl Iterator<Item = I::Item> {
    items.into_iter().enumerate().inspect(|&(step, _)| checkpoint_at(step)).map(|(_, item)| item)
}

/// As [`Vec::retain_mut`], with checkpoints.
#[inline]
pub fn retain<T>(items: &mut Vec<T>, mut keep: impl FnMut(&mut T) -> bool) {
    let mut step = 0;
    items.retain_mut(|item| {
        checkpoint_at(step);
        step += 1;
        keep(item)
    });
}

/// As [`slice::sort_unstable`], with checkpoints.
pub fn sort<T: Ord + Copy>(items: &mut [T]) {
    /// So many are sorted in some tens of milliseconds.
    const AT_ONCE: usize = 1 << 20;
    /// The pivot is the median of so many.
    const SAMPLE: usize = 63;
    checkpoint();
    if items.len() <= AT_ONCE || items.is_sorted() {
        return items.sort_unstable();
    }
    // A step of quicksort, without a branch to mispredict.
    let mut sample: [T; SAMPLE] = std::array::from_fn(|nth| items[items.len() / SAMPLE * nth]);
    let (pivot, mut below) = (*sample.select_nth_unstable(SAMPLE / 2).1, 0);
    for place in 0..items.len() {
        let is_below = items[place] < pivot;
        items.swap(place, below);
        below += usize::from(is_below);
    }
    // Many equal items make a lopsided split, and the standard sort is quick on those.
    if below.min(items.len() - below) < items.len() / 8 {
        return items.sort_unstable();
    }
    sort(&mut items[..below]);
    sort(&mut items[below..]);
}
