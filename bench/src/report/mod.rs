//! Results as Markdown tables and SVG plots.

mod plots;
mod ratios;

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use clap::ValueEnum;
use serde_json::Value;

use crate::floors::Floors;
use crate::input::write_file;
use crate::process::Cost;
use crate::results::{MIB, Record, Results, machine};
use crate::sections::{Section, name_of};
use crate::table::{Table, figure};
use crate::{algorithms, cluster, live, peer, tables};

/// Prints the tables of `shown`, and writes those of `all`, with its plots, into `folder`.
pub(crate) fn publish(shown: &Results, all: &Results, folder: &Path) -> Result<()> {
    print!("{}", markdown(shown));
    write_file(&folder.join("results.md"), |out| Ok(out.write_all(markdown(all).as_bytes())?))?;
    plots::draw(all, folder)?;
    eprintln!("\nall saved results, their tables and plots are in {}", folder.display());
    Ok(())
}

fn markdown(results: &Results) -> String {
    let mut text = format!("# Benchmarks\n\nWhole-process figures on {}.\n", machine());
    let mut add = |title: &str, table: Table| {
        text.extend((!table.is_empty()).then(|| format!("\n## {title}\n\n{table}")));
    };
    for section in Section::value_variants() {
        let records = results.section(&name_of(section));
        let title = section.to_possible_value().and_then(|value| value.get_help().cloned());
        let table = if *section == Section::Algorithms { algorithms } else { contenders };
        add(&title.unwrap_or_default().to_string(), table(&records));
    }
    add("The peer's thread settings", contenders(&results.section(peer::TUNING)));
    let mut floors = Floors::new();
    ratios::floors(results, &mut floors);
    tables::floors(results, &mut floors);
    tables::python::floors(results, &mut floors);
    cluster::floors(results, &mut floors);
    live::floors(results, &mut floors);
    algorithms::floors(results, &mut floors);
    add("Floors", floors.table);
    text
}

/// Seconds, processor seconds and peak MiB, each followed by that of any second gsketch.
fn costs(record: &Record) -> [String; 3] {
    let figures = |cost: Cost| [cost.seconds, cost.processor_seconds, cost.peak_mib()].map(figure);
    std::array::from_fn(|nth| match record.beside {
        _ if record.fault.is_some() => show(None),
        Some(beside) => format!("{} beside {}", figures(record.cost)[nth], figures(beside)[nth]),
        None => figures(record.cost)[nth].clone(),
    })
}

fn show(value: Option<&Value>) -> String {
    match value {
        Some(Value::String(text)) => text.clone(),
        other => other.and_then(Value::as_f64).map_or("–".to_owned(), figure),
    }
}

/// Ratios are to the first contender on the same input.
fn contenders(records: &[&Record]) -> Table {
    let mut table = Table::new(
        "Input|Contender|>Seconds|>Processor seconds|>Peak MiB|>M updates/s|>Time ratio|>Memory ratio|Notes",
    );
    for heat in records.chunk_by(|a, b| a.input == b.input) {
        let first = heat[0].fault.is_none().then_some(heat[0].cost);
        for record @ Record { input, contender, cost, updates, details, fault, .. } in heat {
            let figures = [
                Some(updates / cost.seconds / 1e6),
                first.map(|first| cost.seconds / first.seconds),
                first.map(|first| cost.peak_bytes / first.peak_bytes),
            ];
            let figures = figures.map(|value| value.filter(|_| fault.is_none()).map(Value::from));
            let note = |(key, value): (&String, _)| {
                format!("{} {}", key.replace('_', " "), show(Some(value)))
            };
            let notes = match fault {
                Some(fault) => format!("FAILED: {fault}"),
                None => details.iter().map(note).collect::<Vec<_>>().join(", "),
            };
            let figures = figures.iter().map(|value| show(value.as_ref()));
            table.push(
                [input, contender]
                    .into_iter()
                    .cloned()
                    .chain(costs(record))
                    .chain(figures)
                    .chain([notes]),
            );
        }
    }
    table
}

fn algorithms(records: &[&Record]) -> Table {
    let mut table = Table::new(
        "Command|Input|>Seconds|>Processor seconds|>Peak MiB|>Sketch MiB|>Passes|Quality\
         |In memory|>Value|>Seconds|>Peak MiB",
    );
    let rows = algorithms::rows();
    for record in rows.iter().flat_map(|(name, _)| records.iter().filter(|r| r.contender == *name))
    {
        let detail = |key| show(record.details.get(key));
        let mebibytes = |key| record.detail(key).map_or("–".to_owned(), |b| figure(b / MIB));
        let command = record.details.get("arguments").and_then(Value::as_str);
        let [seconds, processor_seconds, peak] = costs(record);
        table.push([
            format!("`{}`", command.unwrap_or(&record.contender)),
            record.input.clone(),
            seconds,
            processor_seconds,
            peak,
            mebibytes("sketch_bytes"),
            detail("passes"),
            record.fault.as_ref().map_or(detail("quality"), |fault| format!("FAILED: {fault}")),
            detail("exact_method"),
            detail("exact_value"),
            detail("exact_seconds"),
            mebibytes("exact_peak_bytes"),
        ]);
    }
    table
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_was_measured_is_shown_with_both_costs_and_its_floors() {
        let mut results = Results::default();
        for (contender, seconds, mib) in [("gsketch", 2.0, 30.0), (peer::NAME, 60.0, 100.0)] {
            let cost = Cost { seconds, processor_seconds: 4.0, peak_bytes: mib * MIB };
            let beside = Cost { seconds: 3.0, processor_seconds: 5.0, peak_bytes: 40.0 * MIB };
            let beside = (contender == "gsketch").then_some(beside);
            results.put(Record { cost, beside, ..Record::new("components", "dense", contender) });
        }
        let text = markdown(&results);
        assert!(["2 beside 3", "4 beside 5", "30 beside 40"].iter().all(|it| text.contains(it)));
        assert_eq!(text.matches("\n## ").count(), 2);
        let floors = text.split_once("## Floors\n\n").unwrap().1.lines().skip(2);
        assert!(
            floors.filter_map(|line| line.rsplit('|').nth(1)).map(str::trim).eq(["met", "MISSED"])
        );
    }
}
