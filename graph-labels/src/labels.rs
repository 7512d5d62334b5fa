//! The two-way map between vertex ids and the labels of the input.

use std::ops::RangeInclusive;
use std::path::Path;

use graph_stream::{Vertex, VertexSet};

use crate::cell::Cell;
use crate::error::{Error, ErrorKind, excerpt};
use crate::ids::{FIRST_TEXT_ID, Ids, RIGHT_SIDE};
use crate::interner::Interner;
use crate::key::Key;
use crate::label::Label;
use crate::limits;
use crate::remedy::{Message, Setting};

/// Which vertex id stands for which label.
///
/// An integer below 2^32 is its own id, so such labels cost no memory and separately read shards
/// agree on them. Other labels get high ids in order of first appearance, skipping those that
/// integers hold; an integer that comes after its id was given away is stored like text. In a
/// two-sided graph, left `i` has id `i` and right `j` has id `2^31 + j`, and any other label is
/// text that starts with `L:` or `R:`.
///
/// An integer of up to 64 bits is stored as eight bytes, and any other label once.
///
/// The default is the space of plain integers.
#[derive(Clone, Debug, Default)]
pub struct Labels {
    pub(crate) two_sided: bool,
    /// Whether these come from a vertex list, which admits no others.
    pub(crate) closed: bool,
    /// Whether a label gets a new id in each row, which spares looking it up.
    pub(crate) is_passing: bool,
    /// The integers that are their own ids: all when closed, else those that text must avoid.
    pub(crate) integers: VertexSet,
    /// The labels that are not their own ids.
    pub(crate) stored: Interner,
    pub(crate) ids: Ids,
}

/// How labels are read from a file under these `Options`. `graph-io` implements it for its
/// `ReadOptions`.
// With the options as the parameter of the one implementation, callers need not name their type.
pub trait ReadVertexList<Options>: Sized {
    /// Does the work of [`Labels::from_vertex_list`].
    fn read_vertex_list(path: &Path, options: &Options) -> Result<Self, Error>;
}

impl Labels {
    /// Reads a list of one label a line, or the column of ids in a table of nodes. It needs
    /// `graph-io`, of whose `ReadOptions` the encoding, memory and exactness of labels apply.
    /// Readers that start from the same labels, listed in any order, agree on every id. They declare
    /// all the listed vertices and refuse any other.
    ///
    /// # Errors
    /// When the file cannot be read or is past a limit.
    pub fn from_vertex_list<Options>(
        path: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, Error>
    where
        Self: ReadVertexList<Options>,
    {
        Self::read_vertex_list(path.as_ref(), options)
    }

    /// A vertex list of the labels of `listed`, whose ids do not depend on the ids here.
    ///
    /// # Errors
    /// When they take more bytes than the `budget`.
    pub fn to_vertex_list(&self, listed: &VertexSet, budget: Option<usize>) -> Result<Self, Error> {
        let mut list = Self::default();
        let mut texts = Vec::new();
        for vertex in listed.iter() {
            match self.label(vertex) {
                Label::Text(text) => texts.push(text),
                Label::Integer(number) | Label::Left(number) | Label::Right(number) => {
                    list.integers.insert(number);
                }
            }
        }
        texts.sort_unstable();
        for text in texts {
            list.admit(Key::of(text.as_bytes()), budget)?;
        }
        Ok(Self { closed: true, ..list })
    }

    /// The label of `vertex`. An integer beyond 32 bits is spelt out to be borrowed as text, and
    /// stays so; [`cell`](Self::cell) writes one without that cost.
    #[inline]
    pub fn label(&self, vertex: Vertex) -> Label<'_> {
        match self.ids.number_of(vertex) {
            Some(number) => Label::parse(self.stored.text(number)),
            None if !self.two_sided => Label::Integer(vertex),
            None if vertex < RIGHT_SIDE => Label::Left(vertex),
            None => Label::Right(vertex - RIGHT_SIDE),
        }
    }

    /// The label of `vertex`, for a row of a table.
    #[inline]
    pub fn cell(&self, vertex: Vertex) -> Cell<'_> {
        if self.two_sided {
            return self.label(vertex).into();
        }
        self.name(vertex).cell(false)
    }

    /// The id of the label written `text`, if it has one. An integer has one even if unseen.
    pub fn vertex(&self, text: &str) -> Option<Vertex> {
        let key = Key::of(text.as_bytes());
        self.find(key).or_else(|| self.unseen(key))
    }

    /// The id of the label written `text`, which gets one if it has none. It is taken exactly as it is.
    ///
    /// # Errors
    /// When it is too long, is not in a vertex list, or no id is left.
    pub fn insert(&mut self, text: &str) -> Result<Vertex, Error> {
        if text.len() > limits::LABEL_BYTES {
            return Err(Error::limit(format!("a label has at most {} bytes", limits::LABEL_BYTES)));
        }
        self.admit(Key::of(text.as_bytes()), None)
    }

    /// Whether the vertices lie on two sides, as the rows and columns of a matrix do.
    pub fn is_two_sided(&self) -> bool {
        self.two_sided
    }

    /// The least and the greatest label that is stored, or that any id could be, if all are integers.
    pub fn integer_range(&self) -> Option<RangeInclusive<i128>> {
        let mut stored = (0..self.stored.len()).map(|number| self.stored.get(number).as_integer());
        let widen =
            |(least, most): (i128, i128), it: Option<i128>| Some((least.min(it?), most.max(it?)));
        let (least, most) =
            stored.try_fold((0, Vertex::MAX.into()), widen).filter(|_| !self.two_sided)?;
        Some(least..=most)
    }

    /// About how many bytes the labels take.
    pub fn bytes(&self) -> usize {
        self.stored.bytes() + self.ids.bytes() + self.integers.bytes()
    }

    /// Takes in `other`'s labels, so that sketches built with the two can be added or subtracted.
    ///
    /// That is possible when each id means the same to both: plain integers, two-sided graphs,
    /// one vertex list, or labels that one continued from the other.
    ///
    /// # Errors
    /// [`ErrorKind::IncompatibleLabels`] otherwise, and then nothing has changed.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        let refuse = |cause: Message| Err(Error::new(ErrorKind::IncompatibleLabels, cause));
        self.check_sides(other)?;
        let other_is_longer = other.stored.len() > self.stored.len();
        let (short, long) = if other_is_longer { (&*self, other) } else { (other, &*self) };
        for (number, id) in long.ids.iter().enumerate() {
            let key = long.stored.get(number);
            let agree = match number < short.stored.len() {
                true => short.ids.get(number) == id && short.stored.get(number) == key,
                false => !short.integers.contains(id),
            };
            if !agree {
                let first = excerpt(long.stored.text(number).as_bytes());
                let cause = Message::new(format!(
                    "the two number their labels differently, starting with {first}"
                ));
                return refuse(cause.or_any(
                    "to give every shard the same labels",
                    Setting::VertexList,
                    "FILE",
                ));
            }
        }
        if other_is_longer {
            (self.stored, self.ids) = (other.stored.clone(), other.ids.clone());
        }
        self.closed &= other.closed;
        self.integers.unite(&other.integers);
        Ok(())
    }

    pub(crate) fn check_sides(&self, other: &Self) -> Result<(), Error> {
        let cause = "one graph is two-sided and the other is not";
        if self.two_sided == other.two_sided {
            Ok(())
        } else {
            Err(Error::new(ErrorKind::IncompatibleLabels, cause))
        }
    }

    /// The labels of a two-sided graph that has no text labels yet.
    pub fn two_sided() -> Self {
        Self { two_sided: true, ..Self::default() }
    }

    /// Forgets all labels, and from now on only lists those that come.
    pub fn pass_on(&mut self) {
        let mut stored = std::mem::take(&mut self.stored);
        stored.clear();
        *self = Self { two_sided: self.two_sided, is_passing: true, stored, ..Self::default() };
    }

    /// Whether these come from a vertex list, so that every reader of it gives the same ids.
    #[inline]
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// Integers below this are their own ids with no further ado.
    #[inline]
    pub fn plain_below(&self) -> Vertex {
        if self.closed || self.two_sided { 0 } else { FIRST_TEXT_ID }
    }

    /// The vertices of a vertex list.
    pub fn listed(&self) -> VertexSet {
        if !self.closed {
            return VertexSet::new();
        }
        let mut listed: VertexSet = self.ids.iter().collect();
        listed.unite(&self.integers);
        listed
    }

    /// Keeps text away from the ids of integers that a file declares.
    pub fn reserve(&mut self, declared: RangeInclusive<Vertex>) -> Result<(), Error> {
        let high = FIRST_TEXT_ID.max(*declared.start())..=*declared.end();
        if high.is_empty() || self.is_passing {
            return Ok(());
        }
        if self.ids.iter().any(|id| high.contains(&id)) {
            return Err(Error::limit("the declared vertices leave no ids for the text labels"));
        }
        self.integers.insert_range(high);
        Ok(())
    }
}
