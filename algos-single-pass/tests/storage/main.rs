//! What holds for every sketch however it stores its edges: saving, the budget, and being stopped.

mod budgets;
mod cancelling;
mod stages;

use algos_single_pass::{Update, Vertex};

/// A clique on the first `size` multiples of `stride`.
fn clique(size: Vertex, stride: Vertex) -> Vec<Update> {
    (0..size).flat_map(|v| (0..v).map(move |u| Update::insert(stride * u, stride * v))).collect()
}
