//! Recognising formats that are not made of rows, whether they are read or refused.

use graph_labels::reading::Message;
use graph_labels::{Error, Setting};
use memchr::memmem;

use super::names::WEIGHTS;
use crate::layout::DocumentLayout;
use crate::lex::frame::enclosed;
use crate::lex::lines::{Line, Lines};
use crate::plan::{Body, Plan, Start, WeightSource};
use crate::{Column, Format, Options, Weights};

/// The start of a file, whose lines may be of any length.
pub(super) struct Opening<'a> {
    text: &'a [u8],
    /// The first few lines with content, shortened and in lower case.
    heads: Vec<Vec<u8>>,
    first: Option<Line<'a>>,
}

impl<'a> Opening<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        let is_content = |line: &Line<'_>| {
            !line.is_blank() && !line.is_remark() && !line.text.starts_with(b"//")
        };
        let lines = Lines::new(text).filter(is_content).take(4);
        let start = |line: Line<'_>| {
            line.text.trim_ascii().iter().take(200).map(u8::to_ascii_lowercase).collect()
        };
        Self { text, first: lines.clone().next(), heads: lines.map(start).collect() }
    }

    fn opens(&self, prefixes: &[&str]) -> bool {
        self.heads
            .first()
            .is_some_and(|head| prefixes.iter().any(|prefix| head.starts_with(prefix.as_bytes())))
    }

    fn has(&self, text: &str) -> bool {
        memmem::find(self.text, text.as_bytes()).is_some()
    }

    /// The first bytes of content, without any space.
    fn squeezed(&self) -> Vec<u8> {
        self.heads.concat().into_iter().filter(|byte| !byte.is_ascii_whitespace()).collect()
    }

    fn format(&self) -> Option<Format> {
        let is_row = |line: Line<'_>| {
            enclosed(line.text.trim_ascii())
                .is_some_and(|it| !matches!(it.trim_ascii(), [] | [b'[' | b'(', ..]))
        };
        let squeezed = self.squeezed();
        let has_graph = squeezed.starts_with(b"graph[")
            || self.opens(&["creator ", "version "])
                && memmem::find(&squeezed, b"graph[").is_some();
        Some(if self.opens(&["<"]) && self.has("<graphml") {
            Format::GraphMl
        } else if has_graph {
            Format::Gml
        } else if self.opens(&["*vertices", "*network"]) {
            Format::Pajek
        } else if matches!(squeezed[..], [b'[', b'[' | b'(' | b']', ..])
            && !self.first.is_some_and(is_row)
        {
            Format::JsonArray
        } else {
            return None;
        })
    }

    /// `is_whole` says that the opening is all of the file.
    pub(super) fn plan(&self, is_whole: bool, options: &Options) -> Option<Plan> {
        let documents = [Format::GraphMl, Format::Gml, Format::Pajek, Format::JsonArray];
        let format =
            options.format.or_else(|| self.format()).filter(|format| documents.contains(format))?;
        let mut weight_names =
            Vec::from_iter(["weight"].iter().chain(WEIGHTS).map(|&name| name.to_owned()));
        if let Some(Column::Name(name)) = &options.weight {
            weight_names = vec![name.clone()];
        }
        let lower = self.text.to_ascii_lowercase();
        let mentions = |marks: [&str; 2]| {
            weight_names.iter().any(|name| {
                memmem::find(&lower, marks.join(&name.to_lowercase()).as_bytes()).is_some()
            })
        };
        let may_have_weights = match format {
            Format::GraphMl => mentions(["name=\"", "\""]) || mentions(["name='", "'"]),
            Format::Gml => {
                !is_whole || [" ", "\t", "\n"].iter().any(|space| mentions([space, " "]))
            }
            Format::JsonArray => self
                .text
                .split(|byte| b"])".contains(byte))
                .next()
                .is_some_and(|it| it.split(|&it| it == b',').count() > 2),
            _ => true,
        };
        let needs_weights = options.weights == Weights::Required
            || options.min_weight.is_some()
            || options.weight.is_some();
        let mut plan = Plan::new(
            format,
            Body::Document(DocumentLayout { format, weight_names, needs_weights }),
            Start::default(),
        );
        plan.weights = match options.reads_weights() && may_have_weights {
            true => WeightSource::Read,
            false => WeightSource::Absent(Message::default().or_any(
                "if an attribute holds them",
                Setting::Weight,
                "NAME",
            )),
        };
        Some(plan)
    }

    /// Refuses the graph formats that are not read, and that could otherwise pass for an edge list.
    pub(super) fn refuse_others(&self) -> Result<(), Error> {
        let (Some(first), Some(head)) = (self.first, self.heads.first()) else { return Ok(()) };
        let looks_like = |what: &str| {
            Message::new(format!("not a format that can be read: it looks like {what}"))
        };
        let any_ends = |mark: u8| self.heads.iter().any(|head| head.last() == Some(&mark));
        let message = if self.opens(&["<?xml", "<gexf", "<!doctype", "<html"]) {
            looks_like("XML or HTML, but not GraphML")
        } else if self.opens(&["graph", "digraph", "strict "])
            && (head.contains(&b'{') || any_ends(b'{'))
        {
            looks_like("Graphviz DOT")
        } else if self.opens(&["{\"", "{ ", "[{"]) || head == b"{" || head == b"[" {
            looks_like("JSON, but not an object a line")
        } else if head.starts_with(b"<") && head.ends_with(b" .") {
            looks_like("RDF")
                .or("for N-Triples", Setting::Format, Format::EdgeList)
                .and_column(Setting::Source, 0)
                .and_column(Setting::Target, 2)
        } else if self.opens(&["version https://git-lfs"]) {
            looks_like("a Git LFS pointer; fetch the file with `git lfs pull`")
        } else {
            return Ok(());
        };
        Err(Error::malformed(message).at_line(first.number))
    }
}
