#![doc = include_str!("../README.md")]

mod columns;
mod detect;
mod format;
pub mod layout;
pub mod lex;
pub mod limits;
mod options;
pub mod plan;
mod table;

pub use columns::Columns;
pub use detect::{
    Sample, SetPlan, VERTICES_DIRECTIVE, is_update_list, plan_binary, plan_document, plan_sets,
    plan_table, plan_text, plan_vertex_list,
};
pub use format::{Delimiter, Format};
pub use options::{Column, Options, Weights};
pub use table::{Cursor, Table, Value, Values};
