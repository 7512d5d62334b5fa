//! A saved sketch with any contents, in frames with valid checksums, is refused or can be queried
//! and added to itself without a panic.
//!
//! The input's first byte chooses one of the crates' fixtures, and each further four are an edit
//! to its contents, so no corpus is needed to get past the parameters.
#![no_main]

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use algos_single_pass::{colouring, connectivity, counting, covering, cuts, matching};
use graph_sketch::{Cuts, Groups, sampling};
use sketch_core::codec::{Decoder, Encoder};
use sketch_core::{LinearSketch, Persist, Sampler};

/// The kind and the contents of each fixture.
static FIXTURES: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
    let list = |folder: PathBuf| {
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
    };
    // The command line wraps the same sketches in notes, which it checks itself.
    let crates = list(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))
        .filter(|folder| !folder.ends_with("cli"));
    let mut paths: Vec<_> =
        crates.flat_map(|folder| list(folder.join("tests/fixtures/v2"))).collect();
    paths.sort();
    let unframe = |path| {
        let mut file = fs::File::open(path).unwrap();
        let mut input = Decoder::new(&mut file).unwrap();
        let kind = input.kind().to_owned();
        (kind, std::iter::from_fn(|| input.raw::<1>().ok()).flatten().collect())
    };
    paths.into_iter().map(unframe).collect()
});

fn edit(contents: &mut Vec<u8>, [how, low, high, value]: [u8; 4]) {
    // Half the edits go to the start, where the parameters are.
    let offset = if how & 8 == 0 { low.into() } else { u16::from_le_bytes([low, high]) };
    let Some(at) = usize::from(offset).checked_rem(contents.len()) else { return };
    let word = at..contents.len().min(at + 8);
    match how & 7 {
        0 => contents[word].fill(value),
        1 => drop(contents.drain(word)),
        2 => drop(contents.splice(at..at, [value, 0, 0, 0, 0, 0, 0, 0])),
        3 => contents[at] ^= 1 << (value & 7),
        _ => contents[at] = value,
    }
}

fn exercise<S: Persist + LinearSketch + Clone, T>(bytes: &[u8], query: impl Fn(&S) -> T) {
    let Ok(sketch) = S::from_bytes(bytes) else { return };
    query(&sketch);
    S::from_bytes(&sketch.to_bytes()).expect("what was read can be saved and read again");
    let mut doubled = sketch.clone();
    doubled.add(&sketch).expect("a sketch matches itself");
    query(&doubled);
}

fn exercise_live(bytes: &[u8]) {
    let Ok(mut live) = connectivity::LiveConnectivity::from_bytes(bytes) else { return };
    (0..40).for_each(|vertex| _ = live.apply(graph_sketch::Update::delete(vertex, vertex + 1)));
    connectivity::LiveConnectivity::from_bytes(&live.to_bytes()).expect("it can be read again");
}

macro_rules! by_kind {
    ($kind:expr, $bytes:expr; $($sketch:ty => $query:ident($($argument:expr),*),)*) => {
        match $kind {
            $(<$sketch>::KIND => exercise($bytes, |sketch: &$sketch| sketch.$query($($argument),*)),)*
            other => panic!("add the kind {other} to this target"),
        }
    };
}

libfuzzer_sys::fuzz_target!(init: {
    // Handing each input to another thread would cost more than running it.
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
}, |data: &[u8]| {
    let Some((&choice, edits)) = data.split_first() else { return };
    let (kind, contents) = &FIXTURES[usize::from(choice) % FIXTURES.len()];
    let mut contents = contents.clone();
    edits.as_chunks().0.iter().for_each(|&one| edit(&mut contents, one));
    let mut bytes = Vec::new();
    let mut out = Encoder::new(&mut bytes, kind);
    out.raw(&contents);
    out.finish().unwrap();
    if kind == connectivity::LiveConnectivity::KIND {
        return exercise_live(&bytes);
    }
    by_kind! {
        kind.as_str(), &bytes;
        l0_sampler::CountMin => estimate(7),
        l0_sampler::CountSketch => estimate(7),
        l0_sampler::L0Sampler<u64> => sample(),
        l0_sampler::L1Sampler => sample(),
        l0_sampler::OneSparse<u64> => sample(),
        l0_sampler::SparseRecovery<u64> => recover(),
        graph_sketch::TextbookSketch => leaving(0, &Groups::new([])),
        sampling::EdgeSampler => sample(),
        sampling::EdgeTable => recover(),
        colouring::ColouringSketch => colouring(),
        connectivity::BipartiteSketch => bipartiteness(),
        connectivity::CertificateSketch => certificate(),
        connectivity::LightForestSketch => forest(),
        connectivity::VertexConnectivitySketch => vertex_connectivity(),
        connectivity::ForestSketch => forest(),
        counting::DegreeSketch => degrees(),
        counting::DensestSketch => densest(),
        counting::EdgeSampleSketch => sample(),
        counting::TriangleSketch => triangles(),
        covering::HittingSetSketch => hitting_set(),
        covering::VertexCoverSketch => vertex_cover(),
        cuts::CutSketch => sparsifier(),
        cuts::MaxCutSketch => max_cut(),
        cuts::SpectralSketch => sparsifier(),
        cuts::WeakEdgesSketch => weak_edges(),
        matching::ApproximateMatchingSketch => matching(),
        matching::MatchingSizeSketch => matching_size(),
        matching::SmallMatchingSketch => matching(),
    }
});
