//! The components at several least weights, from one pass.
//!
//! Each edge goes to the class of the highest threshold that it reaches, and each class keeps its own
//! components. Those of a threshold are then the classes from there up, joined.

use algos_single_pass::connectivity::{Components, ForestSketch};
use graph_solvers::connectivity::Partition;
use graph_stream::{Block, Edge, Stream, Update, VertexMarks};
use gsketch_traits::{Config, Error, GraphSketch, Guarantee};
use sketch_core::Footprint;

use crate::passes::pipeline;
use crate::solved::{Method, Solved};

/// For each of `thresholds`, the components of the edges that weigh at least that, on all vertices.
/// It takes union-find if the stream cannot delete, and else a forest sketch, for each threshold.
///
/// ```
/// use algos_adaptive::connectivity::components_at;
/// use algos_adaptive::{Config, MemoryStream, Update, Weight};
///
/// let scored = [(1, 2, 9), (2, 3, 5), (3, 4, 1)].map(|(u, v, w)| (Update::insert(u, v), Weight::from(w)));
/// let found = components_at(&mut MemoryStream::from_iter(scored), &[5.0, 9.0], Config::new())?;
/// assert_eq!(Vec::from_iter(found.answer().iter().map(|at| at.count())), [2, 3]);
/// # Ok::<(), algos_adaptive::Error>(())
/// ```
///
/// # Errors
/// As [`components`](super::components); also when the stream has no weights or a threshold is NaN.
pub fn components_at(
    stream: &mut dyn Stream,
    thresholds: &[f64],
    config: Config,
) -> Result<Solved<Vec<Components>>, Error> {
    Error::require(!thresholds.iter().any(|least| least.is_nan()), "a threshold", "a number")?;
    let mut ascending = thresholds.to_vec();
    ascending.sort_by(f64::total_cmp);
    ascending.dedup();
    let method = if stream.may_delete() || config.sketch_only() {
        Method::Sketch
    } else {
        Method::UnionFind
    };
    let mut classes = Vec::from_iter(ascending.iter().map(|_| Class::new(method, config)));
    let split = |block: Block<'_>| {
        // The first class reaches no threshold, and a self-loop is no edge at any.
        let mut classes = vec![Vec::new(); ascending.len() + 1];
        for (update, weight) in block.iter() {
            let class = ascending.partition_point(|&least| least <= weight.value());
            classes[if update.edge().is_loop() { 0 } else { class }].push(update);
        }
        classes
    };
    let (mut others, mut has_updates) = (VertexMarks::default(), false);
    let peak_bytes = pipeline(stream, config, split, |updates: Vec<Vec<Update>>| {
        updates[0]
            .iter()
            .flat_map(|update| <[_; 2]>::from(update.ends()))
            .for_each(|end| others.insert(end));
        classes
            .iter_mut()
            .zip(&updates[1..])
            .try_for_each(|(class, updates)| class.absorb(updates))?;
        has_updates |= updates.iter().any(|class| !class.is_empty());
        Ok(others.bytes() + classes.iter().map(Class::bytes).sum::<usize>())
    })
    .map_err(Error::midway)?;
    if has_updates && !stream.is_weighted() {
        return Err(Error::Unweighted);
    }

    let mut vertices = stream.declared_vertices();
    vertices.unite(&(&others).into());
    let (mut levels, mut guarantee) = (Vec::<Partition>::new(), Guarantee::Exact);
    for class in classes.into_iter().rev() {
        let own = class.into_components()?;
        let mut trees = levels.last().cloned().unwrap_or_default();
        let mut links =
            own.iter().filter(|(vertex, least)| vertex != least).map(Edge::from).peekable();
        while links.peek().is_some() {
            trees.join_all(&Vec::from_iter(links.by_ref().take(1 << 12)), |_| ());
        }
        vertices.unite(own.vertices());
        guarantee = guarantee.max(own.guarantee());
        levels.push(trees);
    }
    config.check_memory(
        2 * levels.iter().map(Partition::bytes).sum::<usize>() + stream.held_bytes(),
    )?;
    let at = |threshold: &f64| {
        let higher = ascending.iter().filter(|&least| least > threshold).count();
        Components::new(vertices.clone(), levels[higher].clone(), guarantee)
    };
    Ok(Solved { answer: thresholds.iter().map(at).collect(), method, passes: 1, peak_bytes })
}

/// The edges that reach one threshold and not the next.
enum Class {
    Joined(Partition),
    Sketched(Box<ForestSketch>),
}

impl Class {
    fn new(method: Method, config: Config) -> Self {
        match method {
            Method::UnionFind => Self::Joined(Partition::default()),
            _ => Self::Sketched(ForestSketch::new(config).into()),
        }
    }

    fn absorb(&mut self, updates: &[Update]) -> Result<(), Error> {
        match self {
            Self::Sketched(sketch) => sketch.absorb(Block::new(updates)),
            Self::Joined(trees) => {
                if let Some(deletion) = updates.iter().find(|update| update.delta() < 0) {
                    return Err(Error::Deletion(deletion.edge()));
                }
                trees.join_all(&Vec::from_iter(updates.iter().map(|update| update.edge())), |_| ());
            }
        }
        Ok(())
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Joined(trees) => trees.bytes(),
            Self::Sketched(sketch) => sketch.sketch_bytes(),
        }
    }

    fn into_components(self) -> Result<Components, Error> {
        match self {
            Self::Joined(trees) => Ok(Components::new(Default::default(), trees, Guarantee::Exact)),
            Self::Sketched(sketch) => sketch.components(),
        }
    }
}
