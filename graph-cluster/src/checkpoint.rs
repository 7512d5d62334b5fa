//! Checkpoints that the processes take together.
//!
//! Each writes its part as `PATH.I.next`, waits until all have, and only then renames it over
//! `PATH.I`. So at any moment some checkpoint is whole, under one name or the other. Every file
//! opens with a stamp, which is the positions of all processes, and equal stamps belong together.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use sketch_core::codec::{DecodeError, Decoder, Encoder};

use crate::{Cluster, Error, message};

/// Takes what a checkpoint holds, after its stamp.
type Restore<'a> = dyn FnMut(&mut Decoder<'_>) -> Result<(), Box<dyn std::error::Error>> + 'a;

type Stamp = Vec<Vec<u8>>;

/// This process's two file names.
struct Files<'a> {
    cluster: &'a Cluster,
    kind: &'static str,
    settled: PathBuf,
    next: PathBuf,
}

impl<'a> Files<'a> {
    fn new(cluster: &'a Cluster, path: &Path, kind: &'static str) -> Self {
        let mut settled = path.as_os_str().to_owned();
        settled.push(format!(".{}", cluster.process()));
        let mut next = settled.clone();
        next.push(".next");
        Self { cluster, kind, settled: settled.into(), next: next.into() }
    }

    /// Writes the next file under a third name, so that it is never seen in part.
    fn write_next(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.with_draft(|file, draft| {
            let mut writer = BufWriter::new(file);
            write(&mut writer).and_then(|()| writer.flush()).and_then(|()| file.sync_all())?;
            fs::rename(draft, &self.next)?;
            // Not every system can also make the new name durable.
            let _ = File::open(self.next.with_file_name(".")).and_then(|folder| folder.sync_all());
            Ok(())
        })
    }

    fn with_draft(&self, work: impl FnOnce(&File, &Path) -> io::Result<()>) -> Result<(), Error> {
        let draft = self.next.with_extension("draft");
        let outcome = File::create(&draft).and_then(|file| work(&file, &draft));
        let _ = fs::remove_file(&draft);
        outcome.map_err(|error| self.fault(&self.next, &format_args!("cannot write: {error}")))
    }

    fn settle(&self) -> Result<(), Error> {
        fs::rename(&self.next, &self.settled).map_err(|error| self.fault(&self.settled, &error))
    }

    /// The stamp of the file at `path`, if there is one.
    fn stamp(&self, path: &Path) -> Result<Option<Stamp>, Error> {
        match File::open(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
            file => file
                .map_err(DecodeError::Io)
                .and_then(|mut file| read_stamp(&mut open(&mut file, self.kind)?).map(Some))
                .map_err(|error| self.fault(path, &error)),
        }
    }

    fn fault(&self, path: &Path, cause: &dyn Display) -> Error {
        self.fail(&format_args!("{}: {cause}", path.display()))
    }

    fn fail(&self, cause: &dyn Display) -> Error {
        self.cluster.alone(Error::Checkpoint(cause.to_string()))
    }
}

pub(crate) fn save(
    cluster: &Cluster,
    path: &Path,
    kind: &'static str,
    position: &[u8],
    encode: &dyn Fn(&mut Encoder<'_>),
) -> Result<(), Error> {
    let files = Files::new(cluster, path, kind);
    let stamp = cluster.share(position)?;
    files.write_next(|file| {
        let mut out = Encoder::new(file, kind);
        write_stamp(&mut out, &stamp);
        encode(&mut out);
        out.finish()
    })?;
    cluster.share(&[])?;
    files.settle()
}

/// Whether any process has a file of `kind` at `path`.
pub(crate) fn exists(cluster: &Cluster, path: &Path, kind: &'static str) -> Result<bool, Error> {
    let Files { settled, next, .. } = Files::new(cluster, path, kind);
    let is_of_kind = |path| File::open(path).is_ok_and(|mut file| open(&mut file, kind).is_ok());
    Ok(cluster.total([settled, next].into_iter().any(is_of_kind).into())? > 0)
}

pub(crate) fn resume(
    cluster: &Cluster,
    path: &Path,
    kind: &'static str,
    restore: &mut Restore<'_>,
) -> Result<Option<Vec<u8>>, Error> {
    let files = Files::new(cluster, path, kind);
    // A path that cannot be written should not wait for the first checkpoint to show.
    files.with_draft(|_, _| Ok(()))?;
    let ours = [files.stamp(&files.next)?, files.stamp(&files.settled)?];
    let held = share_stamps(cluster, &ours)?;
    let common = held[0].iter().flatten().find(|&stamp| {
        held.iter().all(|theirs| theirs.iter().flatten().any(|other| other == stamp))
    });
    if common.is_none() && held.iter().any(|[_, settled]| settled.is_some()) {
        let cause = match held.iter().position(|theirs| theirs == &[None, None]) {
            Some(process) => format!("process {process} has no checkpoint, though others have"),
            None => "the processes' checkpoints are of different runs".to_owned(),
        };
        let path = path.display();
        let message = format!("{path}.*: {cause}; delete them all to start afresh");
        return Err(cluster.together(Error::Checkpoint(message)));
    }
    let from_next = common.is_some() && ours[0].as_ref() == common;
    if common.is_some() {
        let source = if from_next { &files.next } else { &files.settled };
        read(source, kind, restore).map_err(|error| files.fault(source, &error))?;
    }
    // Nothing is removed until every process has loaded its part.
    cluster.share(&[])?;
    if from_next {
        files.settle()?;
    } else if ours[0].is_some() {
        fs::remove_file(&files.next).map_err(|error| files.fault(&files.next, &error))?;
    }
    Ok(common.map(|stamp| stamp.get(cluster.process()).cloned().unwrap_or_default()))
}

/// The stamps of every process's next and settled file.
fn share_stamps(
    cluster: &Cluster,
    ours: &[Option<Stamp>; 2],
) -> Result<Vec<[Option<Stamp>; 2]>, Error> {
    let ours = message::write("stamps", |out| {
        ours.iter().for_each(|stamp| out.list(stamp, write_stamp));
    });
    let read = |input: &mut Decoder<'_>| {
        Ok([input.list(read_stamp)?.pop(), input.list(read_stamp)?.pop()])
    };
    cluster.share(&ours)?.iter().map(|theirs| message::read("stamps", theirs, read)).collect()
}

fn write_stamp(out: &mut Encoder<'_>, stamp: &Stamp) {
    out.list(stamp, |out, position| out.bytes(position));
}

fn read_stamp(input: &mut Decoder<'_>) -> Result<Stamp, DecodeError> {
    input.list(Decoder::bytes)
}

fn open<'a>(file: &'a mut dyn io::Read, kind: &'static str) -> Result<Decoder<'a>, DecodeError> {
    let input = Decoder::new(file)?;
    if input.kind() != kind {
        return Err(DecodeError::WrongKind { expected: kind, found: input.kind().into() });
    }
    Ok(input)
}

fn read(
    path: &Path,
    kind: &'static str,
    restore: &mut Restore<'_>,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut file = BufReader::new(File::open(path)?);
    let mut input = open(&mut file, kind)?;
    read_stamp(&mut input)?;
    restore(&mut input)?;
    Ok(input.finish()?)
}
