//! GML. Vertices are called by their labels if those tell them apart, and else by their ids.

use graph_detect::lex::text::decode;
use graph_labels::reading::excerpt;
use rustc_hash::FxHashMap;

use super::entries::{are_distinct, cut_short};
use super::{Document, Entries, Entry, Source};
use crate::Error;

pub(super) struct Gml {
    source: Source,
    weight_names: Vec<String>,
    is_in_graph: bool,
    /// The line, id and label of each node before the first edge.
    waiting: Vec<(u64, Vec<u8>, Vec<u8>)>,
    /// From the first edge on, the label of each id; empty if ids are used.
    labels: Option<FxHashMap<Vec<u8>, Vec<u8>>>,
}

enum Token {
    Open,
    Close,
    Word(Vec<u8>),
}

/// The keys of a list that have a single value.
type Attributes = Vec<(Vec<u8>, Vec<u8>)>;

fn find<'a>(attributes: &'a Attributes, key: &str) -> Option<&'a [u8]> {
    attributes.iter().find(|it| it.0.eq_ignore_ascii_case(key.as_bytes())).map(|it| &it.1[..])
}

fn required<'a>(attributes: &'a Attributes, key: &str) -> Result<&'a [u8], Error> {
    find(attributes, key).ok_or_else(|| Error::malformed(format!("the node or edge has no {key}")))
}

impl Gml {
    pub(super) fn new(source: Source, weight_names: Vec<String>) -> Self {
        Self { source, weight_names, is_in_graph: false, waiting: Vec::new(), labels: None }
    }

    fn token(&mut self) -> Result<Option<Token>, Error> {
        use std::io::BufRead;
        let source = &mut self.source;
        let first = loop {
            match source.skip(|byte| byte.is_ascii_whitespace())? {
                Some(b'#') => drop(source.next_line()?),
                Some(first) => break first,
                None => return Ok(None),
            }
        };
        if !b"[]\"".contains(&first) {
            let word =
                source.take_while(|byte| !byte.is_ascii_whitespace() && !b"[]".contains(&byte))?;
            return Ok(Some(Token::Word(word)));
        }
        source.consume(1);
        if first != b'"' {
            return Ok(Some(if first == b'[' { Token::Open } else { Token::Close }));
        }
        let text = source.take_while(|byte| byte != b'"')?;
        source.peek()?.ok_or_else(cut_short)?;
        source.consume(1);
        let unescaped = text
            .contains(&b'&')
            .then(|| quick_xml::escape::unescape(&decode(&text)).ok().map(String::from));
        Ok(Some(Token::Word(unescaped.flatten().map_or(text, String::into_bytes))))
    }

    /// The rest of the list that has been opened.
    fn attributes(&mut self) -> Result<Attributes, Error> {
        let (mut attributes, mut key, mut depth) = (Vec::new(), None, 1usize);
        while depth > 0 {
            match (self.token()?.ok_or_else(cut_short)?, key.take()) {
                (Token::Open, _) => depth += 1,
                (Token::Close, _) => depth -= 1,
                (Token::Word(word), None) => key = Some(word),
                (Token::Word(value), Some(key)) => {
                    attributes.extend((depth == 1).then_some((key, value)))
                }
            }
        }
        Ok(attributes)
    }

    /// Decides what the vertices are called, and declares those that waited for that.
    fn settle(&mut self, out: &mut Entries<'_>) -> &FxHashMap<Vec<u8>, Vec<u8>> {
        self.labels.get_or_insert_with(|| {
            let by_label = are_distinct(self.waiting.iter().map(|node| &node.2[..]));
            let nodes = std::mem::take(&mut self.waiting).into_iter();
            let labelled = nodes.filter_map(|(line, id, label)| {
                out.push(line, Entry::Vertex(if by_label { &label } else { &id }));
                by_label.then_some((id, label))
            });
            labelled.collect()
        })
    }

    fn node(&mut self, node: &Attributes, out: &mut Entries<'_>) -> Result<(), Error> {
        let (line, id, label) = (self.line(), required(node, "id")?, find(node, "label"));
        match &mut self.labels {
            None => self.waiting.push((line, id.to_vec(), label.unwrap_or_default().to_vec())),
            Some(labels) if labels.is_empty() => out.push(line, Entry::Vertex(id)),
            Some(labels) => {
                let label = labels.entry(id.to_vec()).or_insert(required(node, "label")?.to_vec());
                out.push(line, Entry::Vertex(label));
            }
        }
        Ok(())
    }

    fn edge(&mut self, edge: &Attributes, out: &mut Entries<'_>) -> Result<(), Error> {
        let weight = self.weight_names.iter().find_map(|name| find(edge, name)).unwrap_or_default();
        let (line, labels) = (self.line(), self.settle(out));
        let end = |key| {
            let id = required(edge, key)?;
            let unknown = || Error::malformed(format!("no node so far has the id {}", excerpt(id)));
            if labels.is_empty() {
                Ok(id)
            } else {
                labels.get(id).map(Vec::as_slice).ok_or_else(unknown)
            }
        };
        out.push(line, Entry::Edge([end("source")?, end("target")?], weight));
        Ok(())
    }
}

impl Document for Gml {
    fn advance(&mut self, out: &mut Entries<'_>) -> Result<bool, Error> {
        let key = match self.token()? {
            None if self.is_in_graph => return Err(cut_short()),
            None => {
                self.settle(out);
                return Ok(false);
            }
            Some(Token::Close) if self.is_in_graph => {
                self.is_in_graph = false;
                return Ok(true);
            }
            Some(Token::Word(key)) => key.to_ascii_lowercase(),
            Some(_) => return Err(Error::malformed("expected a key, found a bracket")),
        };
        match (self.token()?.ok_or_else(cut_short)?, &key[..]) {
            (Token::Word(_), _) => {}
            (Token::Close, _) => {
                return Err(Error::malformed(format!("the key {} has no value", excerpt(&key))));
            }
            (Token::Open, b"graph") if !self.is_in_graph => self.is_in_graph = true,
            (Token::Open, b"node") => self.attributes().and_then(|node| self.node(&node, out))?,
            (Token::Open, b"edge") => self.attributes().and_then(|edge| self.edge(&edge, out))?,
            (Token::Open, _) => drop(self.attributes()?),
        }
        Ok(true)
    }

    fn line(&self) -> u64 {
        self.source.line()
    }
}
