//! Benchmark rows of the cuts group.

use anyhow::{Context, Result};
use graph_solvers::cuts::{max_cut, min_cut, strong_components};
use graph_stream::generate::Workload;
use graph_stream::{Edge, WeightedEdge};
use gsketch_traits::sparsifier::weigh;
use sketch_core::Seed;
use testkit::cuts::{cut_error, spectral_error, unit};
use testkit::families;

use super::{Quality, Row, Run};
use crate::exact::InputFile;
use crate::input::Input;

const SMALL: Input = Input::workload(Workload::Small);
const HALVES: Input = Input::edges("joined-cliques", || families::joined_cliques(2, 1500, 900));
const DENSE_RANDOM: Input =
    Input::edges("random-2000", || families::random(2000, 0.9, Seed::default()));
const BARBELL: Input = Input::edges("barbell-300", || families::barbell(300, 5));

pub(super) fn rows() -> Vec<Row> {
    let sparsifier = |name, input, arguments| {
        let row = Row::new(name, input, arguments).with_output();
        row.exact("edge list", |input| Ok(input.graph()?.edges.len() as f64))
    };
    vec![
        sparsifier("sparsify", SMALL, "sparsify --epsilon 0.3").judge(|run| {
            let third = 3.0 * run.number("edges")? <= run.exact;
            Ok(judge_cuts(run)?
                .and(Quality::new(third, if third { "under 1/3" } else { "over 1/3" })))
        }),
        sparsifier("sparsify-one-pass", SMALL, "sparsify --epsilon 0.3 --single-pass")
            .judge(judge_cuts),
        sparsifier("spectral", SMALL, "sparsify --epsilon 0.3 --spectral").judge(judge_cuts),
        sparsifier("merge-and-reduce", DENSE_RANDOM, "sparsify --epsilon 0.3 --insert-only")
            .judge(judge_cuts),
        sparsifier(
            "spectral-one-pass",
            BARBELL,
            "sparsify --epsilon 0.7 --spectral --single-pass --sketch-only --vertices 604",
        )
        .judge(|run| judge_error(run, "eigenvalues", 0.7, spectral_error)),
        Row::new("min-cut", HALVES, "min-cut --epsilon 0.3")
            .exact("Nagamochi–Ibaraki", least_cut)
            .judge(|run| run.within("weight", 0.7..=1.3)),
        Row::new("min-cut-dense", Input::workload(Workload::Dense), "min-cut --epsilon 0.3")
            .exact("Nagamochi–Ibaraki", least_cut)
            .judge(|run| run.equals("weight"))
            .beating_exact(),
        Row::new("weak-edges", SMALL, "weak-edges -k 8")
            .exact("contraction", |input| {
                let (nodes, edges) = load(input)?;
                let least = strong_components(nodes, &edges, 8.0);
                let weak = |edge: &Edge| least[edge.low() as usize] != least[edge.high() as usize];
                Ok(edges.iter().map(|edge| edge.edge()).filter(weak).count() as f64)
            })
            .judge(|run| run.equals("edges")),
        Row::new("max-cut", SMALL, "max-cut --epsilon 0.1")
            .exact("local search", |input| {
                let (nodes, edges) = load(input)?;
                Ok(max_cut(nodes, &edges).cut().weight())
            })
            // The cut holds about half of the edges, and may lose a tenth of them.
            .judge(|run| run.within("size", 0.8..=1.2)),
    ]
}

fn load(input: &InputFile) -> Result<(usize, Vec<WeightedEdge>)> {
    let graph = input.graph()?;
    Ok((graph.nodes, unit(graph.edges)))
}

fn least_cut(input: &InputFile) -> Result<f64> {
    let (nodes, edges) = load(input)?;
    Ok(min_cut(nodes, &edges).context("there is no cut")?.weight())
}

fn judge_cuts(run: &Run) -> Result<Quality> {
    judge_error(run, "cuts", 0.3, |graph, sparsifier| cut_error(graph, sparsifier, &[100, 1000]))
}

fn judge_error(
    run: &Run,
    what: &str,
    epsilon: f64,
    error: fn(&[WeightedEdge], &[WeightedEdge]) -> f64,
) -> Result<Quality> {
    let edge = |row: &Vec<f64>| weigh(Edge::new(row[0] as u32, row[1] as u32), row[2]);
    let sparsifier: Vec<WeightedEdge> = run.output_rows()?.iter().map(edge).collect();
    let error = error(&load(&run.input)?.1, &sparsifier);
    let kept = 100.0 * sparsifier.len() as f64 / run.exact;
    Ok(Quality::new(error <= epsilon, format!("keeps {kept:.0}%; {what} within {error:.2}")))
}
