//! Ways to put bytes before a reader and to look at what it makes of them.

use std::io::Cursor;
use std::path::PathBuf;

use graph_io::{Argument, Error, ErrorKind, GraphReader, Input, ReadOptions, Setting, Weights};
use graph_stream::{BlockBuf, Stream, StreamError, StreamExt, VertexSet};
use tempfile::TempDir;

/// A budget that makes chunks of 1 KiB, so that small inputs span many.
pub(crate) const TINY_BUDGET: usize = 64 << 10;

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub(crate) fn open(
        &self,
        bytes: impl AsRef<[u8]>,
        options: &ReadOptions,
    ) -> Result<GraphReader, Error> {
        GraphReader::open([self.write("graph", bytes)], options)
    }

    pub(crate) fn count(&self) -> usize {
        std::fs::read_dir(self.0.path()).unwrap().count()
    }
}

pub(crate) fn pipe(bytes: impl AsRef<[u8]>) -> Input {
    Input::from_reader("graph", Cursor::new(bytes.as_ref().to_vec()))
}

pub(crate) fn piped(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<GraphReader, Error> {
    GraphReader::from_inputs(vec![pipe(bytes)], options)
}

pub(crate) fn weighted() -> ReadOptions {
    ReadOptions::new().with_weights(Weights::Wanted)
}

#[derive(Debug, PartialEq)]
pub(crate) struct Fault {
    pub(crate) kind: ErrorKind,
    /// Without the folder of the file.
    pub(crate) message: String,
}

/// `message` with its remedies, spelt as flags.
fn with_flags(message: impl ToString, remedies: &[graph_io::Remedy]) -> String {
    assert!(!message.to_string().contains(" --"), "a library spells no flag");
    remedies.iter().fold(message.to_string(), |text, remedy| {
        check_arguments(remedy);
        let flags = remedy
            .settings()
            .map(|(it, value)| format!(" --{} {}", it.name(), value.unwrap_or("")));
        format!("{text}; {}, pass{}", remedy.condition(), String::from_iter(flags).trim_end())
    })
}

/// The typed arguments of every remedy in these tests must agree with its text.
fn check_arguments(remedy: &graph_io::Remedy) {
    for ((setting, argument), (_, text)) in remedy.arguments().zip(remedy.settings()) {
        let takes_column =
            matches!(setting, Setting::Source | Setting::Target | Setting::Weight | Setting::Op);
        let is_capitals = |word: &str| word.len() > 3 && word == word.to_uppercase();
        assert!(
            match argument {
                Argument::Column(column) => takes_column && text == Some(&(column + 1).to_string()),
                Argument::Placeholder(word) => is_capitals(word) && text == Some(word),
                Argument::Text(word) => !takes_column && text == Some(word),
                _ => text.is_none(),
            },
            "{remedy:?}"
        );
    }
}

impl From<&Error> for Fault {
    fn from(error: &Error) -> Self {
        let message = with_flags(error, error.remedies());
        let folder = error.location().and_then(|location| location.file().rfind('/'));
        Self {
            kind: error.kind(),
            message: message[folder.map_or(0, |slash| slash + 1)..].to_owned(),
        }
    }
}

impl From<StreamError> for Fault {
    fn from(error: StreamError) -> Self {
        error.downcast_ref::<Error>().unwrap().into()
    }
}

pub(crate) fn drain(reader: &mut GraphReader) -> Result<BlockBuf, Fault> {
    let mut all = BlockBuf::new();
    reader.for_each_block(|block| {
        all.append(block);
        Ok::<_, Fault>(())
    })?;
    Ok(all)
}

/// A stream in the user's terms.
#[derive(Debug, PartialEq)]
pub(crate) struct Seen {
    pub(crate) updates: Vec<(String, String, i32, Option<f64>)>,
    pub(crate) vertices: u64,
    pub(crate) format: String,
    pub(crate) warnings: Vec<String>,
}

pub(crate) fn read(reader: Result<GraphReader, Error>) -> Result<Seen, Fault> {
    let mut reader = reader.map_err(|error| Fault::from(&error))?;
    let all = drain(&mut reader)?;
    let mut vertices = VertexSet::named_by(all.as_block());
    vertices.unite(&reader.declared_vertices());
    let label = |vertex| reader.labels().label(vertex).to_string();
    let updates = all.as_block().iter().map(|(update, weight)| {
        let (u, v) = update.ends();
        (label(u), label(v), update.delta(), reader.is_weighted().then_some(weight.value()))
    });
    let without_file = |warning: &graph_io::Warning| {
        with_flags(warning, warning.remedies())[warning.location().file().len()..].to_owned()
    };
    // A row that adds no edge may give two self-loops, and a listed vertex one that is no update.
    let edges = all.as_block().updates().iter().filter(|update| !update.edge().is_loop()).count();
    assert!((edges..=all.as_block().len()).contains(&(reader.summary().updates() as usize)));
    Ok(Seen {
        updates: updates.collect(),
        vertices: vertices.len(),
        format: reader.summary().files()[0].format().to_string(),
        warnings: reader.warnings().iter().map(without_file).collect(),
    })
}

/// Reads `bytes` from a file and from a pipe, which must agree.
pub(crate) fn read_both_ways(
    bytes: impl AsRef<[u8]>,
    options: &ReadOptions,
) -> Result<Seen, Fault> {
    let from_file = read(Folder::new().open(&bytes, options));
    assert_eq!(from_file, read(piped(&bytes, options)));
    from_file
}

impl Seen {
    /// Like `edge-list 3: a~b=1.5 -b~c`, with a `!` at the end for each warning.
    pub(crate) fn brief(&self) -> String {
        let update = |(u, v, delta, weight): &(String, String, i32, Option<f64>)| {
            let sign = match delta {
                1 => String::new(),
                -1 => "-".to_owned(),
                copies => format!("{copies}*"),
            };
            format!(" {sign}{u}~{v}{}", weight.map_or(String::new(), |weight| format!("={weight}")))
        };
        let updates: String = self.updates.iter().map(update).collect();
        format!("{} {}:{updates}{}", self.format, self.vertices, " !".repeat(self.warnings.len()))
    }
}

pub(crate) fn binary(vertices: u32, declared: u64, records: &[(u8, u32, u32)]) -> Vec<u8> {
    let mut bytes = [&vertices.to_le_bytes()[..], &declared.to_le_bytes()].concat();
    for &(kind, u, v) in records {
        bytes.extend([&[kind][..], &u.to_le_bytes(), &v.to_le_bytes()].concat());
    }
    bytes
}

#[cfg(feature = "compression")]
pub(crate) mod compress {
    use std::io::Read;

    /// `1 2\n2 3\n`, as written by xz.
    pub(crate) const XZ: &[u8] =
        b"\xfd\x37\x7a\x58\x5a\x00\x00\x04\xe6\xd6\xb4\x46\x02\x00\x21\x01\
        \x16\x00\x00\x00\x74\x2f\xe5\xa3\x01\x00\x07\x31\x20\x32\x0a\x32\
        \x20\x33\x0a\x00\xc4\xa4\x91\x6d\xde\x89\x43\x3e\x00\x01\x20\x08\
        \xbb\x19\xd9\xbb\x1f\xb6\xf3\x7d\x01\x00\x00\x00\x00\x04\x59\x5a";

    fn all(mut encoder: impl Read) -> Vec<u8> {
        let mut bytes = Vec::new();
        encoder.read_to_end(&mut bytes).unwrap();
        bytes
    }

    pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
        all(flate2::read::GzEncoder::new(bytes, flate2::Compression::fast()))
    }

    pub(crate) fn bzip2(bytes: &[u8]) -> Vec<u8> {
        all(bzip2::read::BzEncoder::new(bytes, bzip2::Compression::fast()))
    }

    pub(crate) fn zstd(bytes: &[u8]) -> Vec<u8> {
        ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
    }
}
