//! Making the connections, within a deadline. Left to itself, timely waits for ever.

use std::collections::VecDeque;
use std::io;
use std::net::{Shutdown, SocketAddr, TcpListener, TcpStream, ToSocketAddrs};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::channel::{Channel, Key};
use crate::Error;

/// Opens a greeting. Its last byte is the version of all that follows.
const MAGIC: [u8; 8] = *b"gsketch\x02";

/// The pause before the first retry, and before the later ones.
const RETRY: [Duration; 2] = [Duration::from_millis(5), Duration::from_millis(250)];

/// How long one address, or one caller, may stay silent.
const ATTEMPT: Duration = Duration::from_secs(5);

/// Beyond so many callers that have not yet greeted, the oldest is dropped.
const MOST_STRANGERS: usize = 128;

/// The two connections to another process.
pub(super) struct Peer {
    pub(super) process: usize,
    pub(super) name: String,
    /// For timely.
    pub(super) data: Channel,
    /// For heartbeats, which must not queue behind data.
    pub(super) pulse: Channel,
}

/// Who is at one end of a connection, and which of a pair's two connections it is.
#[derive(Clone, Copy)]
struct Greeting {
    processes: usize,
    process: usize,
    line: usize,
}

impl Greeting {
    /// Sends this greeting and returns the other end's.
    fn swap(
        self,
        socket: TcpStream,
        key: Option<&Key>,
        wait: Duration,
        calls: bool,
    ) -> io::Result<(Self, Channel)> {
        socket.set_nonblocking(false)?;
        socket.set_nodelay(true)?;
        socket.set_read_timeout(Some(wait))?;
        let channel = Channel::open(socket, key, &MAGIC, calls)?;
        let fields = [self.processes, self.process, self.line].map(|n| (n as u64).to_le_bytes());
        channel.send(&[&MAGIC, fields.as_flattened()].concat())?;
        let mut heard = Vec::new();
        // A caller adds a last byte, so that an attempt which it has given up does not count.
        let length = 32 + usize::from(!calls);
        while let Some(missing @ 1..) = length.checked_sub(heard.len()) {
            channel.receive(&mut heard, missing)?;
        }
        let words = heard.as_chunks::<8>().0;
        if words[0] != MAGIC {
            return Err(io::Error::other("something else is listening there"));
        }
        if calls {
            channel.send(&[0])?;
        }
        channel.socket.set_read_timeout(None)?;
        let [processes, process, line] = [1, 2, 3].map(|at| u64::from_le_bytes(words[at]) as usize);
        Ok((Self { processes, process, line }, channel))
    }
}

pub(super) struct Meeting<'a> {
    pub(super) hosts: &'a [String],
    pub(super) process: usize,
    pub(super) key: Option<&'a Key>,
    pub(super) timeout: Duration,
    pub(super) start: Instant,
}

impl Meeting<'_> {
    /// Calls every earlier process and answers every later one. The peers come in order.
    pub(super) fn hold(&self, listener: &TcpListener) -> Result<Vec<Peer>, Error> {
        listener.set_nonblocking(true)?;
        let mut lines: Vec<[Option<Channel>; 2]> =
            self.hosts.iter().map(|_| [None, None]).collect();
        let (is_over, (greeted, callers)) = (AtomicBool::new(false), mpsc::channel());
        thread::scope(|scope| {
            scope.spawn(|| self.receive_callers(listener, &greeted, &is_over));
            let called =
                lines.iter_mut().enumerate().take(self.process).try_for_each(|(earlier, pair)| {
                    *pair = [Some(self.call(earlier, 0)?), Some(self.call(earlier, 1)?)];
                    Ok(())
                });
            let met = called.and_then(|()| self.answer(&callers, &mut lines));
            is_over.store(true, Ordering::Relaxed);
            met
        })?;
        let peer = |(process, [data, pulse]): (usize, [Option<Channel>; 2])| {
            Some(Peer { process, name: self.name(process), data: data?, pulse: pulse? })
        };
        Ok(lines.into_iter().enumerate().filter_map(peer).collect())
    }

    fn call(&self, other: usize, line: usize) -> Result<Channel, Error> {
        let (mut fault, mut pause) = (String::new(), RETRY[0]);
        while self.time_left().is_some() {
            // A name may come to exist, or move, while its machine starts.
            let addresses =
                self.hosts[other].to_socket_addrs().map_err(|error| fault = format!(": {error}"));
            for (address, left) in
                addresses.into_iter().flatten().map_while(|it| Some((it, self.time_left()?)))
            {
                match self.call_at(address, line, left.min(ATTEMPT)) {
                    Ok((theirs, channel)) => {
                        return self.check(theirs, theirs.process == other).map(|()| channel);
                    }
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => fault.clear(),
                    Err(error) => fault = format!(": {error}"),
                }
            }
            thread::sleep(pause);
            pause = RETRY[1].min(2 * pause);
        }
        Err(self.missing(other, &fault))
    }

    fn call_at(
        &self,
        address: SocketAddr,
        line: usize,
        wait: Duration,
    ) -> io::Result<(Greeting, Channel)> {
        let socket = TcpStream::connect_timeout(&address, wait)?;
        // A call to a free local port can be given that very port, and answer itself.
        if socket.local_addr()? == socket.peer_addr()? {
            return Err(io::ErrorKind::ConnectionRefused.into());
        }
        self.greeting(line).swap(socket, self.key, wait, true)
    }

    /// Greets each caller on a thread of its own, so that none holds up another. Whatever does not
    /// greet is not one of us, and is dropped.
    fn receive_callers(
        &self,
        listener: &TcpListener,
        greeted: &Sender<(Greeting, Channel)>,
        is_over: &AtomicBool,
    ) {
        let mut strangers = VecDeque::<(JoinHandle<()>, TcpStream)>::new();
        while !is_over.load(Ordering::Relaxed) {
            let Ok((socket, _)) = listener.accept() else {
                strangers.retain(|(greeting, _)| !greeting.is_finished());
                thread::sleep(RETRY[0]);
                continue;
            };
            strangers.retain(|(greeting, _)| !greeting.is_finished());
            if strangers.len() == MOST_STRANGERS {
                strangers.pop_front().inspect(|(_, oldest)| _ = oldest.shutdown(Shutdown::Both));
            }
            let (Ok(kept), ours, key, greeted) =
                (socket.try_clone(), self.greeting(0), self.key.cloned(), greeted.clone())
            else {
                continue;
            };
            let greet = move || {
                _ = ours
                    .swap(socket, key.as_ref(), 4 * ATTEMPT, false)
                    .map(|it| _ = greeted.send(it))
            };
            strangers.extend(thread::Builder::new().spawn(greet).map(|greeting| (greeting, kept)));
        }
    }

    fn answer(
        &self,
        callers: &Receiver<(Greeting, Channel)>,
        lines: &mut [[Option<Channel>; 2]],
    ) -> Result<(), Error> {
        let later = self.process + 1..self.hosts.len();
        while let Some(awaited) = later.clone().find(|&at| lines[at].iter().any(Option::is_none)) {
            let caller = callers.recv_timeout(self.time_left().unwrap_or_default());
            let (theirs, channel) = caller.map_err(|_| self.missing(awaited, ""))?;
            let expected = later.contains(&theirs.process)
                && matches!(lines[theirs.process].get(theirs.line), Some(None));
            self.check(theirs, expected)?;
            lines[theirs.process][theirs.line] = Some(channel);
        }
        Ok(())
    }

    fn check(&self, theirs: Greeting, expected: bool) -> Result<(), Error> {
        if theirs.processes != self.hosts.len() {
            return Err(Error::Disagreement {
                setting: "the number of processes".to_owned(),
                process: theirs.process,
                ours: self.hosts.len().to_string(),
                theirs: theirs.processes.to_string(),
            });
        }
        if !expected {
            return Err(Error::Peer(format!(
                "process {} turned up out of place; each process needs the same list of hosts and \
                 a number of its own",
                theirs.process
            )));
        }
        Ok(())
    }

    fn greeting(&self, line: usize) -> Greeting {
        Greeting { processes: self.hosts.len(), process: self.process, line }
    }

    fn time_left(&self) -> Option<Duration> {
        self.timeout.checked_sub(self.start.elapsed()).filter(|left| !left.is_zero())
    }

    fn name(&self, process: usize) -> String {
        format!("process {process} ({})", self.hosts[process])
    }

    fn missing(&self, other: usize, fault: &str) -> Error {
        Error::Peer(format!("{} did not join within {:?}{fault}", self.name(other), self.timeout))
    }
}
