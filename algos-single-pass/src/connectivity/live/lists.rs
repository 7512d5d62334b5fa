//! The edges that are kept exactly, as a list of neighbours at each node.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::rope::push;
use super::tours::Node;

/// A list with room for more has an index, since a scan would take longer.
const SCANNED: usize = 1024;

/// A list with room for fewer is not worth shrinking.
const SHRUNK_FROM: usize = 32;

/// A multigraph without self-loops.
#[derive(Clone, Debug, Default)]
pub(super) struct Lists {
    /// Each neighbour once, in no order.
    lists: Vec<SmallVec<[Node; 4]>>,
    /// The copies of the edges that have more than one, by their lesser and greater end.
    repeats: FxHashMap<(Node, Node), i32>,
    /// Where each neighbour is in a long list, by the list's node and the neighbour.
    places: FxHashMap<(Node, Node), u32>,
    /// The capacity of the lists that have left their nodes.
    spilled: usize,
}

#[inline]
fn key([a, b]: [Node; 2]) -> (Node, Node) {
    (a.min(b), a.max(b))
}

impl Lists {
    pub(super) fn bytes(&self) -> usize {
        let maps = self.repeats.capacity() + self.places.capacity();
        size_of_val(&self.lists[..]) + 4 * self.spilled + 15 * maps
    }

    pub(super) fn add_node(&mut self) {
        push(&mut self.lists, SmallVec::new());
    }

    #[inline]
    pub(super) fn of(&self, node: Node) -> &[Node] {
        &self.lists[node as usize]
    }

    #[inline]
    pub(super) fn contains(&self, [a, b]: [Node; 2]) -> bool {
        let (owner, far) = if self.of(a).len() <= self.of(b).len() { (a, b) } else { (b, a) };
        self.place(owner, far).is_some()
    }

    /// The copies of an edge that is listed.
    #[inline]
    pub(super) fn copies(&self, ends: [Node; 2]) -> i32 {
        self.repeats.get(&key(ends)).map_or(1, |&copies| copies)
    }

    /// Changes the copies of an edge that stays listed.
    pub(super) fn set_copies(&mut self, ends: [Node; 2], copies: i32) {
        match copies {
            1 => self.repeats.remove(&key(ends)),
            _ => self.repeats.insert(key(ends), copies),
        };
    }

    /// Lists an edge that is not listed.
    #[inline]
    pub(super) fn insert(&mut self, [a, b]: [Node; 2], copies: i32) {
        if copies != 1 {
            self.set_copies([a, b], copies);
        }
        for (owner, far) in [(a, b), (b, a)] {
            let list = &self.lists[owner as usize];
            if list.len() == list.capacity() {
                self.reallocate(owner, list.len() + list.len() / 2 + 4);
            }
            let list = &mut self.lists[owner as usize];
            if list.capacity() > SCANNED {
                self.places.insert((owner, far), list.len() as u32);
            }
            list.push(far);
        }
    }

    /// Takes out an edge that is listed with so many `copies`.
    #[inline]
    pub(super) fn remove(&mut self, [a, b]: [Node; 2], copies: i32) {
        if copies != 1 {
            self.repeats.remove(&key([a, b]));
        }
        for (owner, far) in [(a, b), (b, a)] {
            let place = self.place(owner, far).expect("both ends list an edge");
            let list = &mut self.lists[owner as usize];
            list.swap_remove(place);
            if list.capacity() > SCANNED {
                self.places.remove(&(owner, far));
                list.get(place).map(|&moved| self.places.insert((owner, moved), place as u32));
            }
            if list.capacity() >= SHRUNK_FROM.max(4 * list.len()) {
                let capacity = 2 * list.len();
                self.reallocate(owner, capacity);
            }
        }
    }

    #[inline(always)]
    fn place(&self, owner: Node, far: Node) -> Option<usize> {
        const STEP: usize = 16;
        let list = &self.lists[owner as usize];
        if list.capacity() > SCANNED {
            return self.places.get(&(owner, far)).map(|&place| place as usize);
        }
        // A step without an early exit is compared in vectors.
        let lacks = |step: &&[Node; STEP]| !step.iter().fold(false, |any, &it| any | (it == far));
        let start = STEP * list.as_chunks().0.iter().take_while(lacks).count();
        list[start..].iter().position(|&other| other == far).map(|place| start + place)
    }

    #[inline(never)]
    fn reallocate(&mut self, owner: Node, capacity: usize) {
        let list = &mut self.lists[owner as usize];
        let spilled = |list: &SmallVec<_>| if list.spilled() { list.capacity() } else { 0 };
        let before = spilled(list);
        list.grow(capacity);
        self.spilled = self.spilled + spilled(list) - before;
        let entries = (0..).zip(list.iter()).map(|(place, &far)| ((owner, far), place));
        match (before > SCANNED, capacity > SCANNED) {
            (false, true) => self.places.extend(entries),
            (true, false) => entries.for_each(|(key, _)| _ = self.places.remove(&key)),
            _ => {}
        }
    }
}
