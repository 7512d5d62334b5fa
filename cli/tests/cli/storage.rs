//! What the one-pass commands hold while they store edges.

use sketch_core::Seed;
use testkit::{Script, families};

use crate::common::{Sandbox, update_list};

#[test]
fn no_command_takes_over_twelve_bytes_a_stored_edge() {
    let (sandbox, edges) = (Sandbox::new(), families::random(3000, 0.04, Seed::from(1)));
    sandbox.write("g.txt", update_list(&Script::leaving(&edges, edges.len() / 4, Seed::from(2))));
    for command in [
        "max-cut --single-pass",
        "densest --single-pass",
        "triangles --single-pass",
        "degrees --single-pass",
        "sample -k 200000",
        "matching -k 100 --single-pass",
        "matching --factor 2",
        "vertex-cover -k 100 --single-pass",
        "colour --max-degree 200",
        "sparsify --epsilon 0.9 --single-pass",
        "weak-edges -k 2",
    ] {
        let bytes = sandbox.json(&format!("{command} g.txt"))["sketch_bytes"].as_u64().unwrap();
        assert!(bytes < 12 * edges.len() as u64, "{command}: {bytes} for {}", edges.len());
    }
}
