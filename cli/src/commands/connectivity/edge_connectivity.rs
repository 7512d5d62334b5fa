//! `edge-connectivity` and `bridges`.

use algos_adaptive::connectivity::{Method, certificate};
use algos_single_pass::connectivity::{Certificate, CertificateSketch, InsertOnlyCertificate};
use clap::Args;

use super::components::write_components;
use super::storage::Storage;
use crate::job::Job;
use crate::options::Common;
use crate::report::Report;
use crate::stop::Outcome;

/// Count the edges that must go to disconnect the graph, up to K
///
/// -o writes a least cut as `source,target`. It has no rows when the connectivity is 0 or K.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch edge-connectivity updates.txt -k 4 -o cut.csv")]
pub(crate) struct EdgeConnectivity {
    /// The cap on the answer; memory and time grow in proportion
    #[arg(short, value_name = "K")]
    k: usize,

    /// Have -o write the sparse certificate, which keeps every cut up to K edges
    #[arg(long, requires = "output")]
    certificate: bool,

    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long, conflicts_with = "insert_only")]
    single_pass: bool,

    #[command(flatten)]
    storage: Storage,

    #[command(flatten)]
    common: Common,
}

/// Find the edges whose loss would split a component
///
/// -o writes them as `source,target`.
#[derive(Args)]
#[command(after_help = "Example:\n  gsketch bridges updates.txt -o bridges.csv")]
pub(crate) struct Bridges {
    /// Have -o write the 2-edge-connected components, as `vertex,component`
    #[arg(long, requires = "output")]
    components: bool,

    /// Read the input once, into the sketch, whatever else would be cheaper
    #[arg(long, conflicts_with = "insert_only")]
    single_pass: bool,

    #[command(flatten)]
    storage: Storage,

    #[command(flatten)]
    common: Common,
}

impl EdgeConnectivity {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, self.storage.reading())?;
        let (certificate, method) = certify(&mut job, self.k, self.storage, self.single_pass)?;
        let answer = certificate.edge_connectivity();
        if self.certificate {
            job.write_table(&["source", "target", "weight"], |rows| {
                certificate.capacities().try_for_each(|(edge, copies)| {
                    rows.write(&[edge.low(), edge.high()], &[u64::from(copies).into()])
                })
            })?;
        } else {
            job.write_edges(answer.cut().unwrap_or_default())?;
        }
        let report = capped("edge_connectivity", answer.value(), self.k)
            .with("smaller_side", answer.side().map(<[_]>::len))
            .with("certificate_edges", certificate.edges().len())
            .with("method", method.to_string());
        job.finish(report, answer.vertex_count(), answer.guarantee())
    }
}

impl Bridges {
    pub(super) fn run(self) -> Outcome {
        let mut job = Job::open(self.common, self.storage.reading())?;
        let k = job.saved::<CertificateSketch>().map_or(2, |saved| saved.k().max(2));
        let (certificate, method) = certify(&mut job, k, self.storage, self.single_pass)?;
        let bridges = certificate.bridges()?;
        let pieces = bridges.components();
        if self.components {
            write_components(&mut job, pieces)?;
        } else {
            job.write_edges(bridges.edges())?;
        }
        let report = Report::new()
            .with("bridges", bridges.edges().len())
            .with("two_edge_connected_components", pieces.count())
            .with("method", method.to_string());
        job.finish(report, pieces.vertex_count(), bridges.guarantee())
    }
}

fn certify(
    job: &mut Job,
    k: usize,
    storage: Storage,
    single_pass: bool,
) -> Outcome<(Certificate, Method)> {
    if storage.insert_only {
        let make = |config| InsertOnlyCertificate::new(k, config);
        return Ok((job.insert_only(make, InsertOnlyCertificate::certificate)?, Method::UnionFind));
    }
    job.solve_or_sketch(
        single_pass,
        |stream, config| certificate(stream, k, config),
        |job| {
            job.one_pass(|config| CertificateSketch::new(k, config), CertificateSketch::certificate)
        },
    )
}

/// A report that opens with a `value` that stops at `k`.
pub(super) fn capped(key: &str, value: usize, k: usize) -> Report {
    let bound = if value == k { "at least " } else { "" };
    Report::new().with_line(key, format!("{bound}{value}")).with_json(key, value).with_json("k", k)
}
