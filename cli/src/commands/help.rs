//! Leaving out of each command's help the shared options that do nothing for it. They stay accepted.

use clap::Command;

const SETS: &str = "hitting-set set-cover max-coverage";

enum Shown {
    Only(&'static str),
    Except(&'static str),
}

use Shown::{Except, Only};

/// Options, by the names of their fields, with the commands that list them.
const RULES: &[(&str, Shown)] = &[
    ("format source target weight min_weight op op_words decimal_mark two_sided", Except(SETS)),
    ("unweighted", Only("sparsify min-cut convert")),
    ("multigraph", Only("edge-connectivity bridges sparsify min-cut weak-edges max-cut degrees")),
    (
        "paper_constants",
        Only(
            "vertex-connectivity sparsify min-cut matching matching-size colour correlation-clustering \
             densest max-coverage vertex-cover",
        ),
    ),
    (
        "p",
        Only(
            "components forest mst sparsify matching vertex-cover independent-set correlation-clustering",
        ),
    ),
    (
        "kernel",
        Only("components forest bipartite edge-connectivity bridges vertex-connectivity mst"),
    ),
    (
        "checkpoint checkpoint_every",
        Except("spanner independent-set correlation-clustering hitting-set set-cover max-coverage"),
    ),
    ("sketch_only failure_probability", Except("spanner set-cover max-coverage")),
    ("seed", Except("spanner set-cover")),
    ("op op_words", Except("spanner")),
];

/// `sketch` takes the options of whichever command it sketches for, and the others have only their own.
const UNTOUCHED: &str = "sketch merge info plan generate completions man";

pub(super) fn fit(command: Command) -> Command {
    let name = command.get_name().to_owned();
    let has = |list: &str, word: &str| list.split_whitespace().any(|listed| listed == word);
    let is_hidden = |option: &str| {
        RULES.iter().any(|(options, shown)| {
            has(options, option)
                && match *shown {
                    Only(commands) => !has(commands, &name),
                    Except(commands) => has(commands, &name),
                }
        })
    };
    let hide = |arg: clap::Arg| if is_hidden(arg.get_id().as_str()) { arg.hide(true) } else { arg };
    if has(UNTOUCHED, &name) { command } else { command.mut_args(hide) }
}
