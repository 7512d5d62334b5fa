//! The options that start or join a cluster, and this process's membership of one.

mod hosts;
mod local;

use std::cell::Cell;
use std::io::{self, Write};
use std::net::{TcpListener, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use clap::{ArgGroup, Args, value_parser};
use graph_cluster::{Alarm, Cluster};
use gsketch_planner::front::{Member, Value};
use gsketch_planner::{Error, ErrorKind, Graph, Request, Summary};

use self::local::Children;
pub(crate) use self::local::Invocation;
use super::arguments::{bad_input, usage};
use super::terminal::{InFlags, exit_status, warn};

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
    split_output: bool,

    /// Each process has files of its own [default: all have the same, and read a share each]
    #[arg(long, requires = "hosts", conflicts_with = "processes")]
    own_files: bool,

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
    fn is_child(&self) -> bool {
        self.local_process.is_some()
    }

    fn process(&self) -> usize {
        self.process.or(self.local_process).unwrap_or(0)
    }

    /// Solves `request` with the other processes. One that `--processes` started has no summary to give.
    pub(crate) fn solve(
        &self,
        mut request: Request,
        (files, output): (&[&PathBuf], Option<&PathBuf>),
        invocation: &Invocation,
    ) -> Result<Option<Summary>, Error> {
        if !request.suits_cluster() {
            return Err(usage("a cluster cannot be used with --every, --window or --insert-only"));
        }
        if !self.own_files {
            refuse_pipes(files)?;
        }
        match output {
            Some(path) if self.split_output => {
                request
                    .settings_mut()
                    .assign("output", &Value::Path(numbered(path, self.process())?))?;
            }
            _ if self.is_child() => request.settings_mut().forget_output(),
            _ => {}
        }
        // Joining comes first, so that the others hear of a file that cannot be opened.
        let mut children = Children::default();
        let cluster = self.join(&mut children, invocation)?;
        let watchdog = Cell::new(Some(exit_on(cluster.alarm())));
        let leave = |reason: &str| {
            watchdog.take();
            cluster.abandon(&reason);
        };
        let member = Member::new(&cluster, &leave).own_files(self.own_files);
        let member = member.split_output(self.split_output).silent(self.is_child());
        let solved = request.solve_together(Graph::files(files), &member);
        let summary = solved.inspect_err(|error| leave(&error.worded(&InFlags)))?;
        cluster.finish()?;
        Ok((!self.is_child()).then_some(summary))
    }

    fn join(&self, children: &mut Children, invocation: &Invocation) -> Result<Cluster, Error> {
        let process = self.process();
        let timeout = Duration::from_secs(self.peer_timeout.into());
        let (listener, hosts, key) = match (&self.hosts, self.processes) {
            (Some(path), _) => {
                let hosts = hosts::read(path)?;
                let own = hosts.get(process).ok_or_else(|| {
                    let (path, last) = (path.display(), hosts.len() - 1);
                    usage(format!("--process is {process}, but {path} lists 0 to {last}"))
                })?;
                let refused = |error| bad_input(format!("cannot listen on {own}: {error}"));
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
            (None, processes) => children.start(processes.map_or(1, usize::from), invocation)?,
        };
        Ok(Cluster::join_with(listener, &hosts, process, timeout, key.as_ref())?)
    }
}

/// Nothing can show that two pipes hold the same stream.
fn refuse_pipes(files: &[&PathBuf]) -> Result<(), Error> {
    let is_pipe = |path: &&&PathBuf| {
        **path == Path::new("-") || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
    };
    files.iter().find(is_pipe).map_or(Ok(()), |pipe| {
        let cause = "processes cannot share a pipe; give each its own with --hosts and --own-files";
        Err(usage(cause).in_file(pipe.display()))
    })
}

/// `path` with a process's number before its extensions.
fn numbered(path: &Path, process: usize) -> Result<PathBuf, Error> {
    let stem = path.file_prefix().filter(|_| path != Path::new("-"));
    let stem =
        stem.ok_or_else(|| usage("--split-output needs -o to name a file"))?.to_string_lossy();
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok(path.with_file_name(format!("{stem}-{process}{}", &name[stem.len()..])))
}

/// Listens at `own`, whose name may take until `timeout` to exist.
fn listen(own: &str, timeout: Duration) -> io::Result<TcpListener> {
    let start = Instant::now();
    while own.to_socket_addrs().is_err() && start.elapsed() < timeout {
        std::thread::sleep(Duration::from_millis(250));
    }
    TcpListener::bind(own)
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
            std::process::exit(exit_status(ErrorKind::BadInput).into());
        }
    });
    watchdog
}
