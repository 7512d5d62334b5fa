//! The laws that every linear sketch obeys.

use std::fmt::Debug;
use std::path::Path;

use sketch_core::codec::{FORMAT_VERSION, MAGIC};
use sketch_core::{LinearSketch, Persist, Random, Seed};

/// Asserts that order is irrelevant, that a deletion cancels its insertion, that shards add up to
/// the whole and subtract back out, and that another seed or shape is refused without harm.
///
/// `make` builds an empty sketch, `other_shape` is one made with the default seed and other
/// parameters, `invert` undoes an update, and `view` shows whatever must be equal between equal
/// sketches. A vertex outlives its edges, so a view of a graph sketch sees the same vertices on
/// both sides of every law.
pub fn linear<S, V>(
    make: impl Fn(Seed) -> S,
    other_shape: Option<S>,
    updates: &[S::Update],
    invert: impl Fn(&S::Update) -> S::Update,
    view: impl Fn(&S) -> V,
) where
    S: LinearSketch<Update: Clone>,
    V: PartialEq + Debug,
{
    let sketch_of = |parts: &[&[S::Update]]| {
        let mut sketch = make(Seed::default());
        parts.concat().into_iter().for_each(|update| sketch.update(update));
        sketch
    };
    let whole = view(&sketch_of(&[updates]));
    let mut rng = Seed::new(updates.len() as u64).rng();
    let mut shuffled = updates.to_vec();
    rng.shuffle(&mut shuffled);
    assert_eq!(view(&sketch_of(&[&shuffled])), whole, "order matters");

    // Cut after shuffling, so that deletions lie apart from their insertions.
    let (left, right) = shuffled.split_at(rng.below(updates.len() as u64 + 1) as usize);
    let undone: Vec<S::Update> = right.iter().map(invert).collect();
    let cancelled = sketch_of(&[right, updates, &undone]);
    assert_eq!(view(&cancelled), whole, "a deletion leaves a trace");

    let mut merged = sketch_of(&[left]);
    merged.add(&sketch_of(&[right])).expect("same seed and shape");
    assert_eq!(view(&merged), whole, "shards do not add up");

    let mut reduced = sketch_of(&[updates, right]);
    reduced.subtract(&sketch_of(&[right])).expect("same seed and shape");
    assert_eq!(view(&reduced), whole, "subtraction leaves a trace");

    for mut stranger in [make(Seed::new(1))].into_iter().chain(other_shape) {
        right.iter().for_each(|update| stranger.update(update.clone()));
        assert!(merged.add(&stranger).is_err(), "added another seed or shape");
        assert!(merged.subtract(&stranger).is_err(), "subtracted another seed or shape");
        assert_eq!(view(&merged), whole, "a refused merge changed the sketch");
    }
}

/// Asserts that `sketch` survives its byte form, that truncated and damaged bytes are refused,
/// and that forged contents under valid checksums cause no panic.
pub fn persistent<S: Persist, V: PartialEq + Debug>(sketch: &S, view: impl Fn(&S) -> V) {
    let bytes = sketch.to_bytes();
    let reopened = S::from_bytes(&bytes).expect("its own bytes");
    assert_eq!(view(&reopened), view(sketch), "the byte form loses something");
    assert!(reopened.to_bytes() == bytes, "saving again gives other bytes");

    let mut rng = Seed::new(bytes.len() as u64).rng();
    let contents = contents_of(&bytes, S::KIND);
    for _ in 0..24 {
        let place = rng.below(bytes.len() as u64) as usize;
        assert!(S::from_bytes(&bytes[..place]).is_err(), "opened though cut at byte {place}");
        let mut damaged = bytes.clone();
        damaged[place] ^= 1 << rng.below(8);
        assert!(S::from_bytes(&damaged).is_err(), "opened though damaged at byte {place}");

        // Parameters come first, and are what a forger can do harm with.
        let mut forged = contents.clone();
        forged[rng.below(contents.len().min(96) as u64) as usize] ^= 1 << rng.below(8);
        drop(S::from_bytes(&framed(S::KIND, &forged)));
    }
}

/// Asserts that the stored sketch at `path`, in the folder of the version that first had it, still
/// opens and equals `sketch`. So must its namesake in the folder of every later version.
///
/// With `GSKETCH_WRITE_FIXTURES` set, a missing fixture of this version is written first. None is
/// overwritten.
pub fn fixture<S: Persist, V: PartialEq + Debug>(
    path: impl AsRef<Path>,
    sketch: &S,
    view: impl Fn(&S) -> V,
) {
    let (folder, name) = (path.as_ref().parent().expect("a file"), path.as_ref().file_name());
    let first = (1..=FORMAT_VERSION).find(|version| folder.ends_with(format!("v{version}")));
    for version in first.expect("the folder of a version")..=FORMAT_VERSION {
        let path = folder.with_file_name(format!("v{version}")).join(name.expect("a file"));
        let is_wanted = std::env::var_os("GSKETCH_WRITE_FIXTURES").is_some();
        if version == FORMAT_VERSION && !path.exists() && is_wanted {
            std::fs::create_dir_all(path.parent().expect("a file")).expect("a writable folder");
            std::fs::write(&path, sketch.to_bytes()).expect("a writable fixture");
        }
        let shown = path.display();
        let bytes = std::fs::read(&path).unwrap_or_else(|error| panic!("{shown}: {error}"));
        assert_eq!(bytes[MAGIC.len()..][..4], version.to_le_bytes(), "{shown} is misplaced");
        let stored = S::from_bytes(&bytes).expect("stored sketches keep opening");
        assert_eq!(view(&stored), view(sketch), "{shown} means something else now");
    }
}

/// A byte form of the given kind with valid checksums around any `contents`.
pub fn framed(kind: &str, contents: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut out = sketch_core::codec::Encoder::new(&mut bytes, kind);
    out.raw(contents);
    out.finish().expect("a Vec takes every write");
    bytes
}

fn contents_of(mut bytes: &[u8], kind: &str) -> Vec<u8> {
    let mut input = sketch_core::codec::Decoder::new(&mut bytes).expect("a valid byte form");
    assert_eq!(input.kind(), kind);
    std::iter::from_fn(|| input.raw().ok().map(|[byte]| byte)).collect()
}
