//! Pajek's `.net`. Vertices are called by their names if all have one of their own, and else by
//! their numbers.

use graph_detect::lex::fields::Syntax;
use graph_detect::lex::numbers::plain;
use graph_detect::plan::IdRange;
use graph_labels::reading::{excerpt, unsigned};

use super::entries::{are_distinct, cut_short};
use super::{Document, Entries, Entry, Source};
use crate::Error;

pub(super) struct Pajek {
    source: Source,
    syntax: Syntax,
    section: Section,
    vertices: Option<IdRange>,
    /// How many of them are the rows of a matrix, where they are of two kinds.
    first_kind: Option<u64>,
    /// With their numbers. Empty after the vertices, unless they are used.
    names: Vec<(u64, Vec<u8>)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Vertices,
    Edges,
    Lists,
    /// With the entries so far.
    Matrix(u64),
    /// A title, or a partition or vector of a project file.
    Other,
}

impl Pajek {
    pub(super) fn new(source: Source) -> Self {
        let syntax = Syntax::spaced(b"%");
        Self {
            source,
            syntax,
            section: Section::Other,
            vertices: None,
            first_kind: None,
            names: Vec::new(),
        }
    }

    fn range(&self) -> Result<IdRange, Error> {
        self.vertices.ok_or_else(|| Error::malformed("expected `*Vertices` and their number first"))
    }

    fn number(&self, word: &[u8]) -> Result<u64, Error> {
        let (range, number) = (self.range()?, crate::parse::whole_number(word)?);
        range.vertex(number).map(|_| number).ok_or_else(|| range.refuse(number))
    }

    fn edge(&self, ends: [u64; 2], weight: &[u8], out: &mut Entries<'_>) {
        let name = |end: u64| {
            self.names
                .get(end as usize - 1)
                .map_or_else(|| end.to_string().into(), |it| it.1.clone())
        };
        out.push(self.line(), Entry::Edge([&name(ends[0]), &name(ends[1])], weight));
    }

    /// The rows and columns of a matrix, and the vertices before its first column.
    fn matrix_size(&self) -> Result<(u64, u64, u64), Error> {
        let all = self.range()?.count;
        Ok(self.first_kind.map_or((all, all, 0), |rows| (rows, all - rows, rows)))
    }

    fn end_section(&mut self, out: &mut Entries<'_>) -> Result<(), Error> {
        match std::mem::replace(&mut self.section, Section::Other) {
            Section::Vertices => {
                let range = self.range()?;
                self.names.sort_unstable();
                let are_all = self.names.iter().map(|name| name.0).eq(1..=range.count);
                if !are_all || !are_distinct(self.names.iter().map(|name| &name.1[..])) {
                    self.names.clear();
                    range
                        .vertices()
                        .into_iter()
                        .for_each(|all| out.push(self.line(), Entry::Vertices(all)));
                }
                self.names.iter().for_each(|(_, name)| out.push(self.line(), Entry::Vertex(name)));
            }
            Section::Matrix(entries) => {
                let (rows, columns, _) = self.matrix_size()?;
                if entries < rows * columns {
                    return Err(cut_short());
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn start_section(&mut self, words: &[&[u8]]) -> Result<(), Error> {
        self.section = match &words[0].to_ascii_lowercase()[1..] {
            b"vertices" if self.vertices.is_none() => {
                let count = crate::parse::whole_number(words.get(1).copied().unwrap_or_default())?;
                self.vertices = Some(IdRange::new(1, count)?);
                self.first_kind =
                    words.get(2).and_then(|word| unsigned(word)).filter(|&it| it > 0 && it < count);
                Section::Vertices
            }
            b"network" if self.vertices.is_some() => {
                return Err(Error::malformed("the file holds a second network"));
            }
            b"edges" | b"arcs" => Section::Edges,
            b"edgeslist" | b"arcslist" => Section::Lists,
            b"matrix" => Section::Matrix(0),
            b"network" | b"vertices" | b"partition" | b"vector" | b"permutation" | b"cluster" => {
                Section::Other
            }
            _ => {
                return Err(Error::malformed(format!(
                    "{} is no section of a network",
                    excerpt(words[0])
                )));
            }
        };
        Ok(())
    }

    fn matrix_entry(&self, before: u64, word: &[u8], out: &mut Entries<'_>) -> Result<(), Error> {
        let (rows, columns, offset) = self.matrix_size()?;
        let value = plain(word).filter(|_| before < rows * columns);
        if value.ok_or_else(|| {
            Error::malformed(format!("{} is no entry of the matrix", excerpt(word)))
        })? != 0.0
        {
            self.edge([1 + before / columns, 1 + offset + before % columns], word, out);
        }
        Ok(())
    }
}

impl Document for Pajek {
    fn advance(&mut self, out: &mut Entries<'_>) -> Result<bool, Error> {
        let Some(line) = self.source.next_line()? else {
            return self.end_section(out).map(|()| false);
        };
        let mut fields = Vec::new();
        self.syntax.split(&line, &mut fields)?;
        let words = Vec::from_iter(fields.iter().map(|field| field.bytes));
        match (self.section, &words[..]) {
            (_, [[b'*', ..], ..]) => {
                self.end_section(out).and_then(|()| self.start_section(&words))?
            }
            (_, []) | (Section::Other, _) => {}
            (Section::Vertices, [number, rest @ ..]) => {
                self.names.push((
                    self.number(number)?,
                    rest.first().copied().unwrap_or_default().to_vec(),
                ));
            }
            (Section::Edges, [source, target, rest @ ..]) => {
                let weight = rest.first().copied().filter(|word| plain(word).is_some());
                self.edge(
                    [self.number(source)?, self.number(target)?],
                    weight.unwrap_or(b"1"),
                    out,
                );
            }
            (Section::Edges, _) => {
                return Err(Error::malformed("expected the two ends of an edge"));
            }
            (Section::Lists, [source, targets @ ..]) => {
                for target in targets {
                    self.edge([self.number(source)?, self.number(target)?], b"1", out);
                }
            }
            (Section::Matrix(before), _) => {
                (before..)
                    .zip(&words)
                    .try_for_each(|(at, word)| self.matrix_entry(at, word, out))?;
                self.section = Section::Matrix(before + words.len() as u64);
            }
        }
        Ok(true)
    }

    fn line(&self) -> u64 {
        self.source.line()
    }
}
