//! The command line, end to end.

mod cluster;
mod colouring;
#[path = "../common/mod.rs"]
mod common;
mod components;
mod connectivity;
mod counting;
mod covering;
mod cuts;
mod exports;
mod files;
mod labelled_cluster;
mod library;
mod matching;
mod memory;
mod readme;
mod saved;
mod storage;
mod usage;
mod watch;
