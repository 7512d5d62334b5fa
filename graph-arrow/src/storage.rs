//! A file that several readers go through at once, each at its own position.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use graph_io::Input;
use parquet::errors::Result as ParquetResult;
use parquet::file::reader::{ChunkReader, Length};

#[derive(Clone)]
pub(crate) enum Storage {
    /// Opened only while it is read, since a folder may have thousands.
    Path(PathBuf),
    Spooled(Handle),
}

#[derive(Clone)]
pub(crate) struct Handle {
    file: Arc<Mutex<File>>,
    length: u64,
    position: u64,
}

impl Storage {
    pub(crate) fn of(input: &mut Input) -> io::Result<Self> {
        if let Some(path) = input.path() {
            return Ok(Self::Path(path.to_owned()));
        }
        let mut file = tempfile::tempfile()?;
        io::copy(input, &mut file)?;
        Handle::new(file).map(Self::Spooled)
    }

    pub(crate) fn open(&self) -> io::Result<Handle> {
        match self {
            Self::Path(path) => Handle::new(File::open(path)?),
            Self::Spooled(handle) => Ok(handle.clone()),
        }
    }
}

impl Handle {
    fn new(file: File) -> io::Result<Self> {
        Ok(Self { length: file.metadata()?.len(), file: Arc::new(file.into()), position: 0 })
    }
}

impl Read for Handle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.position))?;
        file.read(buffer).inspect(|&read| self.position += read as u64)
    }
}

impl Seek for Handle {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(by) => self.length.checked_add_signed(by),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
        };
        self.position = position.ok_or(io::ErrorKind::UnexpectedEof)?;
        Ok(self.position)
    }
}

impl Length for Handle {
    fn len(&self) -> u64 {
        self.length
    }
}

impl ChunkReader for Handle {
    type T = BufReader<Self>;

    fn get_read(&self, position: u64) -> ParquetResult<Self::T> {
        Ok(BufReader::new(Self { position, ..self.clone() }))
    }

    fn get_bytes(&self, position: u64, length: usize) -> ParquetResult<Bytes> {
        // A damaged length must not decide what is allocated.
        if length as u64 > self.length.saturating_sub(position) {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        let mut bytes = vec![0; length];
        Self { position, ..self.clone() }.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
