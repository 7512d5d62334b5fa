//! Sketches and live graphs, behind the command line's words. Each method fails as its namesake in
//! the crate's root does.

use std::ffi::OsString;
use std::path::Path;

use graph_arrow::RecordBatch;
use gsketch_planner::{self as planner, Error, Graph, Request, Settings, Step};

use super::call::{Answer, Call, Failure};
use crate::command::problems;

/// What `gsketch sketch` would save.
#[derive(Debug)]
pub struct Sketch(planner::Sketch);

impl Sketch {
    /// The sketch for `command` of the inputs of `call`.
    pub fn new(command: &str, call: Call) -> Result<Self, Failure> {
        let (mut request, graph) = call.request(command)?;
        request.settings_mut().forget_output();
        Ok(Self(planner::Sketch::new(&request, graph)?))
    }

    /// Reads what the command or [`save`](Self::save) wrote.
    pub fn load(path: &Path) -> Result<Self, Failure> {
        Ok(Self(planner::Sketch::load(path, &Settings::new())?))
    }

    /// Restores a [`state`](Self::state).
    pub fn from_state(state: Vec<u8>) -> Result<Self, Failure> {
        Ok(Self(planner::Sketch::from_state(&state)?))
    }

    /// The command that answers from it.
    pub fn command(&self) -> &'static str {
        self.0.command()
    }

    /// The numbers of vertices, updates and bytes.
    pub fn sizes(&self) -> [u64; 3] {
        self.0.sizes()
    }

    /// Adds the inputs of `call`, all of them or none, and returns the warnings.
    pub fn update(&mut self, command: &str, call: Call) -> Result<Vec<String>, Failure> {
        let (request, graph) = call.request(command)?;
        Ok(self.0.update(&request, graph)?)
    }

    /// Adds `other`, or `subtracts` it.
    pub fn combined(mut self, other: Self, subtracts: bool) -> Result<Self, Failure> {
        let combine = if subtracts { planner::Sketch::subtract } else { planner::Sketch::add };
        Ok(combine(&mut self.0, other.0).map(|()| self)?)
    }

    /// Replaces the file at `path`, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<(), Failure> {
        Ok(self.0.save(path)?)
    }

    /// Its saved form and the type of its ids.
    pub fn state(&self) -> Result<Vec<u8>, Failure> {
        Ok(self.0.state())
    }
}

/// Components that are current after every update, by the labels of their vertices.
#[derive(Debug)]
pub struct Live(planner::Live);

fn watching(call: Call) -> Result<(Request, Graph<'static>), Error> {
    let ((problem, matches), (settings, graph)) = (call.matches("watch")?, call.into_parts()?);
    Ok((problems::request(problem, &matches, settings)?, graph))
}

impl Live {
    /// An empty graph, with the `flags` of `watch`.
    pub fn new(flags: Vec<OsString>) -> Result<Self, Failure> {
        Ok(Self(planner::Live::new(&watching(Call::new(flags, Vec::new()))?.0)?))
    }

    /// Continues a sketch for components, or what `watch` or [`save`](Self::save) wrote.
    pub fn load(path: &Path) -> Result<Self, Failure> {
        Ok(Self(planner::Live::load(path)?))
    }

    /// Restores a [`state`](Self::state).
    pub fn from_state(state: Vec<u8>) -> Result<Self, Failure> {
        Ok(Self(planner::Live::from_state(&state)?))
    }

    /// Inserts an edge between the `ends`, which `are_text` or integers, or `deletes` one.
    pub fn apply(
        &mut self,
        ends: [&str; 2],
        are_text: bool,
        deletes: bool,
    ) -> Result<Option<Step>, Failure> {
        Ok(self.0.apply(ends, are_text, deletes)?)
    }

    /// Applies the rows of `call`'s inputs, and answers with the table of their changes.
    pub fn update(&mut self, call: Call) -> Result<Answer, Failure> {
        let mut steps = Vec::new();
        let updated =
            watching(call).and_then(|(request, graph)| self.0.update(&request, graph, &mut steps));
        let table = Some(self.0.changes(&steps)?);
        match updated {
            Ok(warnings) => Ok(Answer { warnings, table, ..Answer::default() }),
            Err(error) => Err(Failure { changes: table, ..error.into() }),
        }
    }

    /// The id and the size of the component of `label`, if that is a vertex.
    pub fn component_of(&self, label: &str) -> Result<Option<(u64, u64)>, Failure> {
        Ok(self.0.component_of(label)?)
    }

    /// The column `vertex` of the members of that component.
    pub fn members(&self, label: &str) -> Result<Vec<RecordBatch>, Failure> {
        Ok(self.0.members(label)?)
    }

    /// The columns `vertex` and `component`, with the components' ids.
    pub fn assignment(&self) -> Result<Vec<RecordBatch>, Failure> {
        Ok(self.0.assignment()?)
    }

    /// The number of components.
    pub fn count(&self) -> Result<u64, Failure> {
        Ok(self.0.count()?)
    }

    /// Replaces the file at `path` by what `watch --save` would write.
    pub fn save(&mut self, path: &Path) -> Result<(), Failure> {
        Ok(self.0.save(path)?)
    }

    /// Its saved form and the type of its ids.
    pub fn state(&mut self) -> Result<Vec<u8>, Failure> {
        Ok(self.0.state()?)
    }
}
