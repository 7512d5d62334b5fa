//! What stands in for the files and the terminal while a command is embedded.

use std::cell::RefCell;
use std::path::Path;

use graph_arrow::RecordBatch;
use graph_io::{Input, Labels};
use graph_sketch::Config;

use super::Control;
use super::ids::Ids;
use crate::report::Report;
use crate::saved::{Notes, Stored};

#[derive(Default)]
pub(crate) struct Host {
    /// They stand for the paths that are their names.
    pub(super) inputs: Vec<Input>,
    pub(crate) control: Control,
    /// Of the saved sketches among the inputs, and once the job ends of all of them.
    pub(crate) ids: Ids,
    pub(crate) reports: Vec<Report>,
    pub(crate) table: Option<Vec<RecordBatch>>,
    /// The settings that the options change, in place of the defaults.
    pub(crate) config: Option<Config>,
    /// Lent to the job, which hands them back however it ends.
    pub(crate) labels: Option<Labels>,
    /// Whether a sketch goes to `kept` instead of a file.
    pub(crate) keeps_sketch: bool,
    pub(crate) kept: Option<(Box<dyn Stored>, Notes)>,
}

thread_local! {
    /// That of the command which this thread runs. Each call has threads of its own.
    pub(super) static HOST: RefCell<Option<Host>> = const { RefCell::new(None) };
}

/// What `look` makes of the host, if there is one.
pub(crate) fn with<T>(look: impl FnOnce(&mut Host) -> T) -> Option<T> {
    HOST.with_borrow_mut(|host| host.as_mut().map(look))
}

pub(crate) fn is_present() -> bool {
    with(|_| ()).is_some()
}

pub(crate) fn keeps_sketch() -> bool {
    with(|host| host.keeps_sketch) == Some(true)
}

/// The host's input of that name, or else what is at `path`.
pub(crate) fn open(path: &Path) -> Result<Vec<Input>, graph_io::Error> {
    let own = with(|host| {
        let place = host.inputs.iter().position(|input| path == Path::new(input.name()))?;
        Some(vec![host.inputs.remove(place)])
    });
    own.flatten().map_or_else(|| Input::open_all([path]), Ok)
}
