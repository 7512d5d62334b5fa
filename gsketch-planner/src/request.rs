//! A problem with its settings, chosen while the program runs.

use crate::answer::Answer;
use crate::error::{Error, Result};
use crate::message::{named, say};
use crate::problem::{Plan, Problem, Registration};
use crate::settings::Settings;
use crate::source::graph::Source;
use crate::value::Value;

/// Any problem, with its parameters and the settings.
///
/// ```
/// use gsketch_planner::front::{Value, problem_named};
/// use gsketch_planner::{Request, Settings};
///
/// let problem = problem_named("edge_connectivity").unwrap();
/// let request = Request::of(problem, [("k", Value::Integer(3))], Settings::new())?;
/// let answer = request.solve([("a", "b"), ("b", "c"), ("c", "a")])?;
/// assert_eq!(answer.summary().to_json()["edge_connectivity"], 2);
/// # Ok::<(), gsketch_planner::Error>(())
/// ```
#[derive(Debug)]
pub struct Request {
    pub(crate) plan: Box<dyn Plan>,
    pub(crate) settings: Settings,
}

impl Request {
    /// A typed `problem`.
    pub fn new(problem: impl Problem, settings: Settings) -> Self {
        Self { plan: Box::new(problem), settings }
    }

    /// A registered `problem`. Each of the `values` is for one of its parameters, or else is added to `settings`.
    ///
    /// # Errors
    /// When a value has no parameter or does not fit it, one is missing, or they do not go together.
    pub fn of<'v>(
        problem: &Registration,
        values: impl IntoIterator<Item = (&'v str, Value)>,
        mut settings: Settings,
    ) -> Result<Self> {
        let mut plan = (problem.make)();
        let mut missing = Vec::from_iter(problem.parameters.iter().filter(|it| it.is_required));
        for (name, value) in values {
            missing.retain(|parameter| parameter.name != name);
            if !plan.set(name, &value)? {
                settings.assign(name, &value)?;
            }
        }
        if let Some(parameter) = missing.first() {
            return Err(Error::usage(say![named(parameter.name), " is needed"]));
        }
        plan.check(&settings).map(|()| Self { plan, settings })
    }

    /// Its settings.
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.settings
    }

    /// Solves it on `source`.
    ///
    /// # Errors
    /// When the input or a parameter is at fault, or no method fits the budget.
    pub fn solve<'a, S: Source<'a>>(&self, source: S) -> Result<Answer<(), S::Label>> {
        self.plan.answer(source.into_graph().parts, &self.settings).map(Answer::new)
    }
}

#[cfg(feature = "cluster")]
impl Request {
    /// Whether a cluster can solve it, as it can plain components and forests.
    pub fn suits_cluster(&self) -> bool {
        self.plan.shared().is_some()
    }

    /// Solves it on `files` together with the other processes, on the current threads. The rows go
    /// to the output alone. The summary is for the caller to give, once the cluster has finished.
    ///
    /// # Errors
    /// As [`solve`](Self::solve), and when a process is lost or has other settings.
    pub fn solve_together(
        &self,
        files: crate::source::graph::Graph<'_>,
        member: &crate::job::cluster::Member<'_>,
    ) -> Result<crate::summary::Summary> {
        use crate::job::{Job, Stop, Task};
        let goal = self.plan.shared().ok_or_else(|| Error::usage("a cluster cannot solve this"))?;
        let (parts, settings) = (files.parts, self.settings.clone());
        let task = Task { parts, settings, wants_sketch: false, held: None };
        let job = Job::<graph_io::GraphReader>::start(task, Default::default())?;
        Ok(job.work(member, goal).map_err(Stop::into_error)?.summary)
    }
}
