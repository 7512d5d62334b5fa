//! Working on another thread, while the caller's heeds signals and runs whatever needs Python.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use graph_io::Progress;
use gsketch::front::{Event, Observer, Value, Wording};
use gsketch::{Cancel, Graph, Settings};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::fault::{Fault, guarded};
use crate::source::{Caller, Data, Errand};
use crate::wording::InKeywords;

/// How often signals are heeded and progress is shown.
const TICK: Duration = Duration::from_millis(100);

/// How long cancelled work is waited for. It outlasts this only while its input is silent.
const STOPPING: Duration = Duration::from_millis(800);

/// How much longer it is waited for before the interpreter ends. If it came back from Python's own
/// code after that, the process would abort.
const LAST_WAIT: Duration = Duration::from_secs(5);

/// The threads of cancelled work that had not ended in time.
static ABANDONED: Mutex<Vec<JoinHandle<()>>> = Mutex::new(Vec::new());

fn lock<T>(held: &Mutex<T>) -> MutexGuard<'_, T> {
    held.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a call has told.
#[derive(Default)]
pub(crate) struct Told {
    progress: Option<Progress>,
    /// The summaries as JSON, and the last for people.
    pub(crate) reports: Vec<String>,
    pub(crate) text: String,
    pub(crate) warnings: Vec<String>,
}

#[derive(Default)]
struct Listener(Mutex<Told>);

impl Wording for Listener {
    fn parameter(&self, name: &str, value: Option<&Value>) -> String {
        InKeywords.parameter(name, value)
    }

    fn counts_from_zero(&self, input: &str) -> bool {
        InKeywords.counts_from_zero(input)
    }
}

impl Observer for Listener {
    fn notice(&self, event: Event<'_>) -> std::io::Result<()> {
        let mut told = lock(&self.0);
        match event {
            Event::Reading(progress) => told.progress = Some(progress),
            Event::Warning(warning) => told.warnings.push(warning.into()),
            Event::Interim(summary) | Event::Summary(summary) => {
                told.reports.push(summary.to_json().to_string());
                told.text = summary.to_string();
            }
            _ => {}
        }
        Ok(())
    }
}

/// Runs `work` on `data`, with settings through which an exception here stops it.
pub(crate) fn call<T: Send + 'static>(
    py: Python<'_>,
    data: Vec<Data>,
    progress: Option<Py<PyAny>>,
    work: impl FnOnce(Settings, Graph<'static>) -> Result<T, Fault> + Send + 'static,
) -> PyResult<(T, Told)> {
    let (switch, listener) = (Cancel::default(), Arc::new(Listener::default()));
    let settings = Settings::new().cancel(switch.clone()).observer(listener.clone());
    let ((errands, mut asked), (done, outcome)) = (mpsc::channel(), mpsc::channel());
    let worker = std::thread::Builder::new().spawn(move || {
        let caller = Caller(errands);
        let _ = done.send(guarded(|| {
            let add = |graph, data: Data| apart(|| Ok(data.add_to(graph, &caller)))?;
            work(settings, data.into_iter().try_fold(Graph::empty(), add)?)
        }));
        let _ = caller.0.send(None);
    })?;
    let show = || {
        let read = lock(&listener.0).progress.clone();
        let Some((show, read)) = progress.as_ref().zip(read) else { return Ok(()) };
        show.call1(py, (read.pass(), read.bytes_done(), read.bytes_total())).map(drop)
    };
    if let Err(error) = serve(py, &mut asked, show) {
        switch.cancel();
        drop(asked);
        if !ends_within(py, STOPPING, std::slice::from_ref(&worker)) {
            lock(&ABANDONED).push(worker);
        }
        return Err(error);
    }
    let made = outcome.try_recv().map_err(|_| PyRuntimeError::new_err("a bug in gsketch"))??;
    Ok((made, std::mem::take(&mut lock(&listener.0))))
}

/// Runs `work` to its end in threads of its own, which leaves it safe to fork.
pub(crate) fn apart<T: Send>(
    work: impl FnOnce() -> Result<T, gsketch::Error> + Send,
) -> Result<T, Fault> {
    Ok(Settings::new().cancel(Cancel::default()).run(work)?)
}

/// Runs errands, heeds signals and shows progress until the work has ended.
fn serve(
    py: Python<'_>,
    asked: &mut Receiver<Option<Errand>>,
    show: impl Fn() -> PyResult<()>,
) -> PyResult<()> {
    let mut shown = Instant::now();
    loop {
        let asked = &mut *asked;
        match py.detach(move || asked.recv_timeout(TICK)) {
            Ok(Some(errand)) => errand(py)?,
            Ok(None) | Err(RecvTimeoutError::Disconnected) => return show(),
            Err(RecvTimeoutError::Timeout) => {}
        }
        py.check_signals()?;
        if shown.elapsed() >= TICK {
            shown = Instant::now();
            show()?;
        }
    }
}

fn ends_within(py: Python<'_>, patience: Duration, workers: &[JoinHandle<()>]) -> bool {
    let (start, have_ended) = (Instant::now(), || workers.iter().all(JoinHandle::is_finished));
    py.detach(|| {
        while !have_ended() && start.elapsed() < patience {
            std::thread::sleep(TICK / 20);
        }
        have_ended()
    })
}

/// Waits for the work that was abandoned, as the interpreter must before it ends. Returns whether
/// it has ended.
#[pyfunction]
pub(crate) fn wait_for_abandoned(py: Python<'_>) -> bool {
    let workers = std::mem::take(&mut *lock(&ABANDONED));
    ends_within(py, LAST_WAIT, &workers)
}
