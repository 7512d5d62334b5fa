//! A cluster on one machine. Process 0 starts the others with its own arguments.
//!
//! Each child takes a free port and prints its address, and then reads a fresh key and the list of all. No port is
//! let go of in between, so nothing else can take one.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::process::{Child, Command, Stdio};

use graph_cluster::Key;
use gsketch_planner::Error;

use super::hosts;
use crate::command::arguments::bad_input;

const SECRET_BYTES: usize = 32;

/// This process's listener, all hosts, and their key.
pub(super) type Place = (TcpListener, Vec<String>, Option<Key>);

/// The words that start this program again, and the arguments that it has.
pub(crate) struct Invocation {
    pub(crate) launcher: Vec<OsString>,
    pub(crate) arguments: Vec<OsString>,
}

/// The processes that this one started, which end when this is dropped.
#[derive(Default)]
pub(super) struct Children(Vec<Child>);

impl Children {
    /// Starts all but the first of `processes`. Returns the first's place.
    pub(super) fn start(
        &mut self,
        processes: usize,
        invocation: &Invocation,
    ) -> Result<Place, Error> {
        let mut secret = [0; SECRET_BYTES];
        getrandom::fill(&mut secret)
            .map_err(|error| bad_input(format!("cannot make a key: {error}")))?;
        let started = listen().and_then(|listener| {
            let list = self.introduce(listener.local_addr()?, processes, &secret, invocation)?;
            Ok((listener, list))
        });
        let failed = |error| bad_input(format!("cannot start the other processes: {error}"));
        let (listener, list) = started.map_err(failed)?;
        Ok((listener, hosts::parse(&list)?, Some(Key::new(&secret)?)))
    }

    fn introduce(
        &mut self,
        own: SocketAddr,
        processes: usize,
        secret: &[u8],
        Invocation { launcher, arguments }: &Invocation,
    ) -> io::Result<String> {
        let (program, launcher) = launcher.split_first().ok_or(io::ErrorKind::NotFound)?;
        for process in 1..processes {
            let (mut command, mut arguments) = (Command::new(program), arguments.iter());
            command
                .args(launcher)
                .args(arguments.next())
                .arg(format!("--local-process={process}"))
                .args(arguments);
            // A child's errors and warnings reach process 0 over the cluster's links.
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
            self.0.push(command.spawn()?);
        }
        let mut list = format!("{own}\n");
        for output in self.0.iter_mut().filter_map(|child| child.stdout.take()) {
            if BufReader::new(output).read_line(&mut list)? == 0 {
                return Err(io::Error::other("one ended before it had a port"));
            }
        }
        for mut input in self.0.iter_mut().filter_map(|child| child.stdin.take()) {
            input.write_all(&[secret, list.as_bytes()].concat())?;
        }
        Ok(list)
    }
}

impl Drop for Children {
    fn drop(&mut self) {
        for child in &mut self.0 {
            // They have nothing left to write, and a frozen one would never end by itself.
            let _ended_already = child.kill().and_then(|()| child.wait());
        }
    }
}

/// A child's side of [`Children::start`].
pub(super) fn report_to_parent() -> Result<Place, Error> {
    let listener = listen()?;
    writeln!(io::stdout(), "{}", listener.local_addr()?)?;
    let mut secret = [0; SECRET_BYTES];
    io::stdin().read_exact(&mut secret)?;
    Ok((listener, hosts::parse(&io::read_to_string(io::stdin())?)?, Some(Key::new(&secret)?)))
}

fn listen() -> io::Result<TcpListener> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, 0))
}
