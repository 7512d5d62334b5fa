//! Edges that are sorted and packed, with the latest updates waiting beside them.
//!
//! An entry starts with a number whose two low bits say whether it has a new lesser end, and whether
//! its weight or copies are other than one. The rest is the step from the last entry's end.

use graph_stream::{BLOCK_UPDATES, Edge, Vertex, Weight};
use gsketch_traits::SampledEdge;
use sketch_core::codec::{DecodeError, Decoder, Encoder};
use sketch_core::{Footprint, Sign};

/// Two flag bits that follow a count. A count of zero stands for one that follows in eight bytes.
const WHOLE_WEIGHT: u64 = 1;
const ANY_WEIGHT: u64 = 2;

/// Edges with their net counts, in one to ten bytes each, and up to nine more for a weight.
///
/// ```
/// use graph_sketch::{Edge, Weight, sampling::PackedEdges};
///
/// let mut edges = PackedEdges::default();
/// [1, 1, -2, 1].into_iter().for_each(|by| edges.push(Edge::new(3, 7), Weight::ONE, by));
/// edges.settle();
/// assert_eq!((edges.edge_bound(), edges.entries()[0].copies()), (1, 1));
/// ```
#[derive(Clone, Debug, Default)]
pub struct PackedEdges {
    packed: Vec<u8>,
    packed_count: usize,
    /// Single copies of weight one, as an edge's key if added and with its halves swapped if deleted.
    plain: Vec<u64>,
    others: Vec<SampledEdge>,
}

impl Footprint for PackedEdges {
    #[inline]
    fn sketch_bytes(&self) -> usize {
        self.packed.len() + self.waiting_bytes()
    }
}

impl PackedEdges {
    /// At least the number of entries, and that number after [`settle`](Self::settle).
    pub fn edge_bound(&self) -> usize {
        self.packed_count + self.plain.len() + self.others.len()
    }

    /// The entries as of the last [`settle`](Self::settle), for [`unpack`](Self::unpack).
    #[inline]
    pub fn packed(&self) -> &[u8] {
        &self.packed
    }

    /// The entries that were [`packed`](Self::packed), unless one is malformed.
    pub fn unpack(packed: &[u8]) -> Option<Vec<SampledEdge>> {
        let mut unpacker = Unpacker::new(packed);
        Some(unpacker.by_ref().collect()).filter(|_| unpacker.rest.is_empty())
    }

    /// The bytes of the updates since the last [`settle`](Self::settle).
    #[inline]
    pub fn waiting_bytes(&self) -> usize {
        size_of_val(&self.plain[..]) + size_of_val(&self.others[..])
    }

    /// Whether those are over `least`, and enough to repay packing all the rest again.
    #[inline]
    pub fn is_due(&self, least: usize) -> bool {
        self.waiting_bytes() > least.max(self.packed.len() / 2)
    }

    /// Adds `copies` of an edge that is no self-loop.
    #[inline]
    pub fn push(&mut self, edge: Edge, weight: Weight, copies: i64) {
        match copies {
            1 | -1 if weight == Weight::ONE => {
                self.plain.push(edge.key().rotate_left(32 * u32::from(copies < 0)));
            }
            _ => self.others.push(SampledEdge::new(edge, weight, copies)),
        }
    }

    /// Lets the updates that are waiting cancel, and packs them.
    pub fn settle(&mut self) {
        if self.waiting_bytes() > 0 {
            let (mut packer, mut waiting) = (Packer::default(), Self::default());
            packer.bytes.reserve(self.packed.len() + self.waiting_bytes() / 2);
            (waiting.plain, waiting.others) =
                (std::mem::take(&mut self.plain), std::mem::take(&mut self.others));
            merge(&self.packed, waiting, |entry| packer.push(entry));
            (self.packed, self.packed_count) = (packer.bytes.as_slice().into(), packer.count);
        }
    }

    /// Visits in ascending order the entries whose net count is not zero.
    #[inline]
    pub fn for_each(&self, visit: impl FnMut(SampledEdge)) {
        let waiting =
            Self { plain: self.plain.clone(), others: self.others.clone(), ..Self::default() };
        merge(&self.packed, waiting, visit);
    }

    /// What [`for_each`](Self::for_each) visits.
    pub fn entries(&self) -> Vec<SampledEdge> {
        let mut entries = Vec::with_capacity(self.edge_bound());
        self.for_each(|entry| entries.push(entry));
        entries
    }

    /// Pushes `entries`, and settles whenever that [is due](Self::is_due). If it then `is_full`, it
    /// stops and returns the entries that are left.
    #[inline]
    pub fn push_until<'a>(
        &mut self,
        mut entries: &'a [SampledEdge],
        least_waiting: usize,
        is_full: impl Fn(&Self) -> bool,
    ) -> Option<&'a [SampledEdge]> {
        while let Some(entry) = entries.split_off_first() {
            self.push(entry.edge(), entry.weight(), entry.copies());
            if self.is_due(least_waiting) {
                self.settle();
                if is_full(self) {
                    return Some(entries);
                }
            }
        }
        None
    }

    /// Gives `take` the entries or their negations, a block at a time.
    pub fn replay(&self, sign: Sign, mut take: impl FnMut(&[SampledEdge])) {
        let mut block = Vec::new();
        self.for_each(|entry| {
            let copies = entry.copies().wrapping_mul(sign.apply(1));
            block.push(SampledEdge::new(entry.edge(), entry.weight(), copies));
            if block.len() == BLOCK_UPDATES {
                take(&block);
                block.clear();
            }
        });
        take(&block);
    }

    /// Writes a list of the entries: each its edge's key, its weight if `weighted`, and its count.
    pub fn encode(&self, weighted: bool, out: &mut Encoder<'_>) {
        out.list(self.entries(), |out, entry| {
            out.u64(entry.edge().key());
            if weighted {
                out.f64(entry.weight().value());
            }
            out.i64(entry.copies());
        });
    }

    /// Reads what [`encode`](Self::encode) wrote.
    ///
    /// # Errors
    /// When the bytes end early, or an entry is no edge with a count.
    pub fn decode(weighted: bool, input: &mut Decoder<'_>) -> Result<Self, DecodeError> {
        let mut edges = Self::default();
        for _ in 0..input.usize()? {
            let edge = Edge::from_key(input.u64()?).filter(|edge| !edge.is_loop());
            let weight = if weighted { Weight::new(input.f64()?) } else { Some(Weight::ONE) };
            match (edge, weight, input.i64()?) {
                (Some(edge), Some(weight), copies) if copies != 0 => {
                    edges.push(edge, weight, copies)
                }
                _ => return Err(DecodeError::Damaged("an edge is out of range")),
            }
        }
        edges.settle();
        Ok(edges)
    }
}

fn merge(packed: &[u8], mut waiting: PackedEdges, mut visit: impl FnMut(SampledEdge)) {
    if waiting.waiting_bytes() == 0 {
        return Unpacker::new(packed).for_each(visit);
    }
    let ordered = |key: u64| key.min(key.rotate_left(32));
    waiting.plain.sort_unstable_by_key(|&key| ordered(key));
    let mut plain = waiting.plain.iter().map(|&key| {
        let edge = Edge::new((key >> 32) as Vertex, key as Vertex);
        SampledEdge::new(edge, Weight::ONE, if key == ordered(key) { 1 } else { -1 })
    });
    let mut others = waiting.others;
    if !others.is_empty() {
        others.extend(plain.by_ref());
        others.sort_unstable();
    }
    let key = |entry: SampledEdge| (entry.edge().key(), entry.weight());
    let (mut old, mut new) = (Unpacker::new(packed), plain.chain(others).peekable());
    let mut next_old = old.next();
    while let Some(first) = new.next() {
        while let Some(entry) = next_old.filter(|&entry| key(entry) < key(first)) {
            visit(entry);
            next_old = old.next();
        }
        let mut copies = first.copies();
        if let Some(entry) = next_old.filter(|&entry| key(entry) == key(first)) {
            (copies, next_old) = (copies.wrapping_add(entry.copies()), old.next());
        }
        while let Some(entry) = new.next_if(|&entry| key(entry) == key(first)) {
            copies = copies.wrapping_add(entry.copies());
        }
        if copies != 0 {
            visit(SampledEdge::new(first.edge(), first.weight(), copies));
        }
    }
    next_old.into_iter().chain(old).for_each(visit);
}

#[derive(Default)]
struct Packer {
    bytes: Vec<u8>,
    count: usize,
    last: (Vertex, Vertex),
}

impl Packer {
    #[inline(always)]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    #[inline(always)]
    fn push(&mut self, entry: SampledEdge) {
        let ((low, high), weight) = (entry.edge().ends(), entry.weight().value());
        let is_odd = u64::from(weight != 1.0 || entry.copies() != 1);
        if low == self.last.0 {
            self.number(u64::from(high - self.last.1) << 2 | is_odd);
        } else {
            self.number(u64::from(low - self.last.0) << 2 | 2 | is_odd);
            self.number((high - low).into());
        }
        (self.last, self.count) = ((low, high), self.count + 1);
        if is_odd == 1 {
            let copies = (entry.copies() << 1 ^ entry.copies() >> 63) as u64;
            let kind = match weight {
                1.0 => 0,
                _ if weight == f64::from(weight as u32) => WHOLE_WEIGHT,
                _ => ANY_WEIGHT,
            };
            if copies < 1 << 32 {
                self.number(copies << 2 | kind);
            } else {
                self.number(kind);
                self.bytes.extend(entry.copies().to_le_bytes());
            }
            match kind {
                WHOLE_WEIGHT => self.number(weight as u64),
                ANY_WEIGHT => self.bytes.extend(weight.to_le_bytes()),
                _ => {}
            }
        }
    }
}

/// Stops before an entry that is malformed.
struct Unpacker<'a> {
    rest: &'a [u8],
    last: (Vertex, Vertex),
}

impl<'a> Unpacker<'a> {
    fn new(packed: &'a [u8]) -> Self {
        Self { rest: packed, last: (0, 0) }
    }
}

#[inline(always)]
fn number(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..42).step_by(7) {
        let byte = *bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

impl Iterator for Unpacker<'_> {
    type Item = SampledEdge;

    #[inline(always)]
    fn next(&mut self) -> Option<SampledEdge> {
        let mut bytes = self.rest;
        let head = number(&mut bytes)?;
        let (step, (mut low, mut high)) = ((head >> 2) as Vertex, self.last);
        if head & 2 == 0 {
            high = high.checked_add(step)?;
        } else {
            low = low.checked_add(step)?;
            high = low.checked_add(number(&mut bytes)? as Vertex)?;
        }
        let (mut weight, mut copies) = (Weight::ONE, 1);
        if head & 1 == 1 {
            let count = number(&mut bytes)?;
            copies = (count >> 3) as i64 ^ -((count >> 2 & 1) as i64);
            if copies == 0 {
                copies = i64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?);
            }
            if count & ANY_WEIGHT != 0 {
                weight = Weight::new(f64::from_le_bytes(bytes.split_off(..8)?.try_into().ok()?))?;
            } else if count & WHOLE_WEIGHT != 0 {
                weight = Weight::new(number(&mut bytes)? as f64)?;
            }
        }
        (self.rest, self.last) = (bytes, (low, high));
        Some(SampledEdge::new(Edge::new(low, high), weight, copies))
    }
}
