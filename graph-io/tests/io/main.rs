//! Reading and writing, through the public API.

mod doubts;
mod faults;
mod forms;
mod labels;
mod output;
mod passes;
mod round_trip;
mod sets;
mod support;
mod tables;
