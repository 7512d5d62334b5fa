//! Bipartiteness, edge connectivity, bridges and vertex connectivity.

use algos_adaptive::{Method, connectivity as engine};
use algos_single_pass::connectivity::{
    self as found, BipartiteSketch, Certificate, CertificateSketch, InsertOnlyCertificate,
    VertexConnectivitySketch,
};

use crate::answer::Found;
use crate::job::{Job, Outcome, Task};
use crate::problem::{Plan, problem};
use crate::rows::{Entry, Rows};
use crate::source::labelled::Needs;
use crate::summary::Summary;

problem! {
    /// Split the vertices into two sides, or find an odd cycle
    ///
    /// The rows are `vertex,side`, or else the edges of the cycle in order as `source,target`.
    /// Self-loops are not edges.
    Bipartite() {
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass, excludes "insert_only";
        /// Refuse deletions, and keep a few exact edges per vertex instead of a sketch
        insert_only, excludes "sketch_only";
    }
    heeds "kernel";
    examples "gsketch bipartite updates.txt -o witness.csv";
    /// ```
    /// let found = gsketch_planner::bipartite([("a", "b"), ("b", "c"), ("c", "a")]).unwrap();
    /// assert_eq!((found.is_bipartite(), found.odd_cycle().count()), (false, 3));
    /// ```
    fn bipartite;
    figures {
        /// Whether the graph has two sides.
        is_bipartite: bool = "bipartite";
    }
    rows {
        /// Each vertex with its side, 0 or 1, if the graph is bipartite.
        sides = number_rows;
        /// The edges of an odd cycle in order, if it is not.
        odd_cycle = pair_rows;
    }
}

impl Plan for Bipartite {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::insertions(self.insert_only))?;
        if self.insert_only {
            job.refuse_sketch_files("takes insertions only")?;
        }
        let found = job.solve_or_sketch(self.single_pass, engine::bipartiteness, |job| {
            job.one_pass(|config| Ok(BipartiteSketch::new(config)), BipartiteSketch::bipartiteness)
        })?;
        let summary = Summary::new()
            .with("bipartite", found.is_bipartite())
            .with("odd_cycle_length", found.odd_cycle().map(<[_]>::len));
        let graph = (found.vertex_count(), found.guarantee());
        let rows = match found.odd_cycle() {
            Some(cycle) => Rows::listed(("source,target", 2), cycle.to_vec(), |cycle| {
                let steps = cycle.iter().zip(cycle.iter().cycle().skip(1));
                Box::new(steps.map(|(&u, &v)| Entry::of(u, v, 0)))
            }),
            None => Rows::numbers("side", found, |found| {
                Box::new(
                    found.vertices().iter().filter_map(|v| Some((v, found.side_of(v)?.into()))),
                )
            }),
        };
        job.finish(graph, summary, rows)
    }
}

problem! {
    /// Count the edges that must go to disconnect the graph, up to K
    ///
    /// The rows are a least cut, as `source,target`. There are none when the connectivity is 0 or K.
    EdgeConnectivity(
        /// The cap on the answer; memory and time grow in proportion
        k: usize = "K"
    ) {
        /// Have the rows be the sparse certificate, which keeps every cut up to K edges
        certificate;
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass, excludes "insert_only";
        /// Refuse deletions, and keep a few exact edges per vertex instead of a sketch
        insert_only, excludes "sketch_only";
    }
    heeds "multigraph kernel";
    examples "gsketch edge-connectivity updates.txt -k 4 -o cut.csv";
    /// ```
    /// let found = gsketch_planner::edge_connectivity([(1, 2), (2, 3), (3, 1), (3, 4)], 3).unwrap();
    /// assert_eq!((found.value(), Vec::from_iter(found.edges())), (1, vec![(3, 4)]));
    /// ```
    fn edge_connectivity;
    figures {
        /// The edge connectivity, or `k` if it is at least that.
        value: u64 = "edge_connectivity";
    }
    rows {
        /// The edges of a least cut, or of the certificate if that was asked for.
        edges = pair_rows;
    }
}

impl Plan for EdgeConnectivity {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::insertions(self.insert_only))?;
        let certificate = certify(&mut job, self.k, self.insert_only, self.single_pass)?;
        let found = certificate.edge_connectivity();
        let summary = capped("edge_connectivity", found.value(), self.k)
            .with("smaller_side", found.side().map(<[_]>::len))
            .with("certificate_edges", certificate.edges().len());
        let graph = (found.vertex_count(), found.guarantee());
        let rows =
            match self.certificate {
                true => Rows::listed(("source,target,weight", 2), certificate, |certificate| {
                    let edges = certificate.capacities();
                    Box::new(edges.map(|(edge, copies)| {
                        Entry::of(edge.low(), edge.high(), u64::from(copies))
                    }))
                }),
                false => Rows::edges(found, |found| found.cut().unwrap_or_default()),
            };
        job.finish(graph, summary, rows)
    }
}

problem! {
    /// Find the edges whose loss would split a component
    ///
    /// The rows are those edges, as `source,target`.
    Bridges() {
        /// Have the rows be the 2-edge-connected components, as `vertex,component`
        components;
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass, excludes "insert_only";
        /// Refuse deletions, and keep a few exact edges per vertex instead of a sketch
        insert_only, excludes "sketch_only";
    }
    heeds "multigraph kernel";
    examples "gsketch bridges updates.txt -o bridges.csv";
    /// ```
    /// let found = gsketch_planner::bridges([(1, 2), (2, 3), (3, 1), (3, 4)]).unwrap();
    /// assert_eq!((found.count(), Vec::from_iter(found.iter())), (1, vec![(3, 4)]));
    /// ```
    fn bridges;
    figures {
        /// The number of bridges.
        count: u64 = "bridges";
    }
    rows {
        /// The bridges, or each vertex with its 2-edge-connected component if those were asked for.
        iter = pair_rows;
    }
}

impl Plan for Bridges {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::insertions(self.insert_only))?;
        let k = job.saved::<CertificateSketch>().map_or(2, |saved| saved.k().max(2));
        let bridges = certify(&mut job, k, self.insert_only, self.single_pass)?.bridges()?;
        let summary = Summary::new()
            .with("bridges", bridges.edges().len())
            .with("two_edge_connected_components", bridges.components().count());
        let graph = (bridges.vertex_count(), bridges.guarantee());
        let rows = match self.components {
            true => Rows::components("component", vec![bridges.components().clone()]),
            false => Rows::edges(bridges, found::Bridges::edges),
        };
        job.finish(graph, summary, rows)
    }
}

fn certify(
    job: &mut Job<'_>,
    k: usize,
    insert_only: bool,
    single_pass: bool,
) -> Outcome<Certificate> {
    if insert_only {
        let make = |config| InsertOnlyCertificate::new(k, config);
        return Ok(job.insert_only(Method::UnionFind, make, InsertOnlyCertificate::certificate)?);
    }
    let make = |config| CertificateSketch::new(k, config);
    job.solve_or_sketch(
        single_pass,
        |stream, config| engine::certificate(stream, k, config),
        |job| job.one_pass(make, CertificateSketch::certificate),
    )
}

problem! {
    /// Count the vertices that must go to disconnect the graph, up to K
    ///
    /// The rows are a smallest separator, as `vertex`. There are none when the connectivity is 0 or K, or
    /// the graph is complete. A file is sampled and checked in a few passes.
    ///
    /// The one-pass sketch saves memory at no size that fits a machine, so a pipe's edges are stored.
    VertexConnectivity(
        /// The cap on the answer, at most 32
        k: usize = "K"
    ) {
        /// Read the input once, into the sketch, whatever else would be cheaper
        single_pass;
    }
    heeds "paper_constants kernel";
    examples "gsketch vertex-connectivity updates.txt -k 3 -o separator.csv";
    /// ```
    /// let found = gsketch_planner::vertex_connectivity([("a", "b"), ("b", "c")], 2).unwrap();
    /// assert_eq!((found.value(), Vec::from_iter(found.separator())), (1, vec!["b".into()]));
    /// ```
    fn vertex_connectivity;
    figures {
        /// The vertex connectivity, or `k` if it is at least that.
        value: u64 = "vertex_connectivity";
    }
    rows {
        /// The vertices of a smallest separator.
        separator = vertex_rows;
    }
}

impl Plan for VertexConnectivity {
    fn plan(&self, task: Task<'_>) -> Outcome<Found> {
        let mut job = Job::open(task, Needs::default())?;
        let make = |config| VertexConnectivitySketch::new(self.k, config);
        let found = job.solve_or_sketch(
            self.single_pass,
            |stream, config| engine::vertex_connectivity(stream, self.k, config),
            |job| job.one_pass(make, VertexConnectivitySketch::vertex_connectivity),
        )?;
        let summary = capped("vertex_connectivity", found.value(), self.k);
        let graph = (found.vertex_count(), found.guarantee());
        job.finish(
            graph,
            summary,
            Rows::vertices(found, |found| found.separator().unwrap_or_default()),
        )
    }
}

/// A summary that opens with a `value` that stops at `k`.
fn capped(key: &str, value: usize, k: usize) -> Summary {
    let bound = if value == k { "at least " } else { "" };
    Summary::new().with_line(key, format!("{bound}{value}")).with_json(key, value).with_json("k", k)
}
