//! Noticing that another process has died, frozen or failed.
//!
//! A thread sends each peer a zero byte per beat, however busy the process is. Any other bytes are
//! last words: why the sender is about to hang up. Passing them on makes every process name the
//! first cause and not its neighbour.

use std::io;
use std::net::Shutdown;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::Duration;

use super::channel::Channel;
use super::link::Wire;
use crate::Error;

const BEAT: Duration = Duration::from_millis(100);

/// Beats for which last words may trail the end of the data.
const PATIENCE: u32 = 10;

const MOST_LAST_WORDS: usize = 2000;

/// Tells another thread when a [`Cluster`](super::Cluster) has lost a process.
///
/// The cluster's own calls return the same error, but a process that is busy, or blocked on its
/// input, is not making one.
#[derive(Clone, Debug, Default)]
pub struct Alarm(Arc<OnceLock<Option<String>>>);

impl Alarm {
    /// Blocks until this process's part in the cluster is over.
    ///
    /// # Errors
    /// [`Error::Peer`] when another process is the reason.
    pub fn wait(&self) -> Result<(), Error> {
        self.0.wait().clone().map_or(Ok(()), |cause| Err(Error::Peer(cause)))
    }

    /// Fails once the cluster is of no more use.
    pub(super) fn check(&self) -> Result<(), Error> {
        let Some(cause) = self.0.get() else { return Ok(()) };
        Err(Error::Peer(cause.as_deref().unwrap_or("this process has left the cluster").to_owned()))
    }

    /// From now on, whatever happens to the others is no failure.
    pub(super) fn disarm(&self) {
        self.0.get_or_init(|| None);
    }
}

/// Another process, as the watch sees it.
pub(super) struct Watched {
    name: String,
    pulse: Channel,
    wire: Arc<Wire>,
    last_words: Vec<u8>,
    /// Counted in beats and not by the clock, so that being suspended is no reason to blame others.
    silent_beats: u32,
    broken_beats: u32,
}

impl Watched {
    pub(super) fn new(name: String, pulse: Channel, wire: Arc<Wire>) -> io::Result<Self> {
        pulse.socket.set_nonblocking(true)?;
        Ok(Self { name, pulse, wire, last_words: Vec::new(), silent_beats: 0, broken_beats: 0 })
    }

    /// Trades one beat, and says what is wrong with the peer, if anything.
    fn fault(&mut self, timeout: Duration) -> Option<String> {
        let _shows_on_reading = self.pulse.send(&[0]);
        let mut heard = Vec::new();
        let stopped = (0..1024).find_map(|_| self.pulse.receive(&mut heard, 1024).err());
        let open = stopped.is_none_or(|error| error.kind() == io::ErrorKind::WouldBlock);
        self.silent_beats = if heard.is_empty() { self.silent_beats + 1 } else { 0 };
        self.broken_beats += u32::from(self.wire.is_broken());
        self.last_words.extend(heard.iter().filter(|&&byte| byte != 0));
        self.last_words.truncate(MOST_LAST_WORDS);
        if !open && !self.last_words.is_empty() {
            Some(String::from_utf8_lossy(&self.last_words).into_owned())
        } else if !open || self.broken_beats > PATIENCE {
            Some(format!("lost the connection to {}", self.name))
        } else {
            let silent = BEAT * self.silent_beats > timeout.max(2 * BEAT);
            silent.then(|| format!("{} has not responded for {timeout:?}", self.name))
        }
    }

    fn hang_up(&mut self, last_words: &str) {
        let _gone_already = self.pulse.send(last_words.as_bytes());
        let _gone_already = self.pulse.socket.shutdown(Shutdown::Both);
        self.wire.cut();
    }
}

/// The thread that watches the other processes. When it ends it cuts every link, so nothing is
/// left waiting on one.
pub(super) struct Watch {
    last_words: Sender<String>,
    thread: Option<JoinHandle<()>>,
}

impl Watch {
    pub(super) fn start(
        mut peers: Vec<Watched>,
        timeout: Duration,
        alarm: Alarm,
    ) -> io::Result<Self> {
        let (last_words, leaving) = mpsc::channel();
        let watch = move || {
            let cause = loop {
                if let Some(fault) = peers.iter_mut().find_map(|peer| peer.fault(timeout)) {
                    alarm.0.get_or_init(|| Some(fault.clone()));
                    break fault;
                }
                match leaving.recv_timeout(BEAT) {
                    Err(RecvTimeoutError::Timeout) => {}
                    words => break words.unwrap_or_default(),
                }
            };
            peers.iter_mut().for_each(|peer| peer.hang_up(&cause));
        };
        let thread = std::thread::Builder::new().name("cluster watch".to_owned()).spawn(watch)?;
        Ok(Self { last_words, thread: Some(thread) })
    }

    /// Tells the others why this process is leaving, unless it has left already.
    pub(super) fn stop(&mut self, last_words: String) {
        let _ended_already = self.last_words.send(last_words);
        drop(self.thread.take().map(JoinHandle::join));
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.stop(String::new());
    }
}
