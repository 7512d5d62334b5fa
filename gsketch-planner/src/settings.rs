//! The settings that all problems share.

use std::num::NonZeroUsize;
use std::sync::Arc;

use bytesize::ByteSize;
use graph_stream::cancel::Cancel;
use gsketch_traits::{Config, Kernel};

use crate::error::{Error, ErrorKind, Result};
#[cfg(feature = "files")]
use crate::files::settings::Files;
use crate::message::{InRust, named, say};
use crate::observer::Observer;
use crate::parameter::{Parameter, Parameters, parameters};
use crate::value::Value;

/// Far more threads than cores only cost memory.
const MOST_THREADS: usize = 1024;

/// What a program's first thread usually has, since a whole run goes on in a thread of the pool.
const STACK_BYTES: usize = 8 << 20;

parameters! {
    /// The settings that all problems share.
    ///
    /// ```
    /// use gsketch_planner::{ByteSize, Components, Settings};
    ///
    /// let settings = Settings::new().memory(ByteSize::mib(64)).min_weight(vec![0.9]);
    /// let scored = [("a", "b", 0.95), ("b", "c", 0.4)];
    /// assert_eq!(Components::new().solve(scored, &settings)?.count(), 2);
    /// # Ok::<(), gsketch_planner::Error>(())
    /// ```
    Settings() {
        /// Keep the edges that weigh or score at least T, and every row's vertices
        min_weight: Vec<f64> = "T";
        /// Seed of all randomness; only sketches with equal seeds merge (default: 0)
        seed: u64 = "N";
        /// Threads to use; the answer does not depend on it (default: all cores)
        threads: NonZeroUsize = "N";
        /// Memory budget, such as 64MB or 2GiB; a graph that does not fit takes more passes, or a sketch
        memory: ByteSize = "SIZE";
        /// Store nothing exactly, so that small inputs exercise the sketches
        sketch_only;
        /// Count every copy of an edge in cuts and degrees
        multigraph;
        /// How often decoding may fail, per 100,000 vertices (default: 0.0001)
        failure_probability: f64 = "P";
        /// Size samples by the theorems' constants instead of measured ones
        paper_constants;
        /// Give a method of several passes space for about n^(1+1/P) edges
        space_exponent: f64 = "P", excludes "memory";
        /// Force avx512, avx2 or portable (default: the fastest)
        kernel: Kernel = "NAME";
    }
    with {
        #[cfg(feature = "files")]
        pub(crate) files: Files,
        pub(crate) observer: Option<Arc<dyn Observer>>,
        pub(crate) cancel: Option<Cancel>,
    }
}

impl Settings {
    /// Says how files are read and written.
    #[cfg(feature = "files")]
    #[must_use]
    pub fn files(self, files: Files) -> Self {
        Self { files, ..self }
    }

    /// Has `observer` hear of the run, and word its warnings.
    #[must_use]
    pub fn observer(self, observer: Arc<dyn Observer>) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Lets another thread end the run through `switch`. The run then has threads of its own.
    #[must_use]
    pub fn cancel(self, switch: Cancel) -> Self {
        Self { cancel: Some(switch), ..self }
    }

    /// Every setting that can be given by name.
    pub fn parameters() -> impl Iterator<Item = &'static Parameter> + Clone {
        #[cfg(feature = "files")]
        return Self::PARAMETERS.iter().chain(Files::PARAMETERS);
        #[cfg(not(feature = "files"))]
        Self::PARAMETERS.iter()
    }

    /// Whether the setting of that `name` says how the input is read.
    pub fn is_of_input(name: &str) -> bool {
        let mut of_files = Self::parameters().map(Parameter::name).skip_while(|&it| it != "format");
        name == "min_weight" || of_files.any(|it| it == name)
    }

    /// Sets one of the [`parameters`](Self::parameters).
    ///
    /// # Errors
    /// When there is none of that name, or it does not take `value`.
    pub fn assign(&mut self, name: &str, value: &Value) -> Result {
        #[cfg(feature = "files")]
        if self.files.set(name, value)? {
            return Ok(());
        }
        let unknown = || Error::usage(say!["there is no option ", named(name)]);
        self.set(name, value)?.then_some(()).ok_or_else(unknown)
    }

    /// Makes these threads those of the whole process, for a program that has one run.
    ///
    /// # Errors
    /// When they cannot be started, or the process has some already.
    pub fn share_threads(&mut self) -> Result {
        self.pool().build_global().map_err(no_threads)?;
        self.threads = None;
        Ok(())
    }

    /// Has no file of results written.
    pub fn forget_output(&mut self) {
        #[cfg(feature = "files")]
        self.files.output.take();
    }

    /// Runs `work` on the threads that are asked for, until it is cancelled.
    ///
    /// # Errors
    /// Those of `work`, and when it is cancelled or no thread can be started.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        if self.threads.is_none() && self.cancel.is_none() {
            return work();
        }
        let made = self.cancel.clone().unwrap_or_default().run(self.pool(), work);
        made.map_err(no_threads)?.unwrap_or_else(|| Err(cancelled()))
    }

    /// Checks `bytes` against the memory budget.
    ///
    /// # Errors
    /// When they exceed it.
    pub fn check_room(&self, bytes: usize) -> Result {
        Ok(self.config(Config::new())?.check_memory(bytes)?)
    }

    pub(crate) fn all_given(&self) -> Vec<&'static Parameter> {
        #[cfg(feature = "files")]
        return [self.given(), self.files.given()].concat();
        #[cfg(not(feature = "files"))]
        self.given()
    }

    pub(crate) fn front(&self) -> &dyn Observer {
        self.observer.as_deref().unwrap_or(&InRust)
    }

    pub(crate) fn budget(&self) -> Option<usize> {
        self.memory.map(|size| size.0.try_into().unwrap_or(usize::MAX))
    }

    /// The least weight of an edge, where there can be only one.
    pub(crate) fn least_weight(&self) -> Result<Option<f64>> {
        match self.min_weight.as_deref() {
            None | Some([]) => Ok(None),
            Some(&[least]) => Ok(Some(least)),
            Some(_) => Err(Error::usage(say![
                "only plain `components` takes several values of ",
                named("min_weight")
            ])),
        }
    }

    /// The settings of `base`, with those changed that are given here.
    pub(crate) fn config(&self, base: Config) -> Result<Config> {
        let failure_probability = self.failure_probability.unwrap_or(base.failure_probability());
        let config = base
            .with_seed(self.seed.unwrap_or(base.seed().value()))
            .with_failure_probability(failure_probability)?
            .with_sketch_only(self.sketch_only || base.sketch_only())
            .with_multigraph(self.multigraph || base.multigraph())
            .with_paper_constants(self.paper_constants || base.paper_constants())
            .with_kernel(self.kernel.unwrap_or_default());
        let config = self.budget().into_iter().fold(config, Config::with_memory);
        Ok(self.space_exponent.into_iter().try_fold(config, Config::with_p)?)
    }

    fn pool(&self) -> rayon::ThreadPoolBuilder {
        let threads = self.threads.map_or(0, |threads| threads.get().min(MOST_THREADS));
        rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK_BYTES)
    }

    /// As [`run`](Self::run), for work that must not be left half done.
    pub(crate) fn run_whole<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        self.check_cancel()?;
        Self { cancel: self.cancel.as_ref().map(|_| Cancel::default()), ..self.clone() }.run(work)
    }

    pub(crate) fn check_cancel(&self) -> Result {
        match &self.cancel {
            Some(switch) if switch.is_cancelled() => Err(cancelled()),
            _ => Ok(()),
        }
    }
}

fn cancelled() -> Error {
    Error::of(ErrorKind::Interrupted, "cancelled")
}

fn no_threads(error: rayon::ThreadPoolBuildError) -> Error {
    Error::input(format!("cannot start threads: {error}"))
}
