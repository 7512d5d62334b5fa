//! What a problem is, and how one is registered.

use std::any::Any;
use std::fmt::Debug;

use crate::answer::Found;
use crate::error::Result;
use crate::job::{Outcome, Stop, Task};
use crate::parameter::{Parameter, Parameters, check_together};
use crate::saved::Saved;
use crate::settings::Settings;
use crate::source::graph::Parts;

/// One of the problems that this crate solves, with its parameters.
#[allow(private_bounds, reason = "it seals the trait")]
pub trait Problem: Plan {}

/// How a problem is solved.
pub(crate) trait Plan: Any + Parameters + Debug + Send + Sync {
    /// Opens a job, picks its method, and finishes it.
    fn plan(&self, task: Task<'_>) -> Outcome<Found>;

    /// What a cluster is to find, if one can solve it.
    #[cfg(feature = "cluster")]
    fn shared(&self) -> Option<crate::job::cluster::Goal> {
        None
    }
}

impl dyn Plan {
    pub(crate) fn check(&self, settings: &Settings) -> Result {
        check_together(&[self.given(), settings.all_given()].concat())
    }

    pub(crate) fn answer(&self, parts: Parts<'_>, settings: &Settings) -> Result<Found> {
        self.check(settings)?;
        let task = Task { parts, settings: settings.clone(), wants_sketch: false, held: None };
        settings.run(|| self.plan(task).map_err(Stop::into_error))
    }

    /// The sketch that `task` wants, and the warnings.
    pub(crate) fn sketch(&self, task: Task<'_>) -> Result<(Saved, Vec<String>)> {
        self.check(&task.settings)?;
        task.settings.clone().run(|| match self.plan(task) {
            Err(Stop::Sketched(saved, warnings)) => Ok((*saved, warnings)),
            Err(Stop::Failed(error)) => Err(error),
            Ok(_) => unreachable!("a plan without a sketch refuses to save one"),
        })
    }
}

/// Settings that do something for few problems, which name them.
const UNUSUAL: &str = "unweighted time multigraph paper_constants space_exponent kernel";

/// Settings that do nothing for a stream of sets.
const OF_GRAPHS: &str =
    "format source target weight min_weight op op_words decimal_mark two_sided checkpoint";

/// All that a front end needs to offer a problem.
#[derive(Debug)]
pub struct Registration {
    pub(crate) name: &'static str,
    pub(crate) about: &'static str,
    pub(crate) examples: &'static [&'static str],
    pub(crate) parameters: &'static [Parameter],
    /// Between spaces: the [`UNUSUAL`] settings that it heeds, after a `-` the others that it does
    /// not, and `sets` if it reads those.
    pub(crate) heeds: &'static str,
    pub(crate) make: fn() -> Box<dyn Plan>,
}

impl Registration {
    /// Its name, in lower case with underscores.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// A line that says what it does.
    pub fn headline(&self) -> &'static str {
        self.about.lines().next().unwrap_or_default().trim_start()
    }

    /// That line, and then paragraphs. Parameters are named in backticks.
    pub fn about(&self) -> String {
        Vec::from_iter(self.about.lines().map(str::trim_start)).join("\n")
    }

    /// Command lines that show its use.
    pub fn examples(&self) -> &'static [&'static str] {
        self.examples
    }

    /// Its own parameters.
    pub fn parameters(&self) -> &'static [Parameter] {
        self.parameters
    }

    /// Whether a row is a set, and not an edge.
    pub fn reads_sets(&self) -> bool {
        has(self.heeds, "sets")
    }

    /// Whether one of the [settings](Settings::parameters) does anything for it.
    pub fn heeds(&self, setting: &Parameter) -> bool {
        let name = setting.name().trim_end_matches("_every");
        match has(UNUSUAL, name) {
            true => has(self.heeds, name),
            false => {
                !(has(self.heeds, &format!("-{name}")) || self.reads_sets() && has(OF_GRAPHS, name))
            }
        }
    }
}

fn has(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

/// The item of each way to list an answer's rows.
macro_rules! item {
    (vertex_rows, $label:ty) => {
        $label
    };
    (number_rows, $label:ty) => {
        ($label, u64)
    };
    (pair_rows, $label:ty) => {
        ($label, $label)
    };
    (weighted_rows, $label:ty) => {
        ($label, $label, f64)
    };
    (places, $label:ty) => {
        u64
    };
}

/// Declares a problem: its [parameters](crate::parameter::parameters), its [`Registration`], a
/// function that solves it with the defaults, and the methods of its answer. The first doc is the help
/// of every front end, and the second is the function's example.
macro_rules! problem {
    (
        $(#[doc = $doc:literal])+
        $name:ident($($(#[doc = $its_doc:literal])+ $required:ident: $type:ty = $placeholder:literal),*) $fields:tt
        heeds $heeds:literal;
        examples $($example:literal),+;
        $(#[doc = $usage:literal])+
        fn $function:ident;
        figures { $($(#[doc = $figure_doc:literal])+ $figure:ident: $figure_type:ty = $key:literal;)* }
        rows { $($(#[doc = $rows_doc:literal])+ $rows:ident = $listing:ident;)* }
    ) => {
        $crate::parameter::parameters! {
            $(#[doc = $doc])+
            $name($($(#[doc = $its_doc])+ $required: $type = $placeholder),*) $fields
        }

        #[doc = concat!("Solves [`", stringify!($name), "`] with the default settings.\n")]
        $(#[doc = $usage])+
        ///
        /// # Errors
        /// When a row or a parameter is at fault.
        pub fn $function<'a, S: $crate::source::graph::Source<'a>>(
            source: S,
            $($required: $type),*
        ) -> Result<$crate::answer::Answer<$name, S::Label>, $crate::error::Error> {
            $name::new($($required),*).solve(source, &$crate::settings::Settings::new())
        }

        const _: () = {
            use $crate::problem::{Plan, Problem, Registration};
            use $crate::{answer::Answer, error::Error, settings::Settings};
            use $crate::source::{graph::Source, id::Id};

            impl Problem for $name {}

            impl $name {
                pub(crate) const REGISTRATION: Registration = Registration {
                    name: stringify!($function),
                    about: concat!($($doc, "\n"),+),
                    examples: &[$($example),+],
                    parameters: Self::PARAMETERS,
                    heeds: $heeds,
                    make: || Box::new(Self::default()),
                };

                /// Solves it on `source`, by the cheapest sound method that `settings` allow.
                ///
                /// # Errors
                /// When the input or a parameter is at fault, or no method fits the budget.
                pub fn solve<'a, S: Source<'a>>(
                    &self,
                    source: S,
                    settings: &Settings,
                ) -> Result<Answer<Self, S::Label>, Error> {
                    (self as &dyn Plan).answer(source.into_graph().parts, settings).map(Answer::new)
                }
            }

            impl<L: Id<Owned = L>> Answer<$name, L> {
                $(
                    $(#[doc = $figure_doc])+
                    pub fn $figure(&self) -> $figure_type {
                        self.figure($key)
                    }
                )*
                $(
                    $(#[doc = $rows_doc])+
                    pub fn $rows(&self) -> impl Iterator<Item = $crate::problem::item!($listing, L)> {
                        self.$listing()
                    }
                )*
            }
        };
    };
}

pub(crate) use {item, problem};
