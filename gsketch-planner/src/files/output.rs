//! Where a result goes.

use std::path::{Path, PathBuf};

use graph_io::{AtomicFile, Compression, IdType};

use super::table::{Layout, TableFile};
use crate::error::{Error, Result};
use crate::observer::Event;
use crate::settings::Settings;

/// The file of a result or a sketch. It is started before any work, so that a bad path costs none.
pub(crate) struct Output {
    pub(crate) file: AtomicFile,
    pub(crate) path: PathBuf,
}

impl Output {
    /// The file that `settings` name, if any. `is_sketch` says that it will hold no table.
    pub(crate) fn open(
        settings: &Settings,
        inputs: &[PathBuf],
        is_sketch: bool,
    ) -> Result<Option<Self>> {
        let Some(path) = settings.files.output.clone() else { return Ok(None) };
        if is_sketch && !is_plain(&path) {
            let cause = "a sketch is saved in its own format, uncompressed";
            return Err(Error::usage(cause).in_file(path.display()));
        }
        let file = Layout::of_path(&path).create(&path, inputs)?;
        if file.is_standard_output() {
            settings.front().notice(Event::StandardOutputTaken)?;
        }
        Ok(Some(Self { file, path }))
    }

    pub(crate) fn into_table(
        self,
        columns: &[&str],
        id_type: &dyn Fn() -> IdType,
        settings: &Settings,
    ) -> Result<TableFile> {
        let (file, ids) =
            ((self.file, Layout::of_path(&self.path)), (id_type, settings.files.exact_labels));
        Ok(TableFile::new(file, columns, ids, settings.front())?)
    }
}

fn is_plain(path: &Path) -> bool {
    matches!(Layout::of_path(path), Layout::Text(_)) && Compression::of_path(path).is_none()
}
