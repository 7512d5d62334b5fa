//! Reading and writing, through the public API.

mod doubts;
mod exports;
mod faults;
mod fields;
mod forms;
mod labels;
mod output;
mod passes;
mod round_trip;
mod sets;
mod shapes;
mod support;
mod tables;
