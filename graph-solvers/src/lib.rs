#![doc = include_str!("../README.md")]

mod bytes;
pub mod colouring;
pub mod connectivity;
pub mod counting;
pub mod covering;
pub mod cuts;
mod lists;
pub mod matching;
