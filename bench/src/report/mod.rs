//! Results as Markdown tables and SVG plots.

mod floors;
mod plots;
mod table;
mod table_floors;

use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use clap::ValueEnum;
use serde_json::Value;

use crate::input::write_whole;
use crate::peer;
use crate::results::{MIB, Record, Results, machine};
use crate::sections::{Section, name_of};
use table::Table;

/// Prints the tables, and writes them and the plots into `folder`.
pub(crate) fn publish(results: &Results, folder: &Path) -> Result<()> {
    let mut text = format!("# Benchmarks\n\nWhole-process figures on {}.\n", machine());
    let mut add = |title: &str, table: Table| {
        if table.is_empty() { Ok(()) } else { write!(text, "\n## {title}\n\n{table}") }
    };
    for section in Section::value_variants() {
        let records = results.section(&name_of(section));
        let title = section.to_possible_value().and_then(|value| value.get_help().cloned());
        let table = if *section == Section::Algorithms { algorithms } else { contenders };
        add(&title.unwrap_or_default().to_string(), table(&records))?;
    }
    add("The peer's thread settings", contenders(&results.section(peer::TUNING)))?;
    add("Floors", floors::table(results))?;
    print!("{text}");
    write_whole(&folder.join("results.md"), |out| Ok(out.write_all(text.as_bytes())?))?;
    plots::draw(results, folder)?;
    eprintln!("\nresults, tables and plots are in {}", folder.display());
    Ok(())
}

/// A whole number in full, and any other to about three significant digits.
pub(crate) fn figure(value: f64) -> String {
    let decimals = if value.fract() == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    format!("{value:.*}", decimals.clamp(0.0, 4.0) as usize)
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
        "Input|Contender|>Seconds|>M updates/s|>Peak MiB|>Time ratio|>Memory ratio|Notes",
    );
    for heat in records.chunk_by(|a, b| a.input == b.input) {
        let first = heat[0].fault.is_none().then_some(heat[0].cost);
        for Record { input, contender, cost, updates, details, fault, .. } in heat {
            let figures = [
                Some(cost.seconds),
                Some(updates / cost.seconds / 1e6),
                Some(cost.peak_bytes / MIB),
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
            table.push([input, contender].into_iter().cloned().chain(figures).chain([notes]));
        }
    }
    table
}

fn algorithms(records: &[&Record]) -> Table {
    let mut table = Table::new(
        "Command|Input|>Seconds|>Peak MiB|>Sketch MiB|>Passes|Quality\
         |In memory|>Value|>Seconds|>Peak MiB",
    );
    let rows = crate::algorithms::rows();
    for record in rows.iter().flat_map(|(name, _)| records.iter().filter(|r| r.contender == *name))
    {
        let detail = |key| show(record.details.get(key));
        let mebibytes = |key| record.detail(key).map_or("–".to_owned(), |b| figure(b / MIB));
        let command = record.details.get("arguments").and_then(Value::as_str);
        table.push([
            format!("`{}`", command.unwrap_or(&record.contender)),
            record.input.clone(),
            figure(record.cost.seconds),
            figure(record.cost.peak_bytes / MIB),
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
