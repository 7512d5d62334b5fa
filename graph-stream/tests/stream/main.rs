//! The vocabulary, the streams and the generators, through the public API.

mod blocks;
mod cancel;
mod generate;
mod maps;
mod streams;
mod values;
mod vertices;
mod window;
