//! GraphML. Vertices are called by their ids, and nested graphs are read as one.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::entries::cut_short;
use super::{Document, Entries, Entry, Source};
use crate::Error;

pub(super) struct GraphMl {
    xml: Reader<Source>,
    buffer: Vec<u8>,
    weight_names: Vec<String>,
    /// The id of the best key for weights so far, and its place among the names.
    weight_key: Option<(String, usize)>,
    default_weight: Vec<u8>,
    /// The edge that is open, with its weight.
    edge: Option<([String; 2], Vec<u8>)>,
    text_is: Text,
    depth: usize,
}

/// What the text at this place means.
#[derive(Clone, Copy, PartialEq)]
enum Text {
    Nothing,
    WithinWeightKey,
    DefaultWeight,
    Weight,
}

fn malformed(error: impl std::fmt::Display) -> Error {
    Error::malformed(format!("the XML is not well formed: {error}"))
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Result<Option<String>, Error> {
    let Some(found) = element.try_get_attribute(name).map_err(malformed)? else { return Ok(None) };
    Ok(Some(quick_xml::escape::unescape(&found.value).map_err(malformed)?.into_owned()))
}

fn required(element: &BytesStart<'_>, name: &str) -> Result<String, Error> {
    attribute(element, name)?.ok_or_else(|| Error::malformed(format!("the element has no {name}")))
}

impl GraphMl {
    pub(super) fn new(source: Source, weight_names: Vec<String>) -> Self {
        let mut xml = Reader::from_reader(source);
        xml.config_mut().expand_empty_elements = true;
        Self {
            xml,
            buffer: Vec::new(),
            weight_names,
            weight_key: None,
            default_weight: Vec::new(),
            edge: None,
            text_is: Text::Nothing,
            depth: 0,
        }
    }

    fn start(&mut self, element: &BytesStart<'_>, out: &mut Entries<'_>) -> Result<(), Error> {
        self.depth += 1;
        match element.local_name().as_ref().as_bytes() {
            b"key" if attribute(element, "for")?.is_none_or(|of| of == "edge" || of == "all") => {
                let name = attribute(element, "attr.name")?.unwrap_or_default();
                let rank =
                    self.weight_names.iter().position(|known| known.eq_ignore_ascii_case(&name));
                if let Some(rank) =
                    rank.filter(|&rank| self.weight_key.as_ref().is_none_or(|it| rank < it.1))
                {
                    self.weight_key = Some((required(element, "id")?, rank));
                    (self.text_is, self.default_weight) = (Text::WithinWeightKey, Vec::new());
                }
            }
            b"default" if self.text_is == Text::WithinWeightKey => {
                self.text_is = Text::DefaultWeight
            }
            b"node" => out.push(self.line(), Entry::Vertex(required(element, "id")?.as_bytes())),
            b"edge" => {
                self.end_edge(out);
                let ends = [required(element, "source")?, required(element, "target")?];
                self.edge = Some((ends, self.default_weight.clone()));
            }
            b"data" => {
                let key = attribute(element, "key")?;
                if self.weight_key.as_ref().is_some_and(|(id, _)| key.as_ref() == Some(id)) {
                    self.text_is = Text::Weight;
                }
            }
            b"hyperedge" => return Err(Error::malformed("a hyperedge is not an edge")),
            _ => {}
        }
        Ok(())
    }

    fn end_edge(&mut self, out: &mut Entries<'_>) {
        if let Some((ends, weight)) = self.edge.take() {
            out.push(self.line(), Entry::Edge(ends.each_ref().map(|end| end.as_bytes()), &weight));
        }
    }

    fn text(&mut self, text: &[u8]) {
        match (self.text_is, &mut self.edge) {
            _ if text.trim_ascii().is_empty() => {}
            (Text::DefaultWeight, _) => self.default_weight = text.trim_ascii().to_vec(),
            (Text::Weight, Some((_, weight))) => *weight = text.trim_ascii().to_vec(),
            _ => {}
        }
    }
}

impl Document for GraphMl {
    fn advance(&mut self, out: &mut Entries<'_>) -> Result<bool, Error> {
        let mut buffer = std::mem::take(&mut self.buffer);
        buffer.clear();
        match self.xml.read_event_into(&mut buffer).map_err(malformed)? {
            Event::Start(element) => self.start(&element, out)?,
            Event::Text(text) => self.text(text.as_bytes()),
            Event::CData(text) => self.text(text.as_bytes()),
            Event::End(element) => {
                self.depth = self.depth.saturating_sub(1);
                match element.local_name().as_ref().as_bytes() {
                    b"edge" => self.end_edge(out),
                    b"key" | b"default" | b"data" => self.text_is = Text::Nothing,
                    _ => {}
                }
            }
            Event::Eof => return if self.depth == 0 { Ok(false) } else { Err(cut_short()) },
            _ => {}
        }
        self.buffer = buffer;
        Ok(true)
    }

    fn line(&self) -> u64 {
        self.xml.get_ref().line()
    }
}
