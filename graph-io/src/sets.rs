//! Streams of sets: a set of labels a line.

use std::ops::Range;
use std::path::Path;

use graph_detect::lex::field::Field;
use graph_detect::lex::fields::Syntax;
use graph_detect::lex::text::{Guess, Repairs};
use graph_detect::{plan_sets, plan_vertex_list};
use graph_labels::reading::{Key, ReadVertexList};
use graph_stream::{Vertex, VertexSet};

use crate::input::{Chunks, Cut, Decoded, RegularFile, not_replayable};
use crate::parse::Note;
use crate::{Delimiter, Error, Input, Labels, Position, Progress, ReadOptions, Warning};

/// Reads a set a line, after an optional `+` or `-` field that inserts or deletes it.
///
/// Members are separated by tabs, semicolons, commas or else spaces, and may be quoted. Blank
/// lines, comments, a header and the `p` and `c` lines of PACE are skipped.
/// Compression, encodings and labels are as for graphs, and of the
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
    is_vertex_list: bool,
    members: Vec<Vertex>,
}

struct Open {
    name: String,
    chunks: Chunks,
    syntax: Syntax,
    /// The only columns that hold members, if some do not.
    columns: Option<Vec<usize>>,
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
        Ok(Self::from_inputs(Input::open_all(paths)?, options))
    }

    /// Reads `inputs` one after another.
    pub fn from_inputs(inputs: Vec<Input>, options: &ReadOptions) -> Self {
        let mut options = options.clone();
        (options.content.format, options.part) = (None, None);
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
            is_vertex_list: false,
            members: Vec::new(),
        }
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

    /// Takes the labels out. What is read after that has other ids.
    pub fn take_labels(&mut self) -> Labels {
        std::mem::take(&mut self.labels)
    }

    /// What the input's owner should know.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// A handle that shows how far reading has come.
    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }

    fn begin(&mut self, input: Input) -> Result<Open, Error> {
        let name = input.name().to_owned();
        let mut decoded = Decoded::new(input, &self.options, &self.progress)?;
        if decoded.encoding.is_none() {
            return Err(Error::malformed("expected lines of labels, found a binary stream"));
        }
        let sample = decoded.sample(&name, &self.options)?;
        let plan = if self.is_vertex_list { plan_vertex_list(sample) } else { plan_sets(sample)? };
        let doubt =
            plan.doubt.map(|(line, doubt)| Warning::new(&name, Some(Position::Line(line)), doubt));
        self.warnings.extend(doubt.filter(|doubt| !self.warnings.contains(doubt)));
        decoded.skip(plan.start.offset)?;
        let cut = Cut::Rows { syntax: plan.syntax.clone(), expects_breaks: true };
        let chunks = Chunks::new(decoded, cut, &self.options, &self.progress)?;
        let (syntax, columns, lines) = (plan.syntax, plan.columns, plan.start.lines_before);
        Ok(Open { name, chunks, syntax, columns, buffer: Vec::new(), unparsed: 0..0, lines })
    }

    /// Fills `members` from the next row of `open`, and returns its change and line.
    fn next_in(&mut self, open: &mut Open) -> Result<Option<(i32, u64)>, Error> {
        loop {
            if open.unparsed.is_empty() {
                graph_stream::cancel::checkpoint();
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
            && !self.is_vertex_list
        {
            delta = if *sign == b'-' { -1 } else { 1 };
            fields[0].bytes = rest.trim_ascii_start();
        }
        if delta < 0 && self.options.insertions_only {
            return Err(Error::options(
                "this deletes a set, but the algorithm takes insertions only",
            ));
        }
        let repairs =
            Repairs::new(&self.options.content, open.syntax.delimiter != Delimiter::Whitespace);
        self.members.clear();
        let is_member = |&(column, field): &(usize, &Field<'_>)| {
            let is_missing = |marker: &String| marker.as_bytes() == field.bytes;
            !field.bytes.is_empty()
                && open.columns.as_ref().is_none_or(|columns| columns.contains(&column))
                && !self.options.content.missing.iter().flatten().any(is_missing)
        };
        for (_, &field) in fields.iter().enumerate().filter(is_member) {
            let text = repairs.label(field, |guess| {
                if guess == Guess::NotUtf8
                    && self.warnings.iter().all(|seen| seen.location().file() != open.name)
                {
                    self.warnings.push(Warning::new(
                        &open.name,
                        Some(Position::Line(line)),
                        Note::Label(guess).message(),
                    ));
                }
            })?;
            self.members.push(self.labels.admit(Key::of(text.as_bytes()), self.options.memory)?);
        }
        self.members.sort_unstable();
        self.members.dedup();
        Ok(delta)
    }
}

impl ReadVertexList<ReadOptions> for Labels {
    fn read_vertex_list(path: &Path, options: &ReadOptions) -> Result<Self, Error> {
        let lines = SetReader::open([path], &ReadOptions { labels: None, ..options.clone() })?;
        let mut lines = SetReader { is_vertex_list: true, ..lines };
        let mut listed = VertexSet::new();
        while let Some(line) = lines.next_set()? {
            for &vertex in line.members() {
                listed.insert(vertex);
            }
        }
        lines.labels.to_vertex_list(&listed, options.memory)
    }
}

impl std::fmt::Debug for SetReader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("SetReader").field("files", &self.files).finish_non_exhaustive()
    }
}

/// Each pass starts at the first set, so a pipe gives only one. A deletion is an error.
impl gsketch_traits::SetReplay for SetReader {
    fn pass(
        &mut self,
        visit: &mut dyn FnMut(&[Vertex]) -> Result<(), gsketch_traits::Error>,
    ) -> Result<(), gsketch_traits::Error> {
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
