//! The commands as calls within another program, such as the Python package.
//!
//! They take the command line's options and make its choices. Nothing is printed.
//!
//! ```
//! use gsketch::embed::{Call, Source};
//!
//! let pairs = graph_io::Input::from_reader("pairs", &b"1 2\n3 4\n"[..]);
//! let answer = Call::new(["--seed=7"], vec![Source::Input(pairs)]).run("components")?;
//! assert_eq!(answer.reports[0]["components"], 2);
//! assert_eq!(answer.table.unwrap()[0].num_rows(), 4);
//! # Ok::<(), gsketch::embed::Failure>(())
//! ```

mod call;
pub(crate) mod host;
pub(crate) mod ids;
mod live;
mod sketch;

pub use call::{Answer, Call, Control, Failure, Source, options_of};
pub use live::{Live, Step};
pub use sketch::Sketch;

pub use crate::stop::Status;
