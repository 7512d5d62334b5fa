//! The memory that a query touches, in a program of its own so that no other test is counted.

#![cfg(target_os = "linux")]

#[path = "cluster/common.rs"]
mod common;

use common::{on_cluster, share};
use graph_cluster::{ClusterComponents, ClusterSketch, Readers};
use graph_io::Labels;
use graph_sketch::Config;
use graph_stream::Update;

fn peak_bytes() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find(|line| line.starts_with("VmHWM:")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap() << 10
}

#[test]
fn a_query_and_its_rows_take_each_process_a_share_of_the_vertices() {
    const PROCESSES: usize = 16;
    const VERTICES: u32 = 1 << 19;
    let path = Vec::from_iter((1..VERTICES).map(|v| Update::insert(v - 1, v)));
    let outcomes = on_cluster(PROCESSES, &|cluster| {
        let mut sketch = ClusterSketch::new(cluster, Config::new())?;
        sketch.ingest(&mut share(&path, cluster))?;
        let (mut graph, mut rows) =
            (ClusterComponents::new(cluster, Config::new()).with_forest(), 0);
        graph.decode(sketch, &Labels::default())?;
        graph.forest(Readers::Each, &mut |_| rows += 1)?;
        cluster.total(rows)
    });
    assert_eq!(outcomes, vec![Ok(path.len() as u64); PROCESSES]);
    // Most of it is buffers. A whole forest in each process would take over 100 bytes a vertex.
    let each = peak_bytes() / PROCESSES;
    assert!(each < 50 * VERTICES as usize, "{each}");
}
