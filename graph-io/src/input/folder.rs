//! A folder of part files, as Spark, Hadoop and Dask write them.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{Error, ErrorKind};

/// The files under `folder`, in the order of the numbers in their names. Those whose names start
/// with `_` or `.` hold no data.
pub(crate) fn parts(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let mut parts = Vec::new();
    collect(folder, 0, &mut parts)?;
    if parts.is_empty() {
        return Err(Error::new(ErrorKind::Io, "the folder is empty"));
    }
    parts.sort_by_cached_key(|path| (natural_order(path), path.clone()));
    Ok(parts)
}

fn collect(folder: &Path, depth: usize, parts: &mut Vec<PathBuf>) -> Result<(), Error> {
    const DEEPEST: usize = 16;
    if folder.join("_delta_log").exists() {
        return Err(Error::malformed(
            "this is a Delta table, whose folder keeps rows that were deleted; export the table",
        ));
    }
    if depth > DEEPEST {
        return Err(Error::limit(format!("folders are nested more than {DEEPEST} deep")));
    }
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        match entry.path() {
            _ if matches!(entry.file_name().as_encoded_bytes(), [b'_' | b'.', ..]) => {}
            path if path.is_dir() => collect(&path, depth + 1, parts)?,
            path => parts.push(path),
        }
    }
    Ok(())
}

/// A key by which `part-9` comes before `part-10`.
fn natural_order(path: &Path) -> Vec<(usize, Vec<u8>)> {
    let runs = path
        .as_os_str()
        .as_encoded_bytes()
        .chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
    runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run.to_vec()))
        .collect()
}
