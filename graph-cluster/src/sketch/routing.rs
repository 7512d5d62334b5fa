//! Getting each update to the owners of its ends.

use graph_sketch::IncidencePart;
use graph_stream::Update;
use rayon::prelude::*;
use sketch_core::Footprint;
use sketch_core::codec::DecodeError;

use super::ClusterSketch;
use crate::Error;

/// The most updates in one run.
const RUN_UPDATES: usize = 1 << 14;

/// A letter opens with the bytes that its sender holds, and whether that has more. Then come runs.
const OPENING_BYTES: usize = size_of::<u64>() + 1;

impl ClusterSketch<'_> {
    /// Sends `updates` to their owners, and meanwhile applies those that came last time. The budget must
    /// hold the part and some bytes `besides`. Returns whether any process `goes_on`.
    pub(crate) fn send(
        &mut self,
        updates: &[Update],
        goes_on: bool,
        besides: usize,
    ) -> Result<bool, Error> {
        let Self { cluster, part, arrived } = self;
        let processes = cluster.processes();
        let held = (part.sketch_bytes() + besides) as u64;
        let mut letters = vec![[&held.to_le_bytes()[..], &[goes_on.into()]].concat(); processes];
        let runs = updates.par_chunks(RUN_UPDATES).map(|updates| route(updates, processes));
        for runs in runs.collect::<Vec<_>>() {
            letters.iter_mut().zip(runs).for_each(|(letter, run)| letter.extend(run));
        }
        let (letters, mut applied) = (Vec::from_iter(letters.iter().map(Vec::as_slice)), Ok(()));
        let next = cluster.exchange(&letters, || {
            applied = apply(part, arrived.iter().map(|letter| &letter[OPENING_BYTES..]).collect());
        })?;
        applied.map_err(Error::garbled)?;
        let (mut largest, mut goes_on) = (0, false);
        for letter in &next {
            let &[held @ .., more] =
                letter.first_chunk::<OPENING_BYTES>().ok_or_else(Error::senseless)?;
            (largest, goes_on) = (largest.max(u64::from_le_bytes(held)), goes_on || more == 1);
        }
        *arrived = next;
        part.config().check_memory(largest as usize).map_err(|error| cluster.together(error))?;
        Ok(goes_on)
    }

    /// Applies all that was sent, and returns the bytes of this part. The budget must hold some `besides`.
    pub(crate) fn flush(&mut self, besides: usize) -> Result<usize, Error> {
        self.send(&[], false, 0)?;
        self.part.flush();
        self.send(&[], false, besides).map(|_| self.part.sketch_bytes())
    }
}

/// Takes a run from each letter in turn. Shares of one file are dealt out by block, so this is
/// near to the file's order, in which a deletion finds its insertion and cancels it at once.
fn apply(part: &mut IncidencePart, mut letters: Vec<&[u8]>) -> Result<(), DecodeError> {
    let mut updates = Vec::new();
    while letters.iter().any(|letter| !letter.is_empty()) {
        for letter in letters.iter_mut().filter(|letter| !letter.is_empty()) {
            unpack(letter, &mut updates).ok_or(DecodeError::Truncated)?;
            part.absorb(&updates);
        }
    }
    Ok(())
}

/// How the updates of a run are written.
#[derive(Clone, Copy)]
struct Packing {
    /// Under 32, an update is two ids of this many bits and a sign. At 32, it is three words.
    id_bits: u32,
}

impl Packing {
    const PLAIN: u32 = 32;

    fn fitting(updates: &[Update]) -> Self {
        let ids = updates.iter().fold(0, |bits, update| bits | update.ends().0 | update.ends().1);
        let signs_only = updates.iter().all(|update| update.delta().unsigned_abs() == 1);
        Self { id_bits: if signs_only { u32::BITS - ids.leading_zeros() } else { Self::PLAIN } }
    }

    fn bytes(self) -> usize {
        if self.id_bits == Self::PLAIN { 12 } else { (2 * self.id_bits as usize + 1).div_ceil(8) }
    }

    #[inline]
    fn pack(self, update: Update) -> [u8; 16] {
        let ((u, v), delta) = (update.ends(), update.delta());
        let word = if self.id_bits == Self::PLAIN {
            u128::from(delta as u32) << 64 | u128::from(u) << 32 | u128::from(v)
        } else {
            ((u64::from(u) << self.id_bits | u64::from(v)) << 1 | u64::from(delta < 0)).into()
        };
        word.to_le_bytes()
    }

    /// Reads the update at the start of `bytes`, whatever follows it.
    #[inline]
    fn unpack(self, bytes: [u8; 16]) -> Update {
        let word = u128::from_le_bytes(bytes);
        if self.id_bits == Self::PLAIN {
            return Update::new((word >> 32) as u32, word as u32, (word >> 64) as i32);
        }
        let id = |shift: u32| (word as u64 >> shift) as u32 & ((1 << self.id_bits) - 1);
        Update::new(id(self.id_bits + 1), id(1), 1 - 2 * (word & 1) as i32)
    }
}

/// The packing and the count that open a run.
const RUN_HEADER: usize = 5;

/// For each process, a run of the updates with an end that it owns.
fn route(updates: &[Update], processes: usize) -> Vec<Vec<u8>> {
    let packing = Packing::fitting(updates);
    let width = packing.bytes();
    let empty = |_| {
        let mut run = Vec::with_capacity(2 * width * updates.len() / processes + 64);
        run.resize(RUN_HEADER, packing.id_bits as u8);
        run
    };
    let mut runs: Vec<Vec<u8>> = (0..processes).map(empty).collect();
    for &update in updates {
        let packed = packing.pack(update);
        let mut send = |owner: usize| {
            // A copy of fixed length is one instruction.
            let run = &mut runs[owner];
            run.extend_from_slice(&packed);
            run.truncate(run.len() - packed.len() + width);
        };
        let (u, v) = update.ends();
        let [first, second] = [u, v].map(|end| IncidencePart::owner(end, processes));
        send(first);
        if second != first {
            send(second);
        }
    }
    for run in &mut runs {
        let count = ((run.len() - RUN_HEADER) / width) as u32;
        run[1..RUN_HEADER].copy_from_slice(&count.to_le_bytes());
    }
    runs
}

/// Takes the first run off `letter`, and makes `updates` its contents.
fn unpack(letter: &mut &[u8], updates: &mut Vec<Update>) -> Option<()> {
    let (&[id_bits, ref count @ ..], rest) = letter.split_first_chunk::<RUN_HEADER>()?;
    let packing = Some(Packing { id_bits: id_bits.into() }).filter(|_| id_bits <= 32)?;
    let (count, width) = (u32::from_le_bytes(*count) as usize, packing.bytes());
    *letter = rest.get(count.checked_mul(width)?..)?;
    updates.clear();
    updates.extend((0..count).map(|nth| {
        let from_here = &rest[nth * width..];
        packing.unpack(
            from_here.first_chunk().copied().unwrap_or_else(|| {
                std::array::from_fn(|at| from_here.get(at).copied().unwrap_or(0))
            }),
        )
    }));
    Some(())
}

#[cfg(test)]
mod tests {
    use sketch_core::mix::GOLDEN_PRIME_32;

    use super::*;

    #[test]
    fn each_owner_gets_its_updates_in_order_at_every_id_width() {
        for (bits, delta) in (0..=32).flat_map(|bits| [(bits, -1), (bits, i32::MIN + 1)]) {
            let id =
                |nth: u32| (u64::from(nth.wrapping_mul(GOLDEN_PRIME_32)) >> (32 - bits)) as u32;
            let update = |nth| Update::new(id(nth), id(nth * nth), [1, delta][nth as usize % 2]);
            let updates: Vec<Update> = (0..100).map(update).collect();
            for (process, run) in route(&updates, 3).iter().enumerate() {
                let owns = |end| IncidencePart::owner(end, 3) == process;
                let mut expected = updates.clone();
                expected.retain(|update| owns(update.ends().0) || owns(update.ends().1));
                let (mut letter, mut found) = (&run[..], Vec::new());
                unpack(&mut letter, &mut found).unwrap();
                assert_eq!((found, letter), (expected, &[][..]));
                assert_eq!(unpack(&mut &run[..run.len() - 1], &mut Vec::new()), None);
            }
        }
    }
}
