//! The options that start or join a cluster, and this process's membership of one.

mod hosts;
mod local;

use std::cell::Cell;
use std::fmt::Display;
use std::io::{self, Write};
use std::net::{TcpListener, ToSocketAddrs};
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use clap::{ArgGroup, Args, value_parser};
use graph_cluster::{Alarm, Cluster, Error, Key};
use local::Children;

use crate::report::warn;
use crate::stop::{Outcome, Status, Stop};

/// How long the main thread has to report a lost process itself, and to tidy up.
const GRACE: Duration = Duration::from_secs(2);

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Cluster")]
#[command(group(ArgGroup::new("cluster").args(["processes", "hosts"]).conflicts_with("save_sketch")))]
pub(crate) struct ClusterOptions {
    /// Spread the work over N processes on this machine, on free loopback ports and with a key of their own
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=Cluster::MOST_PROCESSES as i64))]
    processes: Option<u16>,

    /// Join the processes listed here, one HOST:PORT a line; a lone PORT is on loopback
    #[arg(long, value_name = "FILE", requires = "process")]
    hosts: Option<PathBuf>,

    /// This process's place in the list of hosts, from 0
    #[arg(long, value_name = "I", requires = "hosts", conflicts_with = "processes")]
    process: Option<usize>,

    /// Close the links with this secret, of 16 random bytes or more, which every process needs
    #[arg(long, value_name = "FILE", requires = "hosts", conflicts_with = "processes")]
    key_file: Option<PathBuf>,

    /// Each process writes its own rows, to the name of -o with its number: out.csv becomes out-3.csv
    #[arg(long, requires = "cluster", requires = "output")]
    pub(crate) split_output: bool,

    /// Each process has files of its own [default: all have the same, and read a share each]
    #[arg(long, requires = "hosts", conflicts_with = "processes")]
    pub(crate) own_files: bool,

    /// Give up on a process that is missing or silent for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 60, requires = "cluster", value_parser = value_parser!(u32).range(1..))]
    peer_timeout: u32,

    /// Marks a process that `--processes` has started
    #[arg(long, hide = true, requires = "processes")]
    local_process: Option<usize>,
}

impl ClusterOptions {
    pub(crate) fn is_wanted(&self) -> bool {
        self.processes.is_some() || self.hosts.is_some()
    }

    /// Whether another process on this machine gives the answer.
    pub(crate) fn is_child(&self) -> bool {
        self.local_process.is_some()
    }

    pub(crate) fn process(&self) -> usize {
        self.process.or(self.local_process).unwrap_or(0)
    }

    pub(crate) fn join(&self) -> Outcome<Member> {
        let (mut children, process) = (Children::default(), self.process());
        let timeout = Duration::from_secs(self.peer_timeout.into());
        let (listener, hosts, key) = match (&self.hosts, self.processes) {
            (Some(path), _) => {
                let hosts = hosts::read(path)?;
                let own = hosts.get(process).ok_or_else(|| {
                    let (path, last) = (path.display(), hosts.len() - 1);
                    Stop::usage(format!("--process is {process}, but {path} lists 0 to {last}"))
                })?;
                let refused = |error| Stop::input(format!("cannot listen on {own}: {error}"));
                let key = self.key_file.as_deref().map(hosts::read_key).transpose()?;
                if let Some(host) =
                    hosts.iter().find(|host| key.is_none() && !hosts::is_loopback(host))
                {
                    warn(format!(
                        "{host} is not on loopback, and whoever reaches a port can read the graph and change the answer; to close the links, pass --key-file"
                    ));
                }
                (listen(own, timeout).map_err(refused)?, hosts, key)
            }
            (None, _) if self.is_child() => local::report_to_parent()?,
            (None, processes) => children.start(processes.map_or(1, usize::from))?,
        };
        let cluster = Cluster::join_with(listener, &hosts, process, timeout, key.as_ref())?;
        let watchdog = Cell::new(Some(exit_on(cluster.alarm())));
        Ok(Member { cluster, watchdog, children })
    }
}

/// This process's listener, all hosts, and their key.
type Place = (TcpListener, Vec<String>, Option<Key>);

/// Listens at `own`, whose name may take until `timeout` to exist.
fn listen(own: &str, timeout: Duration) -> io::Result<TcpListener> {
    let start = Instant::now();
    while own.to_socket_addrs().is_err() && start.elapsed() < timeout {
        std::thread::sleep(Duration::from_millis(250));
    }
    TcpListener::bind(own)
}

/// This process in a cluster.
pub(crate) struct Member {
    pub(crate) cluster: Cluster,
    watchdog: Cell<Option<Sender<()>>>,
    children: Children,
}

impl Member {
    /// Leaves early, and tells the others why.
    pub(crate) fn leave(&self, reason: &dyn Display) {
        self.watchdog.take();
        self.cluster.abandon(reason);
    }

    pub(crate) fn finish(self) -> Outcome {
        let finished = self.cluster.finish();
        drop(self.children);
        Ok(finished?)
    }
}

/// Ends the process after the loss of another, even while the main thread waits on a pipe or
/// works. Dropping the result calls that off.
fn exit_on(alarm: Alarm) -> Sender<()> {
    let (watchdog, called_off) = mpsc::channel();
    std::thread::spawn(move || {
        if let Err(error) = alarm.wait()
            && called_off.recv_timeout(GRACE) == Err(RecvTimeoutError::Timeout)
        {
            let _ = writeln!(io::stderr(), "error: {}", graph_io::terminal_safe(error.to_string()));
            std::process::exit(Status::BadInput.code().into());
        }
    });
    watchdog
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match error {
            Error::Sketch(error) => error.into(),
            other => Self::input(other),
        }
    }
}
