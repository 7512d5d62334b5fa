//! From bytes to lines, fields, numbers and labels, for detection and for parsers alike.

pub mod binary;
pub mod field;
pub mod fields;
pub mod frame;
pub mod json;
pub mod lines;
pub mod numbers;
pub mod ops;
pub mod spelling;
pub mod text;
