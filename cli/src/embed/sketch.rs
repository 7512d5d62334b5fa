//! A linear sketch that stays in memory between calls.

use std::path::Path;

use graph_io::{AtomicFile, Input};
use sketch_core::Sign;

use super::call::input_of;
use super::ids::Ids;
use super::{Call, Failure};
use crate::options::contradicts_saved;
use crate::saved::{self, Kind, Notes, Saved, Stored};
use crate::stop::{Outcome, Stop};

/// What `gsketch sketch` would save.
pub struct Sketch {
    saved: Saved,
    ids: Ids,
}

impl Sketch {
    /// The sketch for `command` of the inputs of `call`.
    ///
    /// # Errors
    /// As `gsketch sketch --for COMMAND`.
    pub fn new(command: &str, mut call: Call) -> Result<Self, Failure> {
        call.flags.push("--save-sketch".into());
        call.host.keeps_sketch = true;
        let (outcome, host, _) = call.run_command(command);
        let (sketch, notes) = outcome.and_then(|()| host.kept.ok_or_else(no_sketch))?;
        let notes = Notes { labels: host.labels.unwrap_or_default(), ..notes };
        let format_version = sketch_core::codec::FORMAT_VERSION;
        Ok(Self {
            saved: Saved { name: "<sketch>".into(), sketch, notes, format_version },
            ids: host.ids,
        })
    }

    /// Reads what the command or [`save`](Self::save) wrote.
    ///
    /// # Errors
    /// When the file is missing or damaged.
    pub fn load(path: &Path) -> Result<Self, Failure> {
        Ok(Self { saved: Saved::read(Input::open(path).map_err(Stop::from)?)?, ids: Ids::Mixed })
    }

    /// Restores a [`state`](Self::state).
    ///
    /// # Errors
    /// When it is damaged.
    pub fn from_state(state: Vec<u8>) -> Result<Self, Failure> {
        let ids = state.first().copied().map_or(Ids::Mixed, Ids::from_byte);
        Ok(Self { saved: Saved::read(input_of(state))?, ids })
    }

    /// The command that answers from it.
    pub fn command(&self) -> &'static str {
        Kind::named(self.saved.sketch.kind()).map_or("", |kind| kind.command)
    }

    /// The numbers of vertices, updates and bytes.
    pub fn sizes(&self) -> [u64; 3] {
        let Saved { sketch, notes, .. } = &self.saved;
        [notes.vertices.len(), notes.counts.updates, sketch.sketch_bytes() as u64]
    }

    /// Adds the inputs of `call`, all of them or none, and returns the warnings. The flags must
    /// have the problem's options, as `command` took them before.
    ///
    /// # Errors
    /// As `gsketch sketch`.
    pub fn update(&mut self, command: &str, mut call: Call) -> Result<Vec<String>, Failure> {
        let Saved { sketch, notes, .. } = &mut self.saved;
        call.flags.push("--save-sketch".into());
        (call.host.keeps_sketch, call.host.config) = (true, Some(sketch.settings()));
        call.host.labels = Some(std::mem::take(&mut notes.labels));
        // The batch has a sketch of its own, so that a fault in it changes nothing.
        let (outcome, host, warnings) = call.run_command(command);
        notes.labels = host.labels.unwrap_or_default();
        let (batch, its) =
            outcome.and(host.control.check()).and_then(|()| host.kept.ok_or_else(no_sketch))?;
        in_own_threads(|| sketch.merge(&*batch, Sign::Plus).map_err(contradicts_saved))?;
        notes.vertices.unite(&its.vertices);
        (notes.counts, self.ids) =
            (notes.counts.combine(its.counts, Sign::Plus), self.ids.and(host.ids));
        Ok(warnings)
    }

    /// Adds `other`, or `subtracts` it.
    ///
    /// # Errors
    /// As `gsketch merge`.
    pub fn combined(mut self, other: Self, subtracts: bool) -> Result<Self, Failure> {
        let sign = if subtracts { Sign::Minus } else { Sign::Plus };
        in_own_threads(|| self.saved.combine(other.saved, sign))?;
        Ok(Self { ids: self.ids.and(other.ids), ..self })
    }

    /// Replaces the file at `path`, whole or not at all.
    ///
    /// # Errors
    /// When it cannot be written.
    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        Ok(save(&*self.saved.sketch, &self.saved.notes, path)?)
    }

    /// Its saved form and the type of its ids.
    ///
    /// # Errors
    /// When no thread can be started.
    pub fn state(&self) -> Result<Vec<u8>, Failure> {
        Ok(state(&*self.saved.sketch, &self.saved.notes, self.ids)?)
    }
}

impl std::fmt::Debug for Sketch {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sketch").field("command", &self.command()).finish_non_exhaustive()
    }
}

fn no_sketch() -> Stop {
    Stop::usage("this command has no sketch of a graph to keep")
}

pub(super) fn in_own_threads<T: Send>(work: impl FnOnce() -> Outcome<T> + Send) -> Outcome<T> {
    crate::options::pool(None).build().map_err(Stop::input)?.install(work)
}

pub(super) fn save(sketch: &dyn Stored, notes: &Notes, path: &Path) -> Outcome {
    let file = AtomicFile::create(path, &[])?;
    in_own_threads(|| Ok(saved::write(file, sketch, notes)?))
}

pub(super) fn state(sketch: &dyn Stored, notes: &Notes, ids: Ids) -> Outcome<Vec<u8>> {
    let mut state = vec![ids.to_byte()];
    in_own_threads(|| Ok(saved::encode(&mut state, sketch, notes)?))?;
    Ok(state)
}
