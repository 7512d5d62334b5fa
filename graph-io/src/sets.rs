//! Streams of sets: a set of labels a line.

use std::ops::Range;
use std::path::Path;

use graph_stream::Vertex;

use crate::input::{Chunks, Cut, Decoded, RegularFile, not_replayable};
use crate::labels::Key;
use crate::parse::fields::{Field, Syntax};
use crate::parse::text::Repairs;
use crate::parse::{Note, lines};
use crate::{Delimiter, Error, Input, Labels, Progress, ReadOptions, Warning};

/// Reads a set a line, after an optional `+` or `-` field that inserts or deletes it.
///
/// Members are separated by tabs, semicolons, commas or else spaces, and may be quoted. Blank
/// lines and comments are skipped. Compression, encodings and labels are as for graphs, and of the
/// options so are the delimiter, comment marks, insertions only and memory.
///
/// ```
/// use graph_io::{Input, ReadOptions, SetReader};
///
/// let input = Input::from_reader("sets", &b"3 1 2\n- 1 2 3\n"[..]);
/// let mut sets = SetReader::from_inputs(vec![input], &ReadOptions::new());
/// assert_eq!(sets.next_set()?.map(|set| set.members().to_vec()), Some(vec![1, 2, 3]));
/// assert_eq!(sets.next_set()?.map(|set| set.delta()), Some(-1));
/// # Ok::<_, graph_io::Error>(())
/// ```
pub struct SetReader {
    /// The name of each input, and the file if it can be read again.
    files: Vec<(String, Option<RegularFile>)>,
    unread: std::vec::IntoIter<Input>,
    current: Option<Open>,
    options: ReadOptions,
    labels: Labels,
    warnings: Vec<Warning>,
    progress: Progress,
    whole_lines: bool,
    members: Vec<Vertex>,
}

struct Open {
    name: String,
    chunks: Chunks,
    syntax: Syntax,
    buffer: Vec<u8>,
    unparsed: Range<usize>,
    lines: u64,
}

/// A set that is inserted or deleted.
#[derive(Clone, Copy, Debug)]
pub struct SetUpdate<'a> {
    members: &'a [Vertex],
    delta: i32,
    file: &'a str,
    line: u64,
}

impl<'a> SetUpdate<'a> {
    /// The ids of the members, ascending and without repeats.
    pub fn members(&self) -> &'a [Vertex] {
        self.members
    }

    /// 1 for an insertion and −1 for a deletion.
    pub fn delta(&self) -> i32 {
        self.delta
    }

    /// The line it is on, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The file and line, for a message.
    pub fn location(&self) -> crate::Location {
        crate::Location::new(self.file, Some(crate::Position::Line(self.line)))
    }
}

impl SetReader {
    /// Opens the files at `paths`, where `-` is standard input.
    ///
    /// # Errors
    /// When a file does not exist.
    pub fn open<P: AsRef<Path>>(
        paths: impl IntoIterator<Item = P>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        Ok(Self::from_inputs(
            paths.into_iter().map(Input::open).collect::<Result<_, _>>()?,
            options,
        ))
    }

    /// Reads `inputs` one after another.
    pub fn from_inputs(inputs: Vec<Input>, options: &ReadOptions) -> Self {
        let mut options = ReadOptions { format: None, part: None, ..options.clone() };
        Self {
            files: inputs
                .iter()
                .map(|input| (input.name().to_owned(), input.file().cloned()))
                .collect(),
            progress: Progress::new(inputs.iter().map(|input| Some(input.file()?.length)).sum()),
            unread: inputs.into_iter(),
            current: None,
            labels: options.labels.take().unwrap_or_default(),
            options,
            warnings: Vec::new(),
            whole_lines: false,
            members: Vec::new(),
        }
    }

    /// Reads each line as one label.
    pub(crate) fn whole_lines(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let options = ReadOptions {
            delimiter: Some(Delimiter::Byte(b'\n')),
            comment_marks: Some(String::new()),
            labels: None,
            ..options.clone()
        };
        Ok(Self { whole_lines: true, ..Self::open([path], &options)? })
    }

    /// The next set, or `None` at the end.
    ///
    /// # Errors
    /// The first fault, with its file and line.
    pub fn next_set(&mut self) -> Result<Option<SetUpdate<'_>>, Error> {
        let (open, (delta, line)) = loop {
            let mut open = match self.current.take() {
                Some(open) => open,
                None => {
                    let Some(input) = self.unread.next() else { return Ok(None) };
                    let name = input.name().to_owned();
                    self.begin(input).map_err(|error| error.in_file(&name))?
                }
            };
            if let Some(found) =
                self.next_in(&mut open).map_err(|error| error.in_file(&open.name))?
            {
                break (open, found);
            }
        };
        let file = &self.current.insert(open).name;
        Ok(Some(SetUpdate { members: &self.members, delta, file, line }))
    }

    /// Goes back to the first set.
    ///
    /// # Errors
    /// When an input is a pipe, or its size or time of modification has changed.
    pub fn rewind(&mut self) -> Result<(), Error> {
        let reopen = |(name, file): &(String, Option<RegularFile>)| {
            let file = file.as_ref().ok_or_else(|| not_replayable(name))?;
            file.check_unchanged().map_err(|error| error.in_file(name))?;
            Ok(file.reopen(name))
        };
        self.unread = self.files.iter().map(reopen).collect::<Result<Vec<_>, Error>>()?.into_iter();
        self.current = None;
        self.progress.rewind();
        Ok(())
    }

    /// The labels of the members read so far.
    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    /// What the input's owner should know.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A handle that shows how far reading has come.
    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    fn begin(&self, input: Input) -> Result<Open, Error> {
        let name = input.name().to_owned();
        let mut decoded = Decoded::new(input, &self.options, &self.progress)?;
        if decoded.encoding.is_none() {
            return Err(Error::malformed("expected lines of labels, found a binary stream"));
        }
        let (sample, _) = decoded.sample(&self.options)?;
        let marks = self.options.comment_marks.as_deref();
        let mut syntax = Syntax::spaced(marks.unwrap_or("#%").as_bytes());
        syntax.marked_labels = marks.is_none();
        syntax.delimiter = self.options.delimiter.unwrap_or_else(|| delimiter(sample, &syntax));
        let chunks =
            Chunks::new(decoded, Cut::Rows(syntax.clone()), &self.options, &self.progress)?;
        Ok(Open { name, chunks, syntax, buffer: Vec::new(), unparsed: 0..0, lines: 0 })
    }

    /// Fills `members` from the next row of `open`, and returns its change and line.
    fn next_in(&mut self, open: &mut Open) -> Result<Option<(i32, u64)>, Error> {
        loop {
            if open.unparsed.is_empty() {
                let Some((_, chunk, read)) = open.chunks.next(&mut open.buffer, u64::MAX) else {
                    return Ok(None);
                };
                read.map_err(|error| error.after(open.lines))?;
                open.unparsed = chunk.bytes;
            }
            let (line, mut fields) = (open.lines + 1, Vec::new());
            let split = open.syntax.split(&open.buffer[open.unparsed.clone()], &mut fields);
            let split = split.map_err(|error| error.at_line(line))?;
            open.unparsed.start += split.length;
            open.lines += split.lines;
            if !fields.is_empty() {
                let delta =
                    self.admit(&mut fields, open, line).map_err(|error| error.at_line(line))?;
                return Ok(Some((delta, line)));
            }
        }
    }

    fn admit(&mut self, fields: &mut [Field<'_>], open: &Open, line: u64) -> Result<i32, Error> {
        let mut delta = 1;
        if let Field { bytes: [sign @ (b'+' | b'-'), rest @ ..], quoted: false } = fields[0]
            && rest.first().is_none_or(u8::is_ascii_whitespace)
            && !self.whole_lines
        {
            delta = if *sign == b'-' { -1 } else { 1 };
            fields[0].bytes = rest.trim_ascii_start();
        }
        if delta < 0 && self.options.insertions_only {
            return Err(Error::options(
                "this deletes a set, but the algorithm takes insertions only",
            ));
        }
        let normalise = !self.options.exact_labels;
        let repairs = Repairs {
            normalise,
            unguard: normalise && open.syntax.delimiter != Delimiter::Whitespace,
        };
        self.members.clear();
        for &field in fields.iter().filter(|field| !field.bytes.is_empty()) {
            let text = repairs.label(field, |note| {
                if note == Note::NotUtf8
                    && self.warnings.iter().all(|seen| seen.location().file() != open.name)
                {
                    self.warnings.push(Warning::new(&open.name, Some(line), note.message()));
                }
            })?;
            self.members.push(self.labels.admit(Key::of(text.as_bytes()), self.options.memory)?);
        }
        self.members.sort_unstable();
        self.members.dedup();
        Ok(delta)
    }
}

/// The first of tab, semicolon and comma that occurs outside quotes and comments.
fn delimiter(sample: &[u8], spaced: &Syntax) -> Delimiter {
    let is_row =
        |line: &lines::Line<'_>| !spaced.comment_marks.iter().any(|&mark| line.starts_with(mark));
    let rows = lines::Lines::new(sample).filter(is_row);
    let unquoted =
        rows.flat_map(|line| line.text.trim_ascii().split(|&byte| byte == b'"').step_by(2));
    let occurs = |mark: &u8| unquoted.clone().any(|text| text.contains(mark));
    b"\t;,".iter().copied().find(occurs).map_or(Delimiter::Whitespace, Delimiter::Byte)
}

impl std::fmt::Debug for SetReader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SetReader").field("files", &self.files).finish_non_exhaustive()
    }
}

/// Each pass starts at the first set, so a pipe gives only one. A deletion is an error.
impl graph_traits::SetReplay for SetReader {
    fn pass(
        &mut self,
        visit: &mut dyn FnMut(&[Vertex]) -> Result<(), graph_traits::Error>,
    ) -> Result<(), graph_traits::Error> {
        if self.unread.len() < self.files.len() {
            self.rewind()?;
        }
        while let Some(set) = self.next_set()? {
            if set.delta < 0 {
                let cause = "the set is deleted, but this algorithm takes insertions only";
                return Err(Error::malformed(cause).at_line(set.line).in_file(set.file).into());
            }
            visit(set.members)?;
        }
        Ok(())
    }
}
