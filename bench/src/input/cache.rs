//! Input files and their true answers, kept in a folder between runs.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use graph_stream::Update;
use graph_stream::generate::{Workload, churn};
use serde_json::{Value, json};
use testkit::families::insertions;

use super::{Form, Input, Source, hashed_weight};

/// An input on disk, with whatever is known of its `vertices`, `updates`, `edges` and `components`.
#[derive(Clone, Debug)]
pub(crate) struct Prepared {
    pub(crate) path: PathBuf,
    pub(crate) truth: Value,
}

impl Prepared {
    pub(crate) fn updates(&self) -> f64 {
        self.truth["updates"].as_f64().unwrap_or_default()
    }
}

#[derive(Debug)]
pub(crate) struct Cache {
    folder: PathBuf,
    written_in_this_run: BTreeSet<String>,
}

impl Cache {
    pub(crate) fn new(folder: PathBuf) -> Self {
        Self { folder, written_in_this_run: BTreeSet::new() }
    }

    /// Writes the file unless it is there, and reads it so that it is in the page cache.
    pub(crate) fn prepare(&mut self, input: Input) -> Result<Prepared> {
        let name = input.name();
        let extension = if input.form.is_binary() { "bin" } else { "txt" };
        let path = self.folder.join(format!("{name}.{extension}"));
        let truth_path = self.folder.join(format!("{name}.json"));
        let trusted = input.is_stable() || self.written_in_this_run.contains(&name);
        if !(trusted && path.exists() && truth_path.exists()) {
            eprintln!("generating {}", path.display());
            let truth = write_file(&path, |out| write_input(input, out))?;
            write_file(&truth_path, |out| Ok(writeln!(out, "{truth}")?))?;
            self.written_in_this_run.insert(name);
        }
        crate::exact::read_through(&path)?;
        Ok(Prepared { path, truth: serde_json::from_slice(&fs::read(truth_path)?)? })
    }
}

/// Writes a file under another name and renames it, so that an interrupt leaves no half.
pub(crate) fn write_file<T>(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> Result<T>,
) -> Result<T> {
    let attempt = || {
        let folder = path.parent().context("it has no folder")?;
        fs::create_dir_all(folder)?;
        let draft = tempfile::NamedTempFile::new_in(folder)?;
        let mut out = BufWriter::with_capacity(1 << 20, draft.as_file());
        let made = write(&mut out)?;
        out.flush()?;
        drop(out);
        // Otherwise the kernel would write the file back during the first measurement.
        draft.as_file().sync_all()?;
        draft.persist(path)?;
        anyhow::Ok(made)
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

fn write_input(input: Input, out: &mut BufWriter<&File>) -> Result<Value> {
    let seed = Workload::REFERENCE_SEED;
    let mut generator = match input.source {
        Source::Workload(workload) => workload.generate(seed),
        Source::Churn { vertices, peak_edges, updates } => {
            churn(vertices, peak_edges, updates, seed)?
        }
        Source::Generated(_, make) => make(),
        Source::Edges(_, make) => return write_list(input.form, &insertions(&make()), out),
        Source::Updates(_, make) => return write_list(input.form, &make()?, out),
        Source::Written(_, write) => return Ok(write(out).map(|()| json!({}))?),
    };
    write_updates(input.form, generator.vertices(), &mut generator, out)?;
    let truth = generator.finish();
    let gaps = truth.vertices() * u64::from(input.form.stride() - 1);
    Ok(json!({
        "vertices": truth.vertices() + gaps,
        "updates": truth.updates(),
        "edges": truth.edges(),
        "components": truth.components() + gaps,
    }))
}

fn write_list(form: Form, updates: &[Update], out: &mut BufWriter<&File>) -> Result<Value> {
    let vertices = updates.iter().map(|update| update.edge().high() + 1).max().unwrap_or(0);
    write_updates(form, vertices, &mut updates.iter().copied(), out)?;
    Ok(json!({ "vertices": vertices, "updates": updates.len() }))
}

fn write_updates(
    form: Form,
    vertices: u32,
    updates: &mut dyn Iterator<Item = Update>,
    out: &mut BufWriter<&File>,
) -> io::Result<()> {
    let weight = hashed_weight();
    match form {
        Form::Binary | Form::Spread => out.write_all(&[0; 12])?,
        Form::Text | Form::Labelled => {}
        Form::Weighted => writeln!(out, "op source target weight")?,
    }
    let mut count = 0u64;
    for update in updates {
        let ((u, v), deletes) = (update.ends(), update.delta() < 0);
        let sign = if deletes { '-' } else { '+' };
        match form {
            Form::Binary | Form::Spread => {
                out.write_all(&[u8::from(deletes)])?;
                out.write_all(&(u * form.stride()).to_le_bytes())?;
                out.write_all(&(v * form.stride()).to_le_bytes())?;
            }
            Form::Text => writeln!(out, "{sign} {u} {v}")?,
            Form::Labelled => writeln!(out, "{sign} v{u} v{v}")?,
            Form::Weighted => writeln!(out, "{sign} {u} {v} {}", weight(update.edge()))?,
        }
        count += 1;
    }
    if form.is_binary() {
        out.rewind()?;
        out.write_all(&(vertices * form.stride()).to_le_bytes())?;
        out.write_all(&count.to_le_bytes())?;
    }
    Ok(())
}
