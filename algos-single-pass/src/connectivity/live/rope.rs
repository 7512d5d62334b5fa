//! Sequences that split and join in logarithmic time: B-trees in which an item finds its root.

use std::ops::{ControlFlow, Range};

use graph_stream::hint::try_reserve_huge;

/// The most items in a block: two cache lines.
const WIDTH: usize = 32;

/// A block with fewer items takes some from its neighbour, unless it is a root.
const LEAST: usize = WIDTH / 4;

/// The most tokens that are put in at once. They fit in either half of a full block.
const RUN: usize = WIDTH / 2;

const NO_PARENT: Block = Block::MAX;

/// Marks the tokens that do not count towards a size.
pub(super) const WEIGHTLESS: Token = 1 << 31;

/// An item of a sequence: its place among the slots of its kind, perhaps with [`WEIGHTLESS`].
pub(super) type Token = u32;

/// A node of a B-tree. A root stands for its sequence.
pub(super) type Block = u32;

/// What a token keeps. `link` is for its owner to use, as `leaf` is while it is in no sequence.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slot {
    pub(super) leaf: Block,
    pub(super) link: u32,
}

#[derive(Clone, Copy, Debug)]
struct Head {
    parent: Block,
    size: u32,
    len: u8,
    /// Zero where the items are tokens, and not blocks.
    height: u8,
    /// Cleared by every change below. If it is set here, it is set all the way down.
    is_summed: bool,
}

#[derive(Clone, Copy)]
enum End {
    First,
    Last,
}

/// Any number of sequences, each with a label.
#[derive(Clone, Debug, Default)]
pub(super) struct Ropes {
    slots: [Vec<Slot>; 2],
    heads: Vec<Head>,
    items: Vec<[u32; WIDTH]>,
    /// A root's goes with the sequence through every change but a split or a join.
    labels: Vec<u64>,
    unused: Vec<Block>,
}

/// Appends to an array that may grow large.
#[inline]
pub(super) fn push<T>(array: &mut Vec<T>, item: T) {
    // Without huge pages, `push` finds the room or reports that there is none.
    let _ = try_reserve_huge(array, 1);
    array.push(item);
}

impl Ropes {
    pub(super) fn bytes(&self) -> usize {
        let block = size_of::<Head>() + 4 * WIDTH + 8;
        let slots = self.slots.iter().map(|slots| size_of_val(&slots[..]));
        slots.sum::<usize>() + block * self.heads.len() + 4 * self.unused.len()
    }

    /// A new token of the `kind` zero or [`WEIGHTLESS`].
    #[inline]
    pub(super) fn new_token(&mut self, kind: Token) -> Token {
        let slots = &mut self.slots[(kind / WEIGHTLESS) as usize];
        push(slots, Slot::default());
        kind | (slots.len() - 1) as Token
    }

    #[inline]
    pub(super) fn slot(&self, token: Token) -> Slot {
        self.slots[(token / WEIGHTLESS) as usize][(token % WEIGHTLESS) as usize]
    }

    #[inline]
    pub(super) fn slot_mut(&mut self, token: Token) -> &mut Slot {
        &mut self.slots[(token / WEIGHTLESS) as usize][(token % WEIGHTLESS) as usize]
    }

    #[inline]
    pub(super) fn root(&self, mut block: Block) -> Block {
        while self.head(block).parent != NO_PARENT {
            block = self.head(block).parent;
        }
        block
    }

    #[inline]
    pub(super) fn size(&self, block: Block) -> u32 {
        self.head(block).size
    }

    #[inline]
    pub(super) fn label(&self, root: Block) -> u64 {
        self.labels[root as usize]
    }

    #[inline]
    pub(super) fn set_label(&mut self, root: Block, label: u64) {
        self.labels[root as usize] = label;
    }

    #[inline]
    pub(super) fn is_leaf(&self, block: Block) -> bool {
        self.head(block).height == 0
    }

    #[inline]
    pub(super) fn items(&self, block: Block) -> &[u32] {
        &self.items[block as usize][..self.len(block)]
    }

    /// Whether nothing below `block` has changed since [`mark_summed`](Self::mark_summed).
    #[inline]
    pub(super) fn is_summed(&self, block: Block) -> bool {
        self.head(block).is_summed
    }

    /// All the blocks below `block` must be marked.
    pub(super) fn mark_summed(&mut self, block: Block) {
        self.head_mut(block).is_summed = true;
    }

    /// Notes a change to a token in `block`.
    #[inline]
    pub(super) fn touch(&mut self, mut block: Block) {
        while block != NO_PARENT && std::mem::take(&mut self.head_mut(block).is_summed) {
            block = self.head(block).parent;
        }
    }

    /// Visits the tokens that have weight, leaving out the blocks that are not `wanted`.
    pub(super) fn visit<B>(
        &self,
        block: Block,
        wanted: &impl Fn(Block) -> bool,
        visit: &mut impl FnMut(Token) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut items = self.items(block).iter().copied();
        match self.is_leaf(block) {
            true => items.filter(|&token| token < WEIGHTLESS).try_for_each(visit),
            false => items.try_for_each(|child| match wanted(child) {
                true => self.visit(child, wanted, visit),
                false => ControlFlow::Continue(()),
            }),
        }
    }

    /// Makes a sequence of some `tokens`, and returns it.
    #[inline]
    pub(super) fn build(&mut self, tokens: &[Token]) -> Block {
        let (leaf, (first, rest)) = (self.allocate(0), tokens.split_at(tokens.len().min(WIDTH)));
        self.head_mut(leaf).size = self.put(leaf, 0, first);
        if rest.is_empty() { leaf } else { self.insert_after(first[WIDTH - 1], rest) }
    }

    /// Ends a sequence, and appends its tokens to `tokens`.
    pub(super) fn dissolve(&mut self, block: Block, tokens: &mut Vec<Token>) {
        match self.is_leaf(block) {
            true => tokens.extend_from_slice(self.items(block)),
            false => {
                (0..self.len(block)).for_each(|nth| self.dissolve(self.items(block)[nth], tokens));
            }
        }
        self.unused.push(block);
    }

    /// Puts some `tokens` after `anchor`, and returns the sequence.
    #[inline]
    pub(super) fn insert_after(&mut self, mut anchor: Token, tokens: &[Token]) -> Block {
        let mut root = NO_PARENT;
        for run in tokens.chunks(RUN) {
            let (leaf, at) = self.locate(anchor);
            (root, anchor) = (self.insert(leaf, at + 1, run), run[run.len() - 1]);
        }
        root
    }

    /// If two tokens of a sequence are near, moves them and all between to `taken`, and returns
    /// what is left, which must be something.
    #[inline]
    pub(super) fn take_near(&mut self, ends: [Token; 2], taken: &mut Vec<Token>) -> Option<Block> {
        let [mut first, mut last] = both(ends, |token| self.locate(token));
        if first.0 == last.0 {
            self.remove(first.0, first.1.min(last.1)..first.1.max(last.1) + 1, taken);
            return Some(self.refill_upwards(first.0));
        }
        let parent = self.head(first.0).parent;
        if parent != self.head(last.0).parent {
            return None;
        }
        let places = both([first.0, last.0], |leaf| self.place(parent, leaf));
        if places[0].abs_diff(places[1]) > 1 {
            return None;
        }
        if places[0] > places[1] {
            (first, last) = (last, first);
        }
        self.remove(first.0, first.1..self.len(first.0), taken);
        self.remove(last.0, 0..last.1 + 1, taken);
        let mut thinner = if self.len(first.0) < self.len(last.0) { first.0 } else { last.0 };
        if self.len(first.0).max(self.len(last.0)) < LEAST {
            thinner = self.merge(last.0, first.0, End::Last);
        }
        Some(self.refill_upwards(thinner))
    }

    /// Takes a token out of its sequence, which must have others.
    pub(super) fn remove_token(&mut self, token: Token, taken: &mut Vec<Token>) -> Block {
        let (leaf, at) = self.locate(token);
        self.remove(leaf, at..at + 1, taken);
        self.refill_upwards(leaf)
    }

    /// Whether `first` comes before `second` in their sequence.
    pub(super) fn precedes(&self, mut first: Token, mut second: Token) -> bool {
        let mut blocks = both([first, second], |token| self.slot(token).leaf);
        while blocks[0] != blocks[1] {
            [first, second] = blocks;
            blocks = both(blocks, |block| self.head(block).parent);
        }
        self.place(blocks[0], first) < self.place(blocks[0], second)
    }

    /// Splits a sequence just before `token`, or just after it. One part may be empty.
    pub(super) fn split(&mut self, token: Token, is_after: bool) -> [Option<Block>; 2] {
        let (mut block, at) = self.locate(token);
        let (mut at, mut right) = (at + usize::from(is_after), None);
        loop {
            let Head { parent, height, .. } = *self.head(block);
            if right.is_some() || (1..self.len(block)).contains(&at) {
                let other = self.allocate(height);
                if let Some(child) = right {
                    self.head_mut(other).size = self.put(other, 0, &[child]);
                    self.head_mut(block).size -= self.size(child);
                }
                self.transfer(block, at..self.len(block), other, End::Last);
                right = Some(other);
            }
            if parent == NO_PARENT {
                return match right {
                    Some(right) => [(block, End::Last), (right, End::First)]
                        .map(|(root, seam)| Some(self.mend(root, seam))),
                    None if at == 0 => [None, Some(block)],
                    None => [Some(block), None],
                };
            }
            (at, block) = (self.place(parent, block) + usize::from(at > 0), parent);
        }
    }

    /// Puts one sequence after another. Either may be empty.
    pub(super) fn join(&mut self, left: Option<Block>, right: Option<Block>) -> Option<Block> {
        let Some((mut left, right)) = left.zip(right) else { return left.or(right) };
        let mut thinner = right;
        if self.head(left).height == self.head(right).height {
            thinner = if self.len(left) < self.len(right) { left } else { right };
            left = self.crown(left);
        }
        let (mut block, child, end) = match self.head(left).height > self.head(right).height {
            true => (left, right, End::Last),
            false => (right, left, End::First),
        };
        while self.head(block).height > self.head(child).height + 1 {
            block = self.child_at(block, end);
        }
        self.insert(block, self.index_of(block, end), &[child]);
        Some(self.refill_upwards(if child == left { left } else { thinner }))
    }

    #[inline]
    fn head(&self, block: Block) -> &Head {
        &self.heads[block as usize]
    }

    #[inline]
    fn head_mut(&mut self, block: Block) -> &mut Head {
        &mut self.heads[block as usize]
    }

    #[inline]
    fn len(&self, block: Block) -> usize {
        self.head(block).len.into()
    }

    fn index_of(&self, block: Block, end: End) -> usize {
        if matches!(end, End::First) { 0 } else { self.len(block) }
    }

    fn child_at(&self, block: Block, end: End) -> Block {
        self.items(block)[self.index_of(block, end).saturating_sub(1)]
    }

    #[inline]
    fn locate(&self, token: Token) -> (Block, usize) {
        let leaf = self.slot(token).leaf;
        (leaf, self.place(leaf, token))
    }

    /// Where `item` is in `block`. Stale copies lie beyond it, so all places can be compared at once.
    #[inline]
    fn place(&self, block: Block, item: u32) -> usize {
        let (row, mut marks) = (&self.items[block as usize], [0; WIDTH]);
        (0..WIDTH).for_each(|at| marks[at] = u8::from(row[at] == item));
        let [low, high] = both([0, 1], |half| u128::from_le_bytes(marks.as_chunks().0[half]));
        (if low == 0 { 128 + high.trailing_zeros() } else { low.trailing_zeros() }) as usize / 8
    }

    #[inline]
    fn allocate(&mut self, height: u8) -> Block {
        let head = Head { parent: NO_PARENT, size: 0, len: 0, height, is_summed: false };
        if let Some(block) = self.unused.pop() {
            *self.head_mut(block) = head;
            return block;
        }
        push(&mut self.heads, head);
        push(&mut self.items, [0; WIDTH]);
        push(&mut self.labels, 0);
        (self.heads.len() - 1) as Block
    }

    /// Gives `root` a parent, which is returned.
    fn crown(&mut self, root: Block) -> Block {
        let parent = self.allocate(self.head(root).height + 1);
        self.head_mut(parent).size = self.put(parent, 0, &[root]);
        self.set_label(parent, self.label(root));
        parent
    }

    /// Puts `items` at `at` of a block that has room. Returns their size, which no block counts yet.
    #[inline]
    fn put(&mut self, block: Block, at: usize, items: &[u32]) -> u32 {
        let (len, is_leaf) = (self.len(block), self.is_leaf(block));
        let row = &mut self.items[block as usize];
        if at < len {
            row.copy_within(at..len, at + items.len());
        }
        self.head_mut(block).len += items.len() as u8;
        let mut size = 0;
        for (nth, &item) in items.iter().enumerate() {
            self.items[block as usize][(at + nth) % WIDTH] = item;
            size += if is_leaf {
                self.slot_mut(item).leaf = block;
                u32::from(item < WEIGHTLESS)
            } else {
                self.head_mut(item).parent = block;
                self.size(item)
            };
        }
        size
    }

    /// Closes a block's items over `range`.
    #[inline]
    fn close(&mut self, block: Block, range: Range<usize>) {
        let len = self.len(block);
        if range.end < len {
            self.items[block as usize].copy_within(range.end..len, range.start);
        }
        self.head_mut(block).len -= range.len() as u8;
    }

    /// Moves items to an `end` of another block. No ancestor learns of it.
    fn transfer(&mut self, from: Block, range: Range<usize>, to: Block, end: End) {
        let items = self.items[from as usize];
        let size = self.put(to, self.index_of(to, end), &items[range.clone()]);
        self.close(from, range);
        for (block, change) in [(from, size.wrapping_neg()), (to, size)] {
            let head = self.head_mut(block);
            (head.size, head.is_summed) = (head.size.wrapping_add(change), false);
        }
    }

    /// Adds `change` to the sizes from `block` to its root, which is returned.
    #[inline]
    fn resize(&mut self, mut block: Block, change: u32) -> Block {
        loop {
            let head = self.head_mut(block);
            (head.size, head.is_summed) = (head.size.wrapping_add(change), false);
            if head.parent == NO_PARENT {
                return block;
            }
            block = head.parent;
        }
    }

    #[inline]
    fn insert(&mut self, mut block: Block, mut at: usize, items: &[u32]) -> Block {
        if self.len(block) + items.len() > WIDTH {
            let (half, other) = (self.len(block) / 2, self.halve(block));
            if at > half {
                (block, at) = (other, at - half);
            }
        }
        let size = self.put(block, at, items);
        self.resize(block, size)
    }

    /// Moves the later half of `block` to a new sibling, which is returned.
    #[inline(never)]
    fn halve(&mut self, block: Block) -> Block {
        let parent = match self.head(block).parent {
            NO_PARENT => self.crown(block),
            parent => parent,
        };
        let other = self.allocate(self.head(block).height);
        // If the parent is halved in turn, what follows `block` stays with it.
        self.insert(parent, self.place(parent, block) + 1, &[other]);
        self.transfer(block, self.len(block) / 2..self.len(block), other, End::Last);
        other
    }

    #[inline]
    fn remove(&mut self, leaf: Block, range: Range<usize>, taken: &mut Vec<Token>) {
        let mut size = 0u32;
        taken.extend(self.items(leaf)[range.clone()].iter().map(|&token| {
            size += u32::from(token < WEIGHTLESS);
            token
        }));
        self.close(leaf, range);
        self.resize(leaf, size.wrapping_neg());
    }

    /// Moves all of `block` to an `end` of its sibling `into`, which is returned.
    fn merge(&mut self, block: Block, into: Block, end: End) -> Block {
        self.transfer(block, 0..self.len(block), into, end);
        let parent = self.head(block).parent;
        let place = self.place(parent, block);
        self.close(parent, place..place + 1);
        self.unused.push(block);
        into
    }

    /// Fills a thin block from a sibling, if it has one. Returns the block that then has its items.
    #[inline(never)]
    fn refill(&mut self, block: Block) -> Block {
        let parent = self.head(block).parent;
        self.touch(parent);
        let (sibling, near_end) = match (self.place(parent, block), self.items(parent)) {
            (0, [_]) => return block,
            (0, siblings) => (siblings[1], End::First),
            (place, siblings) => (siblings[place - 1], End::Last),
        };
        let (ours, theirs) = (self.len(block), self.len(sibling));
        if ours + theirs <= WIDTH {
            return self.merge(block, sibling, near_end);
        }
        match (near_end, (theirs - ours) / 2) {
            (End::First, count) => self.transfer(sibling, 0..count, block, End::Last),
            (End::Last, count) => self.transfer(sibling, theirs - count..theirs, block, End::First),
        }
        block
    }

    /// Refills `block` and its ancestors where they are thin, and returns the root.
    #[inline]
    fn refill_upwards(&mut self, mut block: Block) -> Block {
        while self.head(block).parent != NO_PARENT {
            if self.len(block) < LEAST {
                block = self.refill(block);
            }
            block = self.head(block).parent;
        }
        self.uncrown(block)
    }

    /// Refills the blocks down one `end` of a sequence, and returns its root.
    fn mend(&mut self, root: Block, end: End) -> Block {
        let root = self.uncrown(root);
        let mut block = root;
        while !self.is_leaf(block) {
            block = self.child_at(block, end);
            if self.len(block) < LEAST {
                block = self.refill(block);
            }
        }
        self.uncrown(root)
    }

    /// Drops roots that have one child.
    #[inline]
    fn uncrown(&mut self, mut root: Block) -> Block {
        while let (false, &[child]) = (self.is_leaf(root), self.items(root)) {
            self.set_label(child, self.label(root));
            self.head_mut(child).parent = NO_PARENT;
            self.unused.push(std::mem::replace(&mut root, child));
        }
        root
    }
}

/// As `array::map`, which is not inlined.
#[inline(always)]
pub(super) fn both<T, U>([first, second]: [T; 2], mut map: impl FnMut(T) -> U) -> [U; 2] {
    [map(first), map(second)]
}

#[cfg(test)]
mod tests {
    use sketch_core::{Random, Seed};

    use super::*;

    impl Ropes {
        /// The tokens below `block`, once all that it claims about them is checked.
        fn checked(&self, block: Block) -> Vec<Token> {
            let is_root = self.head(block).parent == NO_PARENT;
            assert!(is_root || self.len(block) >= LEAST - 2, "a block is too thin");
            let below = |&item: &u32| {
                if self.is_leaf(block) {
                    assert_eq!(self.slot(item).leaf, block);
                    return vec![item];
                }
                let Head { parent, height, .. } = *self.head(item);
                assert_eq!((parent, height + 1), (block, self.head(block).height));
                self.checked(item)
            };
            let tokens = Vec::from_iter(self.items(block).iter().flat_map(below));
            let size = tokens.iter().filter(|&&token| token < WEIGHTLESS).count();
            assert_eq!(self.size(block) as usize, size);
            tokens
        }
    }

    #[test]
    fn ropes_agree_with_vectors_and_stay_full() {
        let (mut rng, mut ropes) = (Seed::default().rng(), Ropes::default());
        let mut plain = Vec::from_iter((0..3000).map(|nth| ropes.new_token(nth % 2 * WEIGHTLESS)));
        let mut root = ropes.build(&plain);
        for step in 0..4000 {
            let mut pick = |bound: usize| rng.below(bound as u64) as usize;
            let first = pick(plain.len() - 1);
            let last = (first + 1 + pick([5, 40, 2000][step % 3])).min(plain.len() - 1);
            let (ends, mut taken) = ([plain[last], plain[first]], Vec::new());
            assert!(ropes.precedes(ends[1], ends[0]) && !ropes.precedes(ends[0], ends[1]));
            let moved = Vec::from_iter(plain.drain(first..=last));
            if let Some(rest) = ropes.take_near(ends, &mut taken) {
                assert_eq!((&ropes.checked(rest), &taken), (&plain, &moved));
                let anchor = pick(plain.len());
                root = ropes.insert_after(plain[anchor], &taken);
                plain.splice(anchor + 1..anchor + 1, moved);
            } else {
                let [before, _] = ropes.split(ends[1], false);
                let [middle, after] = ropes.split(ends[0], true);
                assert_eq!(ropes.checked(middle.unwrap()), moved);
                let rest = ropes.join(before, after);
                let (parts, at) =
                    if step % 2 == 0 { ([middle, rest], 0) } else { ([rest, middle], plain.len()) };
                root = ropes.join(parts[0], parts[1]).unwrap();
                plain.splice(at..at, moved);
            }
            assert_eq!(ropes.checked(root), plain);
        }
        assert!(ropes.heads.len() < 2 * plain.len() / LEAST && ropes.head(root).height <= 3);
    }
}
