//! Recognising METIS, which has no mark but the shape of its numbers.

use graph_labels::Error;
use graph_labels::reading::{excerpt, unsigned};
use rustc_hash::FxHashSet;

use super::sample::Sample;
use crate::Format;
use crate::layout::MetisLayout;
use crate::lex::lines::{self, Line};
use crate::lex::numbers::plain;
use crate::plan::{Body, IdRange, Plan, WeightSource};

#[derive(Clone, Copy)]
struct Header {
    vertices: u64,
    edges: u64,
    layout: MetisLayout,
}

pub(super) fn plan(sample: Sample<'_>) -> Result<Option<Plan>, Error> {
    let is_content = |line: &Line<'_>| !line.starts_with(b'%');
    let mut lines = sample.lines().filter(is_content).skip_while(Line::is_blank);
    let Some(first) = lines.next() else { return Ok(None) };
    let mut header = header(first);
    // The 10th DIMACS Challenge marks multigraphs with the flag that METIS has for vertex sizes.
    if let Some(sized) = header.filter(|_| first.words().nth(2) == Some(b"100")) {
        let layout = MetisLayout { vertex_fields: 0, counts_both_ends: true, ..sized.layout };
        let multigraph = Header { layout, ..sized };
        let evidence = |header: &Header| {
            Arcs::read(header, lines.clone(), sample).and_then(|arcs| arcs.evidence(header))
        };
        if evidence(&multigraph) > evidence(&sized) {
            header = Some(multigraph);
        }
    }
    let options = sample.options;
    let is_free =
        options.source.is_none() && options.target.is_none() && options.header != Some(false);
    let looks_so = || {
        is_free
            && header.as_ref().is_some_and(|header| {
                Arcs::read(header, lines, sample).is_some_and(|arcs| arcs.bear_out(header, sample))
            })
    };
    if !sample.is(Format::Metis, looks_so) {
        return Ok(None);
    }
    let Header { vertices, edges, layout } = header.ok_or_else(|| {
        let cause =
            format!("expected a METIS header `n m [fmt [ncon]]`, found {}", excerpt(first.text));
        Error::malformed(cause).at_line(first.number)
    })?;
    let mut plan = Plan::new(Format::Metis, Body::Metis(layout), first.into());
    plan.declare([IdRange::new(1, vertices).map_err(|error| error.at_line(first.number))?; 2]);
    plan.declared_entries = Some(edges);
    if edges == 0 {
        plan.weights = WeightSource::NoEdges;
    } else if layout.edge_weights && sample.wants_weights() {
        plan.weights = WeightSource::Read;
    }
    Ok(Some(plan))
}

fn header(line: Line<'_>) -> Option<Header> {
    let (vertices, edges, flags, constraints) = match lines::counts(line.words())?[..] {
        [vertices, edges] => (vertices, edges, 0, 1),
        [vertices, edges, flags] => (vertices, edges, flags, 1),
        [vertices, edges, flags, constraints @ 0..=1000] => {
            (vertices, edges, flags, constraints.max(1))
        }
        _ => return None,
    };
    let (sizes, vertex_weights, edge_weights) = (flags / 100, flags / 10 % 10, flags % 10);
    let layout = MetisLayout {
        vertex_fields: (sizes + vertex_weights * constraints) as usize,
        edge_weights: edge_weights == 1,
        counts_both_ends: false,
    };
    (sizes.max(vertex_weights).max(edge_weights) <= 1).then_some(Header { vertices, edges, layout })
}

/// The start of a file, read as adjacency lists.
struct Arcs {
    arcs: Vec<(u64, u64)>,
    /// The vertices whose lists are complete.
    listed: u64,
    /// The numbers of fields that lines have.
    widths: FxHashSet<usize>,
    is_whole: bool,
}

impl Arcs {
    /// `None` if `lines` cannot be lists under this `header`.
    fn read<'a>(
        header: &Header,
        lines: impl Iterator<Item = Line<'a>>,
        sample: Sample<'_>,
    ) -> Option<Self> {
        const ENOUGH: usize = 1 << 16;
        let stride = 1 + usize::from(header.layout.edge_weights);
        let mut read = Self {
            arcs: Vec::new(),
            listed: 0,
            widths: FxHashSet::default(),
            is_whole: sample.is_whole,
        };
        for (vertex, line) in (1..).zip(lines) {
            if !line.is_blank() {
                read.widths.insert(line.words().count());
                if vertex > header.vertices || !line.words().all(|word| plain(word).is_some()) {
                    return None;
                }
            }
            for word in line.words().skip(header.layout.vertex_fields).step_by(stride).take(ENOUGH)
            {
                read.arcs.push((
                    vertex,
                    unsigned(word).filter(|neighbour| (1..=header.vertices).contains(neighbour))?,
                ));
            }
            if read.arcs.len() >= ENOUGH {
                read.is_whole = false;
                break;
            }
            read.listed = vertex;
        }
        Some(read)
    }

    /// The arcs whose reverse would have been seen.
    fn checkable(&self) -> impl Iterator<Item = (u64, u64)> {
        self.arcs.iter().copied().filter(|&(u, v)| u.max(v) <= self.listed && u != v)
    }

    fn is_symmetric(&self) -> bool {
        let known: FxHashSet<_> = self.arcs.iter().copied().collect();
        self.checkable().all(|(u, v)| known.contains(&(v, u)))
    }

    /// How well the lists bear out `header`, unless they contradict each other.
    fn evidence(&self, header: &Header) -> Option<(bool, bool)> {
        let ends = if header.layout.counts_both_ends { 1 } else { 2 };
        let adds_up = self.is_whole && self.arcs.len() as u64 == header.edges.saturating_mul(ends);
        self.is_symmetric().then(|| (adds_up, self.checkable().next().is_some()))
    }

    /// Whether all lists are as long as the mean, which the header gives, and no vertex is in more.
    fn is_regular(&self, header: &Header) -> bool {
        let degree = self.arcs.iter().take_while(|arc| arc.0 == 1).count() as u64;
        let mut neighbours = Vec::from_iter(self.arcs.iter().map(|arc| arc.1));
        neighbours.sort_unstable();
        degree > 2
            && self.widths.len() == 1
            && header.vertices.checked_mul(degree) == header.edges.checked_mul(2)
            && neighbours.chunk_by(u64::eq).all(|run| run.len() as u64 <= degree)
    }

    /// Whether these are adjacency lists, rather than the edges that follow some first edge.
    fn bear_out(&self, header: &Header, sample: Sample<'_>) -> bool {
        // No edge list has rows of three widths.
        if self.widths.len() > 2 || sample.has_extension(&["metis"]) {
            return true;
        }
        let any_checkable = self.checkable().next().is_some();
        let is_telling = if self.is_whole {
            let ends = if header.layout.counts_both_ends { 1 } else { 2 };
            self.arcs.len() as u64 == header.edges.saturating_mul(ends)
                && self.arcs.iter().all(|&(u, v)| v <= self.listed && (u != v || ends == 1))
                && (any_checkable || (self.listed >= header.vertices && header.vertices > 1))
        } else {
            any_checkable || self.is_regular(header) || sample.has_extension(&["graph"])
        };
        (is_telling || self.widths.contains(&1) && self.widths.len() > 1) && self.is_symmetric()
    }
}
