//! Maximal matching, and matching within 1 − ε of the greatest size or weight.

mod answer;
mod maximal;
mod maximum;
mod size;
mod small;

pub use answer::Matching;
pub use maximal::{maximal_matching, maximal_matching_on};
pub use maximum::{
    maximum_matching, maximum_matching_on, maximum_weight_matching, maximum_weight_matching_on,
};
pub use size::matching_size;
pub use small::small_matching;
