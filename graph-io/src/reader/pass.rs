//! One pass over one file, a round of chunks at a time.

use std::mem;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use graph_detect::plan::Plan;
use graph_stream::Visit;
use rayon::prelude::*;

use super::ending::{self, Totals};
use super::file::GraphFile;
use super::shared::{Buffers, Shared};
use crate::input::{Chunk, Chunks, changed};
use crate::parse::{Note, Parsed, Report};
use crate::{Error, Location, Warning};

const NO_PANIC: &str = "nothing panics under this lock";

/// A chunk that has been parsed.
struct Outcome {
    /// Its place in the round.
    place: usize,
    chunk: Chunk,
    checksum: u32,
    state: State,
}

enum State {
    Visited(Report),
    /// It has labels that can get their ids only when those of earlier chunks have.
    Waiting(Box<Parsed>),
    Failed(Error),
}

pub(super) struct Pass {
    chunks: Chunks,
    ended: bool,
    preamble_lines: u64,
    totals: Totals,
    noted: Vec<Note>,
    /// The first fraction among whole numbers, and whether any of those was rewritten.
    fraction: (Option<Warning>, bool),
}

impl Pass {
    pub(super) fn begin(file: &mut GraphFile, shared: &Shared) -> Result<Self, Error> {
        let (chunks, preamble_lines) = file.begin(&shared.options, &shared.progress)?;
        Ok(Self {
            chunks,
            ended: false,
            preamble_lines,
            totals: Totals::default(),
            noted: Vec::new(),
            fraction: (None, false),
        })
    }

    /// Reads a round, and returns its number of blocks; zero once the file has ended soundly.
    pub(super) fn read(
        &mut self,
        file: &mut GraphFile,
        shared: &mut Shared,
        max_blocks: usize,
        visit: &Visit<'_>,
    ) -> Result<usize, Error> {
        if self.ended {
            return Ok(0);
        }
        let first = self.chunks.taken();
        let limit = first.saturating_add(if self.chunks.is_live { 1 } else { max_blocks as u64 });
        loop {
            let mut outcomes = self.parse_wave(&file.plan, shared, first..limit, visit);
            if outcomes.is_empty() {
                break;
            }
            visit_waiting(&mut outcomes, shared, visit);
            for outcome in outcomes {
                self.account(outcome, file, shared)?;
            }
        }
        match (self.chunks.taken() - first) as usize {
            0 => self.end(file, shared, visit),
            blocks => Ok(blocks),
        }
    }

    /// Parses the chunks of `turns` in parallel and visits them, until one fails or a few wait.
    fn parse_wave(
        &self,
        plan: &Plan,
        shared: &mut Shared,
        turns: std::ops::Range<u64>,
        visit: &Visit<'_>,
    ) -> Vec<Outcome> {
        if self.chunks.taken() == turns.end {
            return Vec::new();
        }
        let mut buffers = mem::take(&mut shared.buffers);
        buffers.resize_with(shared.options.workers(), Buffers::default);
        let (context, most_waiting) = (shared.context(plan), 2 * buffers.len());
        let waiting = AtomicUsize::new(0);
        let work = |Buffers { bytes, parsed }: &mut Buffers| {
            let mut outcomes = Vec::new();
            while waiting.load(Relaxed) < most_waiting
                && let Some((turn, mut chunk, read)) = self.chunks.next(bytes, turns.end)
            {
                let place = (turn - turns.start) as usize;
                let bytes = &bytes[chunk.bytes.clone()];
                let checksum = crc32fast::hash(bytes);
                let state = match read.and_then(|()| context.parse(bytes, &chunk, parsed)) {
                    Err(error) => {
                        waiting.fetch_add(most_waiting, Relaxed);
                        State::Failed(error)
                    }
                    Ok(()) if parsed.has_new_labels() => {
                        waiting.fetch_add(1, Relaxed);
                        let spare = shared.spare.lock().expect(NO_PANIC).pop();
                        State::Waiting(Box::new(mem::replace(parsed, spare.unwrap_or_default())))
                    }
                    Ok(()) => visited(place, parsed, visit),
                };
                chunk.columns.clear();
                outcomes.push(Outcome { place, chunk, checksum, state });
            }
            outcomes
        };
        let mut outcomes: Vec<Outcome> =
            buffers.par_iter_mut().with_max_len(1).flat_map_iter(work).collect();
        shared.buffers = buffers;
        outcomes.sort_unstable_by_key(|outcome| outcome.place);
        outcomes
    }

    /// The lines or records before `chunk`, which is the next to be accounted for.
    fn before(&self, chunk: &Chunk, shared: &Shared) -> Result<u64, Error> {
        let in_body = match shared.options.part {
            Some(_) => {
                self.chunks.lines_before(chunk).map_err(|error| error.after(self.preamble_lines))?
            }
            None => self.totals.lines,
        };
        Ok(self.preamble_lines + in_body)
    }

    fn account(
        &mut self,
        outcome: Outcome,
        file: &GraphFile,
        shared: &mut Shared,
    ) -> Result<(), Error> {
        let report = match outcome.state {
            State::Visited(report) => report,
            State::Failed(error) => return Err(error.after(self.before(&outcome.chunk, shared)?)),
            State::Waiting(_) => unreachable!("only chunks after a failed one are left waiting"),
        };
        for &(note, line) in &report.notes {
            if !self.noted.contains(&note) {
                self.noted.push(note);
                let line = self.before(&outcome.chunk, shared)? + line;
                let warning =
                    Warning::new(file.name(), Some(file.plan.position(line)), note.message());
                if note == Note::Fraction {
                    self.fraction.0 = Some(warning)
                } else {
                    shared.warn(warning)
                }
            }
        }
        shared.has_marker |= report.has_marker;
        self.fraction.1 |= report.has_rewritten;
        self.fraction
            .0
            .take_if(|_| self.fraction.1)
            .into_iter()
            .for_each(|warning| shared.warn(warning));
        for (tally, (line, rows)) in
            (0..).zip(report.tallies).filter_map(|(tally, found)| Some((tally, found?)))
        {
            if shared.tallies[tally].is_none() {
                let first = file.plan.position(self.before(&outcome.chunk, shared)? + line);
                shared.tallies[tally] = Some((Location::new(file.name(), Some(first)), 0));
            }
            shared.tallies[tally].iter_mut().for_each(|found| found.1 += rows);
        }
        if let Some(range) = report.declared.clone() {
            shared.labels.reserve(range.clone())?;
            shared.declared.insert_range(range);
        }
        shared.follow(&report, self.preamble_lines + self.totals.lines, file);
        shared.counts.add(report.counts);
        self.totals.add(&report, outcome.checksum);
        Ok(())
    }

    /// Checks the file as a whole, and yields the first line if that proves to be an edge.
    fn end(
        &mut self,
        file: &mut GraphFile,
        shared: &mut Shared,
        visit: &Visit<'_>,
    ) -> Result<usize, Error> {
        if *file.digest.get_or_insert(self.totals.digest) != self.totals.digest
            && !file.is_produced()
        {
            return Err(changed());
        }
        file.updates = self.totals.updates;
        let edge = ending::check(file, &self.totals, self.chunks.lines_passed(), shared)?;
        self.ended = true;
        let Some((line, text)) = edge else { return Ok(0) };
        let mut parsed = Parsed::default();
        shared
            .context(&file.plan)
            .parse(text, &Chunk::default(), &mut parsed)
            .map_err(|error| error.at_line(line))?;
        parsed.admit_labels(&mut shared.labels, shared.options.memory)?;
        visit(0, parsed.finish());
        shared.counts.add(parsed.report.counts);
        shared.follow(&parsed.report, line - 1, file);
        Ok(1)
    }
}

fn visited(place: usize, parsed: &mut Parsed, visit: &Visit<'_>) -> State {
    visit(place, parsed.finish());
    State::Visited(mem::take(&mut parsed.report))
}

/// Gives new labels their ids in stream order, then visits their chunks in parallel.
fn visit_waiting(outcomes: &mut [Outcome], shared: &mut Shared, visit: &Visit<'_>) {
    let mut any_waiting = false;
    let mut sound = 0;
    for outcome in &mut *outcomes {
        if let State::Waiting(parsed) = &mut outcome.state {
            any_waiting = true;
            if let Err(error) = parsed.admit_labels(&mut shared.labels, shared.options.memory) {
                outcome.state = State::Failed(error);
            }
        }
        if matches!(outcome.state, State::Failed(_)) {
            break;
        }
        sound += 1;
    }
    if any_waiting {
        outcomes[..sound].par_iter_mut().with_max_len(1).for_each(|outcome| {
            if let State::Waiting(parsed) = &mut outcome.state {
                let mut parsed = mem::take(&mut **parsed);
                outcome.state = visited(outcome.place, &mut parsed, visit);
                shared.spare.lock().expect(NO_PANIC).push(parsed);
            }
        });
    }
}
