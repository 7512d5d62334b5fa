//! Matchings, and estimates of the greatest matching's size.

mod answer;
mod approximate;
mod greedy;
mod kernel;
pub(crate) mod pairs;
mod size;
mod small;

pub use answer::Matching;
pub use approximate::ApproximateMatchingSketch;
pub use greedy::InsertOnlyMatching;
pub use size::{
    InsertOnlyMatchingSize, InsertOnlyRandomOrderMatchingSize, MatchingSize, MatchingSizeSketch,
};
pub use small::SmallMatchingSketch;
