//! A linear sketch that stays in memory between calls.

use sketch_core::Sign;
use sketch_core::codec::FORMAT_VERSION;

use crate::error::Result;
use crate::job::Task;
use crate::request::Request;
use crate::saved::{self, Saved, contradicted};
use crate::source::graph::{Graph, Source};
use crate::summary::Summary;

/// The linear sketch of a graph for one problem, with its labels. Sketches add up if their problem
/// and settings agree, and a stream may be split anywhere between them.
///
/// ```
/// use gsketch_planner::Change::{Delete, Insert};
/// use gsketch_planner::{Components, Request, Settings, Sketch, components};
///
/// let request = Request::new(Components::new(), Settings::new());
/// let mut north = Sketch::new(&request, [("ann", "bo"), ("bo", "cy")])?;
/// let south = Sketch::new(&request, [Delete(("bo", "cy")), Insert(("cy", "di"))])?;
/// north.add(south)?;
/// assert_eq!(components(north.graph())?.count(), 2);
/// # Ok::<(), gsketch_planner::Error>(())
/// ```
pub struct Sketch(Saved);

impl Sketch {
    /// The sketch of `source`, which is also saved if the request names an output.
    ///
    /// # Errors
    /// When the problem has no linear sketch, and as [`Request::solve`].
    pub fn new<'a>(request: &Request, source: impl Source<'a>) -> Result<Self> {
        let (parts, settings) = (source.into_graph().parts, request.settings.clone());
        Ok(Self(request.plan.sketch(Task { parts, settings, wants_sketch: true, held: None })?.0))
    }

    /// Restores a [`state`](Self::state).
    ///
    /// # Errors
    /// When it is damaged.
    pub fn from_state(state: &[u8]) -> Result<Self> {
        Saved::from_state(state).map(Self)
    }

    /// Adds the rows of `source`, all of them or none, and returns the warnings. The `request` must
    /// have the problem's parameters as they were.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn update<'a>(
        &mut self,
        request: &Request,
        source: impl Source<'a>,
    ) -> Result<Vec<String>> {
        let Saved { sketch, notes, ids, .. } = &mut self.0;
        let (parts, mut settings) = (source.into_graph().parts, request.settings.clone());
        settings.forget_output();
        // The batch has a sketch of its own, so that a fault in it changes nothing.
        let held = Some((sketch.settings(), &mut notes.labels));
        let (batch, warnings) =
            request.plan.sketch(Task { parts, settings, wants_sketch: true, held })?;
        request
            .settings
            .run_whole(|| sketch.merge(&*batch.sketch, Sign::Plus).map_err(contradicted))?;
        notes.vertices.unite(&batch.notes.vertices);
        (notes.counts, *ids) =
            (notes.counts.combine(batch.notes.counts, Sign::Plus), ids.and(batch.ids));
        Ok(warnings)
    }

    /// Adds the updates of `other`.
    ///
    /// # Errors
    /// When their kinds, seeds or settings differ, or their labels cannot be matched.
    pub fn add(&mut self, other: Self) -> Result {
        self.combine(other, Sign::Plus)
    }

    /// Undoes the updates of `other`. Its vertices stay.
    ///
    /// # Errors
    /// As [`add`](Self::add).
    pub fn subtract(&mut self, other: Self) -> Result {
        self.combine(other, Sign::Minus)
    }

    fn combine(&mut self, other: Self, sign: Sign) -> Result {
        self.0.combine(other.0, sign)?;
        self.renew();
        Ok(())
    }

    /// What is saved from now on is no checkpoint, and has today's format.
    fn renew(&mut self) {
        (self.0.notes.digest, self.0.format_version) = (None, FORMAT_VERSION);
    }

    /// A copy of it, as the source of an answer.
    pub fn graph(&self) -> Graph<'static> {
        Graph::empty().with_state(&self.state()).expect("a sketch's own state opens")
    }

    /// Its saved form and the type of its labels.
    pub fn state(&self) -> Vec<u8> {
        saved::state(&*self.0.sketch, &self.0.notes, self.0.ids)
    }

    /// The command that answers from it.
    pub fn command(&self) -> &'static str {
        self.0.command()
    }

    /// The numbers of vertices, updates and bytes.
    pub fn sizes(&self) -> [u64; 3] {
        let Saved { sketch, notes, .. } = &self.0;
        [notes.vertices.len(), notes.counts.updates, sketch.sketch_bytes() as u64]
    }

    /// Its kind, its settings and its sizes.
    pub fn summary(&self) -> Summary {
        let (config, [vertices, updates, bytes]) = (self.0.sketch.settings(), self.sizes());
        Summary::new()
            .with("kind", self.0.sketch.kind())
            .with("command", self.command())
            .with("format_version", self.0.format_version)
            .with("checkpoint", self.0.notes.digest.is_some())
            .with("failure_probability", config.failure_probability())
            .with("sketch_only", config.sketch_only())
            .with("multigraph", config.multigraph())
            .with("paper_constants", config.paper_constants())
            .with("method", algos_adaptive::Method::Sketch.to_string())
            .with("guarantee", None::<&str>)
            .with("vertices", vertices)
            .with("updates", updates)
            .with("passes", 1)
            .with_bytes("sketch_bytes", bytes)
            .with("seed", config.seed().value())
    }
}

#[cfg(feature = "files")]
const _: () = {
    use std::path::{Path, PathBuf};

    use graph_io::{AtomicFile, Input};

    use crate::files::output::Output;
    use crate::settings::Settings;

    impl Sketch {
        /// Reads what [`save`](Self::save) or the command wrote.
        ///
        /// # Errors
        /// When the file is missing or damaged, or larger than the budget.
        pub fn load(path: &Path, settings: &Settings) -> Result<Self> {
            Self::load_beside(path, 0, settings)
        }

        fn load_beside(path: &Path, held: u64, settings: &Settings) -> Result<Self> {
            let config = settings.config(Default::default())?;
            Saved::read_beside(Input::open(path)?, held as usize, config).map(Self)
        }

        /// Loads the sum of the sketches at `first` and `added`, less those that are `subtracted`,
        /// and saves it if `settings` name an output.
        ///
        /// # Errors
        /// As [`load`](Self::load) and [`add`](Self::add).
        pub fn merge(
            (first, added): (&PathBuf, &[PathBuf]),
            subtracted: &[PathBuf],
            settings: &Settings,
        ) -> Result<Self> {
            let inputs = [std::slice::from_ref(first), added, subtracted].concat();
            let output = Output::open(settings, &inputs, true)?;
            let mut sum = Self::load(first, settings)?;
            for (paths, sign) in [(added, Sign::Plus), (subtracted, Sign::Minus)] {
                for path in paths {
                    sum.combine(Self::load_beside(path, sum.sizes()[2], settings)?, sign)?;
                }
            }
            sum.renew();
            output
                .into_iter()
                .try_for_each(|it| saved::write(it.file, &*sum.0.sketch, &sum.0.notes))?;
            Ok(sum)
        }

        /// Replaces the file at `path`, whole or not at all.
        ///
        /// # Errors
        /// When it cannot be written.
        pub fn save(&self, path: &Path) -> Result {
            saved::write(AtomicFile::create(path, &[])?, &*self.0.sketch, &self.0.notes)
        }
    }
};

impl std::fmt::Debug for Sketch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sketch").field("command", &self.command()).finish_non_exhaustive()
    }
}
