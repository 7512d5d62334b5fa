//! Sets of vertices, and dense numberings of them.

use std::ops::{Range, RangeInclusive};

use fixedbitset::FixedBitSet;
use roaring::RoaringBitmap;

use crate::cancel::{checked, sort};
use crate::marks::bits_of;
use crate::{Block, Edge, Vertex, VertexMap, VertexMarks};

/// A compressed set of vertices: a range of billions of ids costs a few megabytes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VertexSet(RoaringBitmap);

impl VertexSet {
    /// No vertices.
    pub fn new() -> Self {
        Self::default()
    }

    /// The vertices that the updates of `block` name, self-loops included.
    pub fn named_by(block: Block<'_>) -> Self {
        let ends = || block.updates().iter().flat_map(|update| <[Vertex; 2]>::from(update.ends()));
        let span = ends().max().map_or(0, |greatest| greatest as usize + 1);
        if span > 256 * block.len() {
            return ends().collect();
        }
        // Marking a plain bit set first is several times faster than searching per end.
        let mut named = FixedBitSet::with_capacity(span);
        ends().for_each(|end| named.insert(end as usize));
        let bytes = named.as_slice().iter().flat_map(|word| word.to_le_bytes());
        Self(RoaringBitmap::from_lsb0_bytes(0, &bytes.collect::<Vec<u8>>()))
    }

    /// Adds one vertex, and tells whether it is new.
    pub fn insert(&mut self, vertex: Vertex) -> bool {
        self.0.insert(vertex)
    }

    /// Adds a range of vertices.
    pub fn insert_range(&mut self, range: RangeInclusive<Vertex>) {
        self.0.insert_range(range);
    }

    /// Adds all of `other`.
    pub fn unite(&mut self, other: &Self) {
        self.0 |= &other.0;
    }

    /// Whether `vertex` is a member.
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.0.contains(vertex)
    }

    /// The number of members.
    pub fn len(&self) -> u64 {
        self.0.len()
    }

    /// Whether there are no members.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of ids from the least member to the greatest.
    pub fn span(&self) -> u64 {
        self.0
            .min()
            .zip(self.0.max())
            .map_or(0, |(least, greatest)| u64::from(greatest - least) + 1)
    }

    /// The members in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = Vertex> + '_ {
        self.0.iter()
    }

    /// The maximal runs of consecutive members, in ascending order.
    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<Vertex>> + '_ {
        let mut members = self.0.iter();
        std::iter::from_fn(move || members.next_range())
    }

    /// About how many bytes the set takes.
    pub fn bytes(&self) -> usize {
        self.0.serialized_size()
    }
}

impl FromIterator<Vertex> for VertexSet {
    fn from_iter<I: IntoIterator<Item = Vertex>>(vertices: I) -> Self {
        let mut vertices: Vec<Vertex> = vertices.into_iter().collect();
        sort(&mut vertices);
        Self(vertices.into_iter().collect())
    }
}

impl From<&VertexMarks> for VertexSet {
    fn from(marks: &VertexMarks) -> Self {
        /// The ids that the set stores together, and the words of their marks.
        const BLOCK: Vertex = 1 << 16;
        const WORDS: usize = BLOCK as usize / 32;
        let (mut set, mut words) = (RoaringBitmap::new(), marks.words().peekable());
        let mut block = Vec::new();
        while let Some(start) = words.peek().map(|&(first, _)| first / BLOCK * BLOCK) {
            block.clear();
            block.extend(std::iter::from_fn(|| words.next_if(|(first, _)| first - start < BLOCK)));
            if block.len() < WORDS / 4 {
                let members = block.iter().flat_map(|&(first, word)| bits_of(first, word));
                set.append(members).expect("they ascend");
            } else {
                let mut bytes = [[0; 4]; WORDS];
                for &(first, word) in &block {
                    bytes[(first - start) as usize / 32] = word.to_le_bytes();
                }
                set |= RoaringBitmap::from_lsb0_bytes(start, bytes.as_flattened());
            }
        }
        Self(set)
    }
}

impl From<Range<Vertex>> for VertexSet {
    fn from(range: Range<Vertex>) -> Self {
        let mut set = Self::new();
        set.0.insert_range(range);
        set
    }
}

impl From<RangeInclusive<Vertex>> for VertexSet {
    fn from(range: RangeInclusive<Vertex>) -> Self {
        let mut set = Self::new();
        set.insert_range(range);
        set
    }
}

/// Numbers vertices from zero in ascending order, so that arrays can be indexed by them.
///
/// A vertex's number is called its *node*. The in-memory solvers work on nodes.
#[derive(Clone, Debug, Default)]
pub struct VertexIndex {
    vertices: Vec<Vertex>,
    /// One more than each vertex's node.
    places: VertexMap<u32>,
}

impl PartialEq for VertexIndex {
    fn eq(&self, other: &Self) -> bool {
        self.vertices == other.vertices
    }
}

impl Eq for VertexIndex {}

impl VertexIndex {
    /// Numbers the ends of `edges`.
    pub fn of_edges(edges: impl IntoIterator<Item = Edge>) -> Self {
        let mut ends = VertexMarks::default();
        checked(edges).flat_map(|edge| [edge.low(), edge.high()]).for_each(|it| ends.insert(it));
        let mut vertices = Vec::with_capacity(ends.len());
        vertices.extend(ends.iter());
        drop(ends);
        Self::from_iter(vertices)
    }

    /// The node of `vertex`, if it is numbered.
    #[inline]
    pub fn node(&self, vertex: Vertex) -> Option<u32> {
        self.places.get(vertex).checked_sub(1)
    }

    /// The vertex numbered `node`.
    ///
    /// # Panics
    /// When `node` is not below [`len`](Self::len).
    #[inline]
    pub fn vertex(&self, node: u32) -> Vertex {
        self.vertices[node as usize]
    }

    /// `edge` between nodes, if both its ends are numbered.
    #[inline]
    pub fn to_nodes(&self, edge: Edge) -> Option<Edge> {
        Some(Edge::new(self.node(edge.low())?, self.node(edge.high())?))
    }

    /// An edge between nodes as an edge between their vertices.
    ///
    /// # Panics
    /// As [`vertex`](Self::vertex).
    #[inline]
    pub fn to_vertices(&self, edge: Edge) -> Edge {
        Edge::new(self.vertex(edge.low()), self.vertex(edge.high()))
    }

    /// The vertices, in the order of their nodes.
    pub fn vertices(&self) -> &[Vertex] {
        &self.vertices
    }

    /// The number of nodes.
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// Whether there are no nodes.
    pub fn is_empty(&self) -> bool {
        self.vertices.is_empty()
    }

    /// About how many bytes the index takes.
    pub fn bytes(&self) -> usize {
        4 * self.vertices.capacity() + self.places.bytes()
    }

    /// The peak bytes of numbering so many `vertices`, whose ids are spread evenly over `span` ids.
    /// Before that, [`of_edges`](Self::of_edges) holds them as [`VertexMarks`].
    pub const fn bytes_for(vertices: usize, span: u64) -> usize {
        size_of::<Vertex>() * vertices + VertexMap::<u32>::expected_bytes(vertices, span)
    }
}

impl FromIterator<Vertex> for VertexIndex {
    fn from_iter<I: IntoIterator<Item = Vertex>>(vertices: I) -> Self {
        let mut vertices: Vec<Vertex> = vertices.into_iter().collect();
        sort(&mut vertices);
        vertices.dedup();
        vertices.shrink_to_fit();
        let (Some(&least), Some(&greatest)) = (vertices.first(), vertices.last()) else {
            return Self::default();
        };
        let mut places =
            VertexMap::expecting(vertices.len(), least.into()..u64::from(greatest) + 1);
        for (node, &vertex) in checked(&vertices).enumerate() {
            vertices.get(node + 16).inspect(|&&later| places.prefetch(later));
            *places.get_mut(vertex) = node as u32 + 1;
        }
        Self { vertices, places }
    }
}
