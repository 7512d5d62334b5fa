//! The files that describe a cluster: the list of hosts, and the key.

use std::fs::File;
use std::io::{self, Read};
use std::net::{Ipv4Addr, ToSocketAddrs};
use std::path::Path;

use graph_cluster::Key;
use gsketch_planner::Error;

use crate::command::arguments::bad_input;

/// Far more than any list needs, and far less than a graph that was named by mistake.
const MOST_BYTES: u64 = 1 << 20;

pub(super) fn read(path: &Path) -> Result<Vec<String>, Error> {
    let text = File::open(path).and_then(|file| io::read_to_string(file.take(MOST_BYTES)));
    text.map_err(bad_input)
        .and_then(|text| parse(&text))
        .map_err(|stop| stop.in_file(path.display()))
}

/// Reads an address a line, passing over blank lines and `#` comments.
pub(super) fn parse(text: &str) -> Result<Vec<String>, Error> {
    let mut hosts = Vec::new();
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        let entry = line.split('#').next().unwrap_or_default().trim();
        if entry.is_empty() {
            continue;
        }
        let fault = |cause: &str| bad_input(format!("line {number}: \"{entry:.80}\" {cause}"));
        let host = entry
            .parse::<u16>()
            .map_or(entry.to_owned(), |port| format!("{}:{port}", Ipv4Addr::LOCALHOST));
        let port = host
            .rsplit_once(':')
            .filter(|it| !it.0.is_empty())
            .and_then(|it| it.1.parse::<u16>().ok());
        if port.ok_or_else(|| fault("is no HOST:PORT"))? == 0 {
            return Err(fault("needs a port that the others can know"));
        }
        if hosts.contains(&host) {
            return Err(fault("is listed twice"));
        }
        hosts.push(host);
    }
    if hosts.is_empty() { Err(bad_input("lists no hosts")) } else { Ok(hosts) }
}

/// Whether all the addresses that `host` has just now are on this machine's loopback.
pub(super) fn is_loopback(host: &str) -> bool {
    host.to_socket_addrs().is_ok_and(|mut all| all.all(|address| address.ip().is_loopback()))
}

/// The key in the file at `path`. An editor's last line break is no part of it.
pub(super) fn read_key(path: &Path) -> Result<Key, Error> {
    let mut secret = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut secret));
    let key =
        read.map_err(bad_input).and_then(|_| Key::new(secret.trim_ascii_end()).map_err(bad_input));
    key.map_err(|stop| stop.in_file(path.display()))
}
