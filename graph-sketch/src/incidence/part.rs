//! One machine's share of an incidence sketch that is spread over several.

use graph_stream::{Block, Edge, Update, Vertex, VertexIndex, VertexSet};
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Mismatch, Persist, Sample};

use super::chunk::{SHARDS, shard_of};
use super::search::{Member, Parts, Search};
use super::shape::MOST_SEARCHED_MEMBERS;
use super::sum::CutSum;
use super::{IncidenceSketch, Layers, Opening, Snapshot};
use crate::kernel::{ALL_ROWS, Cell, Key, counts_of, residue};
use crate::{Config, Crossing, Crossings, Error, GraphSketch, Groups, Guarantee};

/// The vertices of an [`IncidenceSketch`] that one of several parts owns.
///
/// Give each update to the [owners](Self::owner) of its two ends. The parts' sums over a set of
/// vertices then add up to what the whole sketch would have, and decode to the same edges.
///
/// ```
/// use graph_sketch::{Config, Groups, IncidencePart};
/// use graph_stream::{Update, VertexIndex};
/// use sketch_core::Sample;
///
/// let mut parts = [0, 1].map(|part| IncidencePart::new(part, 2, None, Config::new()).unwrap());
/// for part in &mut parts {
///     part.absorb(&[Update::insert(0, 200), Update::insert(200, 7)]);
/// }
/// let views = [parts[0].view(), parts[1].view()];
/// let (mut ours, mut theirs) = (views[0].sum(), views[1].sum());
/// ours.set([0, 200]);
/// theirs.set([0, 200]);
/// ours.add_bytes(&theirs.to_bytes())?;
///
/// let index: VertexIndex = [0, 7, 200].into_iter().collect();
/// let groups = Groups::new([Some(0), None, Some(0)]);
/// let Sample::Found(edges) = ours.leaving(&index, &groups, 0) else { panic!() };
/// assert_eq!(index.to_vertices(edges[0].edge()).ends(), (7, 200));
/// # Ok::<(), sketch_core::codec::DecodeError>(())
/// ```
#[derive(Debug)]
pub struct IncidencePart {
    sketch: IncidenceSketch,
    part: usize,
    parts: usize,
}

impl IncidencePart {
    /// The most parts that a sketch can have.
    pub const MOST_PARTS: usize = SHARDS;

    /// Part number `part`, from zero, of an empty sketch. Without `columns` it has as many as
    /// `config`'s failure probability needs.
    ///
    /// # Errors
    /// Unless `part < parts <= MOST_PARTS` and there are from 1 to 512 columns.
    pub fn new(
        part: usize,
        parts: usize,
        columns: Option<usize>,
        config: Config,
    ) -> Result<Self, Error> {
        Error::require(parts <= SHARDS, "the number of parts", "at most 256")?;
        Error::require(part < parts, "a part's number", "less than the number of parts")?;
        let columns = columns.unwrap_or_else(|| super::Shape::columns_for(&config));
        let mut sketch = IncidenceSketch::with_columns(Layers::Copies(1), columns, config)?;
        let first_shard = |part: usize| (part * SHARDS).div_ceil(parts);
        sketch.parts_mut().0.kept = first_shard(part)..first_shard(part + 1);
        Ok(Self { sketch, part, parts })
    }

    /// Which of `parts` parts keeps `vertex`.
    #[inline]
    pub fn owner(vertex: Vertex, parts: usize) -> usize {
        shard_of(vertex) * parts / SHARDS
    }

    /// The settings that the part was made with.
    pub fn config(&self) -> &Config {
        self.sketch.config()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.sketch.columns()
    }

    /// Applies each update at those of its ends that this part owns.
    pub fn absorb(&mut self, updates: &[Update]) {
        self.sketch.absorb(Block::new(updates));
    }

    /// Adds vertices, whoever owns them, which exist even if no update names them.
    pub fn declare(&mut self, vertices: &VertexSet) {
        self.sketch.declare(vertices);
    }

    /// As [`IncidenceSketch::flush`].
    pub fn flush(&mut self) {
        self.sketch.flush();
    }

    /// A read-only view for queries.
    pub fn view(&self) -> PartView<'_> {
        PartView { sketch: &self.sketch, snapshot: self.sketch.snapshot(), parts: self.parts }
    }

    /// Takes the contents of `saved` in place of its own, and keeps its budget and kernel.
    ///
    /// # Errors
    /// When `saved` is another part or has another seed or shape. Nothing has then changed.
    pub fn restore(&mut self, mut saved: Self) -> Result<(), Mismatch> {
        Mismatch::check("number of parts", self.parts, saved.parts)?;
        Mismatch::check("part", self.part, saved.part)?;
        let columns = self.sketch.shape.common_columns(&saved.sketch.shape)?;
        Mismatch::check("columns", self.columns(), columns)?;
        saved.sketch.narrow(columns);
        saved.sketch.shape = self.sketch.shape.clone();
        *self = saved;
        Ok(())
    }
}

impl Footprint for IncidencePart {
    fn sketch_bytes(&self) -> usize {
        self.sketch.sketch_bytes()
    }
}

impl Persist for IncidencePart {
    const KIND: &'static str = "incidence-part";

    fn encode(&self, out: &mut Encoder<'_>) {
        self.sketch.encode(out);
        out.usize(self.part);
        out.usize(self.parts);
    }

    fn decode(input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let mut sketch = IncidenceSketch::decode(input)?;
        let mut empty = Self::new(input.usize()?, input.usize()?, None, *sketch.config())
            .map_err(|_| DecodeError::Damaged("there is no such part"))?;
        let owned = |&vertex: &Vertex| Self::owner(vertex, empty.parts) == empty.part;
        let sound = sketch.layers() == Layers::Copies(1)
            && sketch.snapshot().index().vertices().iter().all(owned);
        DecodeError::unless(sound, "its contents are not those of its part")?;
        sketch.parts_mut().0.kept = empty.sketch.parts_mut().0.kept.clone();
        Ok(Self { sketch, ..empty })
    }
}

/// An [`IncidencePart`] with every update applied.
pub struct PartView<'a> {
    sketch: &'a IncidenceSketch,
    snapshot: Snapshot<'a>,
    parts: usize,
}

impl PartView<'_> {
    /// This part's vertices that updates have named, in ascending order.
    pub fn named(&self) -> &[Vertex] {
        self.snapshot.index().vertices()
    }

    /// The vertices that were declared to this part.
    pub fn declared(&self) -> &VertexSet {
        &self.sketch.declared
    }

    /// As [`Snapshot::guarantee`], for this part's vertices.
    pub fn guarantee(&self) -> Guarantee {
        self.snapshot.guarantee()
    }

    /// As [`Snapshot::check_counts`], for this part's vertices.
    ///
    /// # Errors
    /// [`Error::NegativeEdge`] with the first one.
    pub fn check_counts(&self) -> Result<(), Error> {
        self.snapshot.check_counts()
    }

    /// The edges that this part's vertices list with a positive count, each from its lesser end
    /// and some perhaps repeated. When every part is [exact](Guarantee::Exact), that is all edges.
    pub fn listed(&self) -> impl Iterator<Item = Edge> + '_ {
        self.named().iter().flat_map(|&vertex| {
            let halves = self.snapshot.state(vertex).listed(0).iter();
            let upward = halves.filter(move |half| half.delta > 0 && half.neighbour > vertex);
            upward.map(move |half| Edge::new(vertex, half.neighbour))
        })
    }

    /// Whether [`listed`](Self::listed) has `edge`.
    pub fn lists(&self, edge: Edge) -> bool {
        self.keeps(edge.low()) && self.snapshot.state(edge.low()).listed(0).copies(edge.high()) > 0
    }

    /// The neighbours of one of this part's vertices, some perhaps repeated, unless it has cells.
    pub fn neighbours(&self, vertex: Vertex) -> Option<impl Iterator<Item = Vertex> + '_> {
        let state = self.snapshot.get(vertex);
        let halves = state.into_iter().flat_map(|state| state.listed(0).iter());
        let present = halves.filter(|half| half.delta > 0).map(|half| half.neighbour);
        state.is_none_or(|state| state.is_light()).then_some(present)
    }

    /// Each of this part's `vertices` in turn, with the far end of each edge that it offers in an
    /// [`Opening`]. The caller must drop those whose far end no part has [named](Self::named).
    pub fn offers(&self, vertices: &[Vertex]) -> Vec<(Vertex, Vertex)> {
        Opening::offers(self.snapshot.shape, vertices, |vertex| self.snapshot.get(vertex))
    }

    /// The sum of no vertices.
    pub fn sum(&self) -> PartSum<'_> {
        PartSum { view: self, sum: CutSum::default() }
    }

    /// About the most bytes that a sum can take.
    pub fn most_sum_bytes(&self) -> usize {
        ALL_ROWS * self.sketch.shape.row_cells() * size_of::<Cell>()
    }

    fn keeps(&self, vertex: Vertex) -> bool {
        self.snapshot.get(vertex).is_some()
    }
}

/// A sum of incidence vectors, to which every part can contribute.
pub struct PartSum<'a> {
    view: &'a PartView<'a>,
    sum: CutSum,
}

impl PartSum<'_> {
    /// Makes this the sum of those `vertices` that the part keeps.
    pub fn set(&mut self, vertices: impl IntoIterator<Item = Vertex>) {
        let PartView { sketch, snapshot, .. } = self.view;
        self.sum.clear();
        for state in vertices.into_iter().filter_map(|vertex| snapshot.get(vertex)) {
            self.sum.add_vertex(&sketch.shape, (state, 0), &[]);
        }
    }

    /// A compact form for another part of the same sketch. That of a zero sum is empty.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.sum.to_bytes()
    }

    /// Adds the sum whose [`to_bytes`](Self::to_bytes) these are.
    ///
    /// # Errors
    /// When they are no such thing. The sum then means nothing.
    pub fn add_bytes(&mut self, bytes: &[u8]) -> Result<(), DecodeError> {
        let added = self.sum.add_bytes(&self.view.sketch.shape, bytes);
        added.ok_or(DecodeError::Damaged("a sum is malformed"))
    }

    /// Reads this as the whole sum of `group`, as [`Cuts::leaving`](crate::Cuts::leaving) does.
    /// `index` numbers the named vertices of all parts.
    pub fn leaving(&self, index: &VertexIndex, groups: &Groups, group: usize) -> Sample<Crossings> {
        self.sum.decode(self.view.sketch.shape.encoding(0, 0).0, &crossing(index, groups, group))
    }

    /// As [`leaving`](Self::leaving), for one who does not know the vertices of the other parts.
    pub fn guesses(&self) -> Sample<Vec<Guess>> {
        Guess::all(self.sum.decode(self.view.sketch.shape.encoding(0, 0).0, &any_edge))
    }

    /// As [`guesses`](Self::guesses), but sparing no effort, like [`Cuts::search`](crate::Cuts::search).
    ///
    /// All parts call it in step with the same whole sum, of which their own vertices are those that
    /// `is_member`. `exchange` sends each part its letter, and returns the letters to this one.
    pub fn search(
        &self,
        is_member: &dyn Fn(Vertex) -> bool,
        exchange: &dyn Fn(Vec<Vec<u32>>) -> Vec<Vec<u32>>,
    ) -> Sample<Vec<Guess>> {
        let PartView { sketch, snapshot, parts } = self.view;
        let (shape, parts) = (&sketch.shape, Parts { count: *parts, exchange });
        let (inside, outside): (Vec<Vertex>, Vec<Vertex>) =
            self.view.named().iter().partition(|&&vertex| is_member(vertex));
        let (light, heavy): (Vec<Vertex>, Vec<Vertex>) =
            inside.iter().partition(|&&vertex| snapshot.state(vertex).is_light());
        if parts.total(heavy.len()) > MOST_SEARCHED_MEMBERS {
            return Sample::Failed;
        }
        // A light member's owner knows its edges. A heavy one's may end in any part.
        let heavy = parts.share(heavy).concat().into_iter().map(|vertex| (vertex, None));
        let members = light.into_iter().map(|vertex| (vertex, snapshot.get(vertex))).chain(heavy);
        let search = Search {
            code: shape.encoding(0, 0).0,
            kernel: shape.kernel,
            sum: &self.sum,
            members: members
                .map(|(it, state)| Member::new(shape, (it, 0), state, &outside))
                .collect(),
            size: parts.total(inside.len()),
            vertices: parts.total(self.view.named().len()),
            crossing: any_edge,
        };
        Guess::all(search.run(parts))
    }
}

/// An edge that a sum seems to hold. It is genuine if both its ends are named, and just one is summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Guess(Crossing);

impl Guess {
    /// The edge, between vertices.
    pub fn edge(self) -> Edge {
        self.0.edge()
    }

    /// Its net count, given whether its lesser end is the one that was summed.
    pub fn copies(self, has_low_end: bool) -> i32 {
        // Of two counts with one residue, only one can be a number of copies.
        let counts = counts_of(residue(self.0.copies()));
        counts
            .map(|count| if has_low_end { count } else { count.wrapping_neg() })
            .max()
            .unwrap_or(0)
    }

    fn all(sample: Sample<Crossings>) -> Sample<Vec<Self>> {
        sample.map(|crossings| crossings.into_iter().map(Self).collect())
    }
}

fn any_edge([first, second]: Key, count: i32) -> Option<Crossing> {
    (first < second).then(|| Crossing::new(Edge::new(first, second), count))
}

/// Reads a key and its count in the sum of `group`.
fn crossing(
    index: &VertexIndex,
    groups: &Groups,
    group: usize,
) -> impl Fn(Key, i32) -> Option<Crossing> {
    move |[first, second], count| {
        let ends = (index.node(first)?, index.node(second)?);
        groups.crossing(group, ends, count).filter(|_| first < second)
    }
}
