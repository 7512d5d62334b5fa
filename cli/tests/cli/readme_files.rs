use algos_single_pass::{Error, connectivity::ForestSketch, prelude::*};
use graph_io::{GraphReader, ReadOptions};

fn main() -> Result<(), Error> {
    let mut graph = ForestSketch::default();
    graph.ingest(&mut GraphReader::open(["today.csv.gz"], &ReadOptions::new())?)?;
    graph.add(&ForestSketch::from_bytes(&std::fs::read("total.sketch").unwrap())?)?;
    println!("{} components", graph.components()?.count());
    Ok(())
}
