//! The commands as calls that take the command line's words. Nothing is printed.
//!
//! ```
//! # #![allow(deprecated)]
//! use gsketch::embed::{Call, Source};
//!
//! let pairs = graph_io::Input::from_reader("pairs", &b"1 2\n3 4\n"[..]);
//! let answer = Call::new(["--seed=7"], vec![Source::Input(pairs)]).run("components")?;
//! assert_eq!(answer.reports[0]["components"], 2);
//! assert_eq!(answer.table.unwrap()[0].num_rows(), 4);
//! # Ok::<(), gsketch::embed::Failure>(())
//! ```

mod call;
mod held;

pub use call::{Answer, Call, Control, Failure, Source, options_of};
pub use gsketch_planner::{ErrorKind as Status, Step};
pub use held::{Live, Sketch};
