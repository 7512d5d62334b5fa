//! Bar charts of the components section.

use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::results::{MIB, Record, Results, machine};
use crate::table::figure;

const WIDTH: i32 = 760;
const BAR_PITCH: i32 = 20;
const BARS_START: i32 = 200;
const LONGEST_BAR: f64 = 490.0;
const INK: RGBColor = RGBColor(0x24, 0x29, 0x2f);
const OURS: RGBColor = RGBColor(0x09, 0x69, 0xda);
const THEIRS: RGBColor = RGBColor(0xaf, 0xb8, 0xc1);

pub(super) fn draw(results: &Results, folder: &Path) -> Result<()> {
    let mut records = results.section("components");
    // Reading alone gives no answer, and its bar would dwarf the others. The rest make one pass.
    records.retain(|record| {
        record.fault.is_none() && !["read only", "default method"].contains(&&*record.contender)
    });
    if records.is_empty() {
        return Ok(());
    }
    let speed = "Connected components: million updates per second (longer is better)";
    chart(&folder.join("speed.svg"), speed, &records, |r| r.updates / r.cost.seconds / 1e6)?;
    let memory = "Connected components: peak resident MiB (shorter is better)";
    chart(&folder.join("memory.svg"), memory, &records, |record| record.cost.peak_bytes / MIB)
}

fn chart(path: &Path, title: &str, records: &[&Record], value: fn(&Record) -> f64) -> Result<()> {
    let heats: Vec<_> = records.chunk_by(|a, b| a.input == b.input).collect();
    let height = 60 + BAR_PITCH * (records.len() + heats.len()) as i32;
    let area = SVGBackend::new(path, (WIDTH as u32, height as u32)).into_drawing_area();
    area.fill(&WHITE)?;
    label(&area, title, (16, 20), 20, HPos::Left)?;
    let method = format!("Whole process on {}. Each workload has its own scale.", machine());
    label(&area, &method, (16, 42), 14, HPos::Left)?;
    let mut y = 76;
    for heat in heats {
        let greatest = heat.iter().map(|record| value(record)).fold(0.0, f64::max);
        label(&area, &heat[0].input, (16, y), 18, HPos::Left)?;
        for record in heat {
            let end = BARS_START + (LONGEST_BAR * value(record) / greatest).ceil() as i32;
            let colour = if record.contender == "gsketch" { OURS } else { THEIRS };
            area.draw(&Rectangle::new([(BARS_START, y - 8), (end, y + 8)], colour.filled()))?;
            label(&area, &record.contender, (BARS_START - 8, y), 16, HPos::Right)?;
            label(&area, &figure(value(record)), (end + 6, y), 16, HPos::Left)?;
            y += BAR_PITCH;
        }
        y += BAR_PITCH;
    }
    Ok(area.present()?)
}

fn label(
    area: &DrawingArea<SVGBackend<'_>, Shift>,
    text: &str,
    place: (i32, i32),
    size: u32,
    side: HPos,
) -> Result<()> {
    let style = ("sans-serif", size).into_font().color(&INK).pos(Pos::new(side, VPos::Center));
    Ok(area.draw_text(text, &style, place)?)
}
