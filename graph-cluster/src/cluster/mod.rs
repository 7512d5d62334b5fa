//! Processes that work in step.

mod channel;
mod connect;
mod dataflow;
mod link;
mod watch;

use std::cell::RefCell;
use std::fmt::{self, Display};
use std::net::{SocketAddr, TcpListener};
use std::sync::Arc;
use std::time::{Duration, Instant};

pub use channel::Key;
use connect::Meeting;
use dataflow::Dataflow;
use graph_sketch::IncidencePart;
use link::{Link, Wire};
use sketch_core::codec::Decoder;
pub use watch::Alarm;
use watch::{Watch, Watched};

use crate::{Error, message};

/// One process's place in a cluster.
///
/// Every process must make the same calls in the same order, here and on its
/// [`ClusterSketch`](crate::ClusterSketch), and end with [`finish`](Self::finish). A call waits for
/// the others for as long as they show signs of life, and fails with [`Error::Peer`] otherwise.
pub struct Cluster {
    process: usize,
    processes: usize,
    wires: Vec<Arc<Wire>>,
    alarm: Alarm,
    watch: RefCell<Watch>,
    /// There until the cluster is finished or dropped.
    dataflow: Option<RefCell<Dataflow>>,
}

impl Cluster {
    /// The most processes that a cluster can have.
    pub const MOST_PROCESSES: usize = IncidencePart::MOST_PARTS;

    /// Joins the processes at `hosts` as number `process`, from zero, which the others reach
    /// through `listener`. A process is given up when it has not joined within `timeout`, or
    /// later falls silent for that long.
    ///
    /// # Errors
    /// When there is no such process or too many, or another is missing or has other hosts.
    pub fn join(
        listener: TcpListener,
        hosts: &[SocketAddr],
        process: usize,
        timeout: Duration,
    ) -> Result<Self, Error> {
        Self::join_with(
            listener,
            &Vec::from_iter(hosts.iter().map(ToString::to_string)),
            process,
            timeout,
            None,
        )
    }

    /// As [`join`](Self::join), where each host is a `HOST:PORT` that is resolved anew for each attempt.
    /// With a `key`, the links are encrypted, and whoever lacks it is dropped.
    ///
    /// # Errors
    /// As [`join`](Self::join).
    pub fn join_with(
        listener: TcpListener,
        hosts: &[String],
        process: usize,
        timeout: Duration,
        key: Option<&Key>,
    ) -> Result<Self, Error> {
        let require = graph_sketch::Error::require;
        require(hosts.len() <= Self::MOST_PROCESSES, "the number of processes", "at most 256")?;
        require(process < hosts.len(), "a process's number", "less than the number of hosts")?;
        let mut links: Vec<Option<Link>> = hosts.iter().map(|_| None).collect();
        let (mut wires, mut watched) = (Vec::new(), Vec::new());
        for peer in
            (Meeting { hosts, process, key, timeout, start: Instant::now() }).hold(&listener)?
        {
            let wire = Wire::new(peer.data);
            links[peer.process] = Some(Link::new(&wire));
            watched.push(Watched::new(peer.name, peer.pulse, Arc::clone(&wire))?);
            wires.push(wire);
        }
        let alarm = Alarm::default();
        let watch = RefCell::new(Watch::start(watched, timeout, alarm.clone())?);
        let dataflow = Some(RefCell::new(Dataflow::start(links, process)?));
        Ok(Self { process, processes: hosts.len(), wires, alarm, watch, dataflow })
    }

    /// This process's number, from zero.
    pub fn process(&self) -> usize {
        self.process
    }

    /// The number of processes.
    pub fn processes(&self) -> usize {
        self.processes
    }

    /// The bytes that this process has sent to the others, with timely's headers and progress
    /// messages. Heartbeats, at ten bytes a second to each, are left out.
    pub fn bytes_sent(&self) -> u64 {
        self.wires.iter().map(|wire| wire.sent()).sum()
    }

    /// A handle on which another thread can wait for a failure.
    pub fn alarm(&self) -> Alarm {
        self.alarm.clone()
    }

    /// Gives every process `bytes`, and returns what each gave, in order.
    ///
    /// # Errors
    /// When a process is lost.
    pub fn share(&self, bytes: &[u8]) -> Result<Vec<Vec<u8>>, Error> {
        self.exchange(&vec![bytes; self.processes], || {})
    }

    /// The sum of every process's `count`.
    ///
    /// # Errors
    /// When a process is lost.
    pub fn total(&self, count: u64) -> Result<u64, Error> {
        let all = self.share(&message::write("count", |out| out.u64(count)))?;
        let read = |bytes: &Vec<u8>| message::read("count", bytes, |input| input.u64());
        all.iter().try_fold(0, |sum: u64, bytes| Ok(sum.saturating_add(read(bytes)?)))
    }

    /// Checks that every process gives the same value for each named setting.
    ///
    /// # Errors
    /// [`Error::Disagreement`] on every process if not, and when a process is lost.
    pub fn agree(&self, settings: &[(&str, String)]) -> Result<(), Error> {
        let ours = message::write("settings", |out| {
            out.list(settings, |out, (_, value)| out.text(value));
        });
        for (process, theirs) in self.share(&ours)?.iter().enumerate() {
            let values = message::read("settings", theirs, |input| input.list(Decoder::text))?;
            let mut pairs = settings.iter().cloned().zip(values);
            if let Some(((setting, ours), theirs)) = pairs.find(|(ours, theirs)| ours.1 != *theirs)
            {
                let setting = setting.to_owned();
                return Err(self.together(Error::Disagreement { setting, process, ours, theirs }));
            }
        }
        Ok(())
    }

    /// Leaves because of a fault of this process's own, which the others report as their error.
    pub fn abandon(&self, reason: &dyn Display) {
        self.alarm.disarm();
        self.watch.borrow_mut().stop(format!("process {} stopped: {reason}", self.process));
    }

    /// Leaves in good order, once all the others are ready to.
    ///
    /// # Errors
    /// When a process is lost.
    pub fn finish(mut self) -> Result<(), Error> {
        self.dataflow.take().map_or(Ok(()), |dataflow| dataflow.into_inner().finish(&self.alarm))
    }

    /// The least that any process has to offer.
    pub(crate) fn least(&self, own: Option<u64>) -> Result<Option<u64>, Error> {
        let all = self.share(&Vec::from_iter(own.into_iter().flat_map(u64::to_le_bytes)))?;
        Ok(all
            .iter()
            .filter_map(|bytes| bytes.first_chunk().copied())
            .map(u64::from_le_bytes)
            .min())
    }

    /// Sends each process its letter, runs `meanwhile`, and returns the letters to this one.
    pub(crate) fn exchange(
        &self,
        letters: &[&[u8]],
        meanwhile: impl FnOnce(),
    ) -> Result<Vec<Vec<u8>>, Error> {
        self.alarm.check()?;
        let mut dataflow = self.dataflow.as_ref().expect("not yet finished").borrow_mut();
        dataflow.post(letters);
        meanwhile();
        dataflow.collect(&self.alarm)
    }

    /// Returns an error that every process is about to meet, once all have. Had one left before,
    /// the others would report only that.
    pub(crate) fn together(&self, error: impl Into<Error>) -> Error {
        let _adds_nothing = self.share(&[]);
        error.into()
    }

    /// Returns an error that only this process has met, after telling the others.
    pub(crate) fn alone(&self, error: impl Into<Error>) -> Error {
        let error = error.into();
        self.abandon(&error);
        error
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        self.abandon(&"it left the cluster");
        if std::thread::panicking() {
            // Timely would pass the panic to its threads, and panic again on joining them.
            std::mem::forget(self.dataflow.take());
        }
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster")
            .field("process", &self.process)
            .field("processes", &self.processes)
            .finish_non_exhaustive()
    }
}
