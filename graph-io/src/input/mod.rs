//! From a path or a pipe to chunks of decompressed, decoded bytes.

mod batches;
mod chunks;
mod compression;
mod cut;
mod decoded;
mod encoding;
pub(crate) mod folder;
mod peek;
mod positional;
mod progress;
mod serial;
mod straddle;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

pub(crate) use self::chunks::Chunks;
pub(crate) use self::cut::{Chunk, Cut};
pub(crate) use self::decoded::Decoded;
use self::peek::Peek;
pub use self::progress::Progress;
use crate::{Error, ErrorKind, Table};

const SKETCH_MAGIC: &[u8] = b"\x89GSKETCH";

/// A file or a pipe that has not been read yet. Its raw bytes are available through [`Read`].
pub struct Input {
    name: String,
    file: Option<RegularFile>,
    bytes: Peek,
    pub(crate) table: Option<Arc<dyn Table>>,
    /// The folder that it is a part of.
    pub(crate) folder: Option<Arc<Path>>,
}

/// A file that can be read again, and how it looked at first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RegularFile {
    path: PathBuf,
    pub(crate) length: u64,
    modified: Option<SystemTime>,
}

impl RegularFile {
    pub(crate) fn check_unchanged(&self) -> Result<(), Error> {
        let now = fs::metadata(&self.path)?;
        let same = now.len() == self.length && now.modified().ok() == self.modified;
        if same { Ok(()) } else { Err(changed()) }
    }

    /// The file from its start.
    pub(crate) fn reopen(&self, name: &str) -> Input {
        let bytes = Unopened { path: self.path.clone(), file: None, left: Some(self.length) };
        Input { file: Some(self.clone()), ..Input::from_reader(name, bytes) }
    }
}

/// Opens on first use, so that thousands of inputs need not hold a descriptor each.
struct Unopened {
    path: PathBuf,
    file: Option<File>,
    /// The bytes that a regular file is to have still.
    left: Option<u64>,
}

impl Read for Unopened {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let file = match &mut self.file {
            Some(file) => file,
            None => self.file.insert(File::open(&self.path)?),
        };
        let Some(left) = &mut self.left else { return file.read(buffer) };
        match file.take(*left).read(buffer)? {
            0 if *left > 0 && !buffer.is_empty() => Err(io::Error::other(changed())),
            read => {
                *left -= read as u64;
                Ok(read)
            }
        }
    }
}

impl Input {
    /// The file at `path`, or standard input for `-`.
    ///
    /// # Errors
    /// When there is no such file, or it is a folder.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Ok(Self::from_reader("standard input", io::stdin()));
        }
        let name = path.display().to_string();
        let metadata = fs::metadata(path).map_err(|error| Error::from(error).in_file(&name))?;
        if metadata.is_dir() {
            let cause = "this is a folder; name the files in it";
            return Err(Error::new(ErrorKind::Io, cause).in_file(&name));
        }
        let path = path.to_owned();
        if !metadata.is_file() {
            return Ok(Self::from_reader(name, Unopened { path, file: None, left: None }));
        }
        let modified = metadata.modified().ok();
        Ok(RegularFile { path, length: metadata.len(), modified }.reopen(&name))
    }

    /// The files at `paths`, where a folder stands for the parts in it: all its files, at any depth,
    /// whose names start with neither `_` nor `.`. Those are read alike.
    ///
    /// # Errors
    /// When there is no such file, or a folder has none.
    pub fn open_all<P: AsRef<Path>>(
        paths: impl IntoIterator<Item = P>,
    ) -> Result<Vec<Self>, Error> {
        let mut inputs = Vec::new();
        for path in paths {
            let path = path.as_ref();
            if !path.is_dir() || path == Path::new("-") {
                inputs.push(Self::open(path)?);
                continue;
            }
            let folder = Arc::<Path>::from(path);
            for part in
                folder::parts(path).map_err(|error| error.in_file(&path.display().to_string()))?
            {
                inputs.push(Self { folder: Some(folder.clone()), ..Self::open(part)? });
            }
        }
        Ok(inputs)
    }

    /// Has `table` read in place of this input's bytes, which it has decoded or stands for.
    #[must_use]
    pub fn with_table(self, table: Arc<dyn Table>) -> Self {
        Self { table: Some(table), bytes: Peek::new(io::empty()), ..self }
    }

    /// `error` as a fault of this input.
    pub fn blame(&self, error: io::Error) -> Error {
        Error::from(error).in_file(&self.name)
    }

    /// Its path, if it is a file that can be opened again.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|file| &*file.path)
    }

    /// Its first bytes, which are read for as long as they are `undecided`. None is consumed.
    ///
    /// # Errors
    /// When reading fails.
    pub fn peek(&mut self, undecided: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>, Error> {
        self.bytes.fill_while(undecided).map_err(|error| Error::from(error).in_file(&self.name))?;
        let head = self.bytes.head().to_vec();
        if let Some(file) = &self.file {
            // A folder may have more parts than a process has descriptors.
            self.bytes = file.reopen(&self.name).bytes;
        }
        Ok(head)
    }

    /// Bytes that can be read once, called `name` in messages.
    pub fn from_reader(name: impl Into<String>, reader: impl Read + Send + 'static) -> Self {
        Self { name: name.into(), file: None, bytes: Peek::new(reader), table: None, folder: None }
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it starts as a saved sketch does. No byte is consumed.
    ///
    /// # Errors
    /// When reading fails.
    pub fn is_saved_sketch(&mut self) -> Result<bool, Error> {
        let undecided = |head: &[u8]| SKETCH_MAGIC.starts_with(head) && head != SKETCH_MAGIC;
        Ok(self.table.is_none() && self.peek(undecided)?.starts_with(SKETCH_MAGIC))
    }

    pub(crate) fn file(&self) -> Option<&RegularFile> {
        self.file.as_ref()
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

impl std::fmt::Debug for Input {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}

pub(crate) fn changed() -> Error {
    let cause = "the file changed while it was being read; work on a copy that stays as it is";
    Error::new(ErrorKind::Changed, cause)
}

pub(crate) fn not_replayable(name: &str) -> Error {
    let cause = "this needs more than one pass, but a pipe can be read only once; save the stream \
                 to a file and name that instead";
    Error::new(ErrorKind::NotReplayable, cause).in_file(name)
}
