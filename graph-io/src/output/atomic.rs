//! An output file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use graph_labels::reading::escape_except;
use same_file::Handle;
use tempfile::TempPath;

use super::compressed::{Sink, compressing};
use super::unnamed;
use crate::{Compression, Error, ErrorKind};

/// A buffered file that takes the place of any old one only on [`commit`](Self::commit).
///
/// Until then the bytes go to a temporary file in the same folder, so a full disk, an interrupt or
/// a drop leaves the old file whole. `-`, pipes and devices are written directly, and a terminal
/// is sent no control codes. Errors name the file and keep their [`io::ErrorKind`], except that only
/// standard output can have a broken pipe: any other reader that leaves has lost what it was sent.
///
/// ```
/// use std::io::Write;
/// # let folder = tempfile::tempdir()?;
/// # let (path, input) = (folder.path().join("answer.txt"), folder.path().join("graph.txt"));
///
/// let mut file = graph_io::AtomicFile::create(&path, &[input])?;
/// writeln!(file, "42")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "42\n");
/// # Ok::<_, Box<dyn std::error::Error>>(())
/// ```
pub struct AtomicFile {
    name: String,
    writer: BufWriter<Box<dyn Sink>>,
    is_terminal: bool,
    is_standard_output: bool,
    replacement: Option<Replacement>,
}

struct Replacement {
    file: File,
    /// `None` while the file has no name.
    temporary: Option<TempPath>,
    destination: PathBuf,
}

impl AtomicFile {
    /// Starts the file for `path`, or standard output for `-`.
    ///
    /// # Errors
    /// When it cannot be created, or is by any link one of `inputs`, where `-` is standard input.
    pub fn create(path: impl AsRef<Path>, inputs: &[PathBuf]) -> Result<Self, Error> {
        let path = path.as_ref();
        let name =
            if is_dash(path) { "standard output".to_owned() } else { path.display().to_string() };
        let parts = |input: &PathBuf| {
            crate::input::folder::parts(input).unwrap_or_else(|_| vec![input.clone()])
        };
        if let Some(output) = regular_file(path, Handle::stdout)
            && inputs
                .iter()
                .flat_map(parts)
                .any(|input| regular_file(&input, Handle::stdin).as_ref() == Some(&output))
        {
            let cause = "the output is also an input; write to another file";
            return Err(Error::options(cause).in_file(&name));
        }
        Self::open(path, &name).map_err(|error| cannot_write(&error, &name))
    }

    fn open(path: &Path, name: &str) -> io::Result<Self> {
        let with = |sink: Box<dyn Sink>, is_terminal, replacement| {
            let writer = BufWriter::with_capacity(64 << 10, sink);
            Self {
                name: name.to_owned(),
                writer,
                is_terminal,
                is_standard_output: false,
                replacement,
            }
        };
        // Opened again, a file that one of these is redirected to would have a position of its own.
        let is_descriptor_of = |number: &str, name: &str| {
            [format!("/dev/{name}"), format!("/dev/fd/{number}"), format!("/proc/self/fd/{number}")]
                .iter()
                .any(|it| path == Path::new(it))
        };
        if is_dash(path) || is_descriptor_of("1", "stdout") {
            let file = with(Box::new(io::stdout()), io::stdout().is_terminal(), None);
            return Ok(Self { is_standard_output: true, ..file });
        }
        if is_descriptor_of("2", "stderr") {
            return Ok(with(Box::new(io::stderr()), io::stderr().is_terminal(), None));
        }
        let old = fs::metadata(path).ok();
        let is_descriptor = ["/dev/fd", "/proc"].iter().any(|root| path.starts_with(root));
        if is_descriptor || old.as_ref().is_some_and(|old| !old.is_file()) {
            let file = File::options().append(true).open(path)?;
            let is_terminal = file.is_terminal();
            return Ok(with(Box::new(file), is_terminal, None));
        }
        if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let replacement = Replacement::new(follow_links(path))?;
        if let Some(old) = old {
            keep_owner(&replacement.file, &old);
            replacement.file.set_permissions(old.permissions())?;
        }
        Ok(with(Box::new(replacement.file.try_clone()?), false, Some(replacement)))
    }

    /// Compresses all that is written from now on.
    ///
    /// # Errors
    /// When this build cannot, or the bytes would go to a terminal.
    pub fn with_compression(mut self, compression: Compression) -> io::Result<Self> {
        if self.is_terminal {
            return Err(
                self.named(&io::Error::other(format!("{compression} is not for a terminal")))
            );
        }
        self.flush()?;
        let plain = std::mem::replace(self.writer.get_mut(), Box::new(io::sink()));
        *self.writer.get_mut() =
            compressing(plain, compression).map_err(|error| self.named(&error))?;
        Ok(self)
    }

    /// Whether the bytes go to standard output, by whatever name.
    pub fn is_standard_output(&self) -> bool {
        self.is_standard_output
    }

    /// Whether the bytes go to a terminal.
    pub fn is_terminal(&self) -> bool {
        self.is_terminal
    }

    /// Puts the bytes on the disk and then gives them the file's name.
    ///
    /// # Errors
    /// When either fails; the old file is then as it was. As with writing, [`Error::from`] gives
    /// the file's name and the system's number.
    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        self.writer.get_mut().finish().map_err(|error| self.named(&error))?;
        self.replacement
            .take()
            .map_or(Ok(()), Replacement::commit)
            .map_err(|error| self.named(&error))
    }

    fn named(&self, error: &io::Error) -> io::Error {
        let is_loss = error.kind() == io::ErrorKind::BrokenPipe && !self.is_standard_output;
        io::Error::new(
            if is_loss { io::ErrorKind::WriteZero } else { error.kind() },
            cannot_write(error, &self.name),
        )
    }
}

impl Write for AtomicFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = if self.is_terminal {
            let safe = escape_except(&String::from_utf8_lossy(bytes), &['\n', '\t']);
            self.writer.write_all(safe.as_bytes())
        } else {
            self.writer.write_all(bytes)
        };
        written.map(|()| bytes.len()).map_err(|error| self.named(&error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(&error))
    }
}

impl std::fmt::Debug for AtomicFile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("AtomicFile").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Replacement {
    fn new(destination: PathBuf) -> io::Result<Self> {
        let folder = folder_of(&destination);
        if destination.as_os_str().as_encoded_bytes().last().is_none_or(|&last| last == b'/') {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "the path names no file"));
        }
        if let Some(file) = unnamed::create(folder) {
            return Ok(Self { file, temporary: None, destination });
        }
        fs::metadata(folder)?;
        let (file, temporary) =
            hidden_names().make_in(folder, |path| File::create_new(path))?.into_parts();
        Ok(Self { file, temporary: Some(temporary), destination })
    }

    fn commit(self) -> io::Result<()> {
        let folder = folder_of(&self.destination);
        self.file.sync_all()?;
        let temporary = match self.temporary {
            Some(temporary) => temporary,
            None => hidden_names()
                .make_in(folder, |path| unnamed::link(&self.file, path))?
                .into_temp_path(),
        };
        temporary.persist(&self.destination)?;
        // The file is in place; not every system can also make the new name durable.
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

/// Gives `file` the owner of the `old` one, or at least its group, where that is allowed.
#[cfg(unix)]
fn keep_owner(file: &File, old: &fs::Metadata) {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(file, Some(old.uid()), Some(old.gid()))
        .or_else(|_| fchown(file, None, Some(old.gid())));
}

#[cfg(not(unix))]
fn keep_owner(_: &File, _: &fs::Metadata) {}

fn cannot_write(error: &io::Error, name: &str) -> Error {
    Error::of_io(ErrorKind::Io, "cannot write: ", error).in_file(name)
}

fn hidden_names() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".gsketch-").suffix(".tmp");
    builder
}

fn is_dash(path: &Path) -> bool {
    path == Path::new("-")
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a symbolic link leads, so that the link itself survives.
fn follow_links(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(MOST_LINKS).last().unwrap_or_default()
}

/// The identity of a regular file. Nothing else is opened, since opening a pipe can block.
fn regular_file(path: &Path, standard: fn() -> io::Result<Handle>) -> Option<Handle> {
    if is_dash(path) {
        return standard()
            .ok()
            .filter(|handle| handle.as_file().metadata().is_ok_and(|file| file.is_file()));
    }
    path.is_file().then(|| Handle::from_path(path).ok())?
}
