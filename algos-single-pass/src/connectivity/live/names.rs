//! Carrying the ids of components across a batch of updates, and through a file.

use std::cmp::Reverse;

use graph_stream::{Vertex, VertexMap};
use rustc_hash::FxHashSet;
use sketch_core::codec::{DecodeError, Decoder, Encoder};

use super::Component;
use crate::connectivity::Components;

/// The id of the first component that splits off. Those below are the ids of new vertices.
const FIRST_FRESH_ID: u64 = 1 << 32;

/// No stream has so many splits, and a label has room for as many again.
const ID_LIMIT: u64 = 1 << 62;

/// The id that each vertex's component had when it was last known.
#[derive(Clone, Debug)]
pub(super) struct Names {
    /// In ascending order, those vertices that do not have the id that they start with.
    ids: Vec<(Vertex, u64)>,
    next_id: u64,
}

impl Default for Names {
    fn default() -> Self {
        Self { ids: Vec::new(), next_id: FIRST_FRESH_ID }
    }
}

impl Names {
    pub(super) fn new(ids: impl Iterator<Item = (Vertex, u64)>, next_id: u64) -> Self {
        let mut ids = Vec::from_iter(ids.filter(|&(it, id)| id != Component::first_of(it).id()));
        ids.sort_unstable();
        Self { ids, next_id }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.ids[..])
    }

    /// The id that each of the `named` vertices, which ascend, has among `components`, and the next
    /// fresh one.
    ///
    /// Old and new components are paired off, those that share the most vertices first. That is
    /// what a single merge or split does too.
    pub(super) fn inherited(&self, components: &Components, named: &[Vertex]) -> (Vec<u64>, u64) {
        let name_of = |vertex| components.component_of(vertex).expect("it is named");
        let mut known = self.ids.iter().peekable();
        let mut pairs = Vec::from_iter(named.iter().map(|&vertex| {
            while known.next_if(|entry| entry.0 < vertex).is_some() {}
            let old = known.next_if(|entry| entry.0 == vertex).map(|entry| entry.1);
            (old.unwrap_or(Component::first_of(vertex).id()), name_of(vertex))
        }));
        pairs.sort_unstable();
        // Each old id's heirs are adjacent, and an id that has only one needs no memory of being taken.
        let (mut shares, mut contested) = (Vec::new(), FxHashSet::default());
        for heirs in pairs.chunk_by(|one, next| one.0 == next.0) {
            let runs = heirs.chunk_by(|one, next| one == next);
            shares.extend(runs.map(|run| (Reverse(run.len()), run[0].0, run[0].1)));
            if heirs[0] != heirs[heirs.len() - 1] {
                contested.insert(heirs[0].0);
            }
        }
        drop(pairs);
        shares.sort_unstable();
        let (mut ids, mut taken) = (VertexMap::<Option<u64>>::default(), FxHashSet::default());
        for (_, id, name) in shares {
            if ids.get(name).is_none() && (!contested.contains(&id) || taken.insert(id)) {
                *ids.get_mut(name) = Some(id);
            }
        }
        let mut next_id = self.next_id;
        let id_of = |&vertex: &Vertex| {
            *ids.get_mut(name_of(vertex)).get_or_insert_with(|| {
                next_id += 1;
                next_id - 1
            })
        };
        (named.iter().map(id_of).collect(), next_id)
    }

    pub(super) fn encode(&self, out: &mut Encoder<'_>) {
        out.u64(self.next_id);
        out.list(&self.ids, |out, &(vertex, id)| {
            out.u32(vertex);
            out.u64(id);
        });
    }

    /// `is_named` says which vertices the sketch has named, and so may have lent their ids.
    pub(super) fn decode(
        input: &mut Decoder<'_>,
        is_named: impl Fn(Vertex) -> bool,
    ) -> Result<Self, DecodeError> {
        let (next_id, ids) = (input.u64()?, input.list(|input| Ok((input.u32()?, input.u64()?)))?);
        let was_given = |id: u64| Vertex::try_from(id).map_or(id < next_id, &is_named);
        let is_sound = (FIRST_FRESH_ID..ID_LIMIT).contains(&next_id)
            && ids.is_sorted_by(|one, next| one.0 < next.0)
            && ids.iter().all(|&(_, id)| was_given(id));
        DecodeError::unless(is_sound, "the ids of its components are malformed")?;
        Ok(Self { ids, next_id })
    }
}
