//! What the names in a header say about their columns.

use graph_labels::reading::{Message, excerpt};
use graph_labels::{Error, Setting};

use crate::Column;

const SOURCES: &[&str] = &["source", "src", "from", "origin"];
const TARGETS: &[&str] = &["target", "tgt", "dst", "dest", "destination", "to"];

/// Pairs that name the ends of an edge, but that are also likely labels.
const WORD_PAIRS: &[(&str, &str)] = &[
    ("source", "sink"),
    ("start", "end"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("caller", "callee"),
    ("parent", "child"),
    ("head", "tail"),
    ("left", "right"),
    ("subject", "object"),
    ("follower", "followee"),
    ("user", "item"),
    ("row", "col"),
    ("row", "column"),
];

/// Endings that tell two ends apart, as in `node1,node2`.
const ENDINGS: &[(&str, &str)] =
    &[("1", "2"), ("a", "b"), ("0", "1"), ("u", "v"), ("i", "j"), ("x", "y"), ("l", "r")];

/// Stems that make a pair of such names more likely a header than an edge.
const STEMS: &[&str] = &[
    "node",
    "nodeid",
    "vertex",
    "id",
    "name",
    "label",
    "gene",
    "protein",
    "user",
    "userid",
    "person",
    "item",
    "record",
    "entity",
    "author",
    "character",
    "city",
    "word",
    "end",
    "endpoint",
    "col",
    "column",
];

pub(super) const WEIGHTS: &[&str] = &[
    "w",
    "wt",
    "weights",
    "edgeweight",
    "cost",
    "length",
    "distance",
    "dist",
    "count",
    "capacity",
    "strength",
    "value",
];

/// Names that a least weight applies to as well, best first.
const SCORES: &[&str] = &[
    "matchprobability",
    "matchweight",
    "score",
    "similarity",
    "probability",
    "prob",
    "confidence",
    "combinedscore",
    "pihat",
    "rating",
];

/// The stem of a record's id, that of the column within whose values it is unique, and what joins the
/// two: in Splink's predictions and in PLINK's pairs.
const SCOPED_IDS: [(&str, &str, &str); 2] =
    [("uniqueid", "sourcedataset", "-__-"), ("iid", "fid", "_")];

/// What may follow a colon in a name, as in the files of Neptune and Neo4j.
const TYPES: &str = "double float int integer long short byte string bool boolean date datetime";

/// Names of columns that hold no vertices.
const OTHERS: &[&str] = &[
    "",
    "unnamed0",
    "edgeid",
    "index",
    "time",
    "timestamp",
    "ts",
    "date",
    "datetime",
    "year",
    "rating",
    "score",
    "sign",
    "type",
    "op",
    "operation",
    "action",
    "weight",
];

/// Letters and digits in lower case, without a type as in `weight:Double` or a group as in
/// `:START_ID(Person)`.
pub(super) fn simplify(name: &str) -> String {
    let name =
        name.split_once('(').filter(|(start, _)| start.contains(':')).map_or(name, |it| it.0);
    let is_type =
        |(_, end): &(&str, &str)| TYPES.split(' ').any(|known| end.eq_ignore_ascii_case(known));
    let name = name.rsplit_once(':').filter(is_type).map_or(name, |it| it.0);
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// How surely two names are those of the ends of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sureness {
    /// Like `a,b`.
    Possible,
    /// Like `node1,node2` or `start,end`.
    Likely,
    /// Like `source,target`.
    Sure,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    written: Vec<String>,
    simple: Vec<String>,
    pairs: std::cell::OnceCell<Vec<([usize; 2], Sureness)>>,
}

impl Names {
    pub(super) fn new(written: Vec<String>) -> Self {
        Self {
            simple: written.iter().map(|name| simplify(name)).collect(),
            written,
            pairs: Default::default(),
        }
    }

    pub(super) fn written(&self) -> &[String] {
        &self.written
    }

    pub(super) fn simple(&self) -> &[String] {
        &self.simple
    }

    pub(super) fn find(&self, column: &Column) -> Result<usize, Error> {
        let name = match column {
            Column::Number(number) => return Ok(number.saturating_sub(1)),
            Column::Name(name) => name.trim(),
        };
        let exact = self.written.iter().position(|written| written == name);
        let loose = || {
            self.simple.iter().position(|simple| !simple.is_empty() && *simple == simplify(name))
        };
        exact.or_else(loose).ok_or_else(|| {
            Error::options(match self.written.is_empty() {
                true => format!("no header has a column `{name}`; give its number instead"),
                false => format!("there is no column `{name}` among {}", self.list()),
            })
        })
    }

    fn list(&self) -> String {
        let shown = self.written.iter().take(20).map(|name| excerpt(name.as_bytes()));
        shown.collect::<Vec<_>>().join(", ")
    }

    /// The two columns whose names best suggest the ends of an edge.
    pub(super) fn pair(&self) -> Option<([usize; 2], Sureness)> {
        self.pairs().first().copied()
    }

    /// The pairs of names like `record_id_l,record_id_r`.
    pub(super) fn pairs_of_ids(&self) -> impl Iterator<Item = [usize; 2]> {
        self.pairs().iter().map(|&(ends, _)| ends).filter(|ends| self.stem(ends[0]).ends_with("id"))
    }

    /// A name without the letter or digit that tells one end from the other.
    fn stem(&self, column: usize) -> &str {
        let name = self.simple.get(column).map_or("", String::as_str);
        name.strip_suffix(|_| true).unwrap_or(name)
    }

    pub(super) fn is_record_id(&self, ends: [usize; 2]) -> bool {
        SCOPED_IDS.iter().any(|&(id, ..)| ends.iter().all(|&end| self.stem(end) == id))
    }

    /// The columns within whose values the ids of `ends` are unique, and what joins the two.
    pub(super) fn scopes_of(&self, ends: [usize; 2]) -> Option<([usize; 2], &'static str)> {
        SCOPED_IDS.iter().find_map(|&(id, scope, joint)| {
            let scope_of = |end: usize| {
                let stem = self.stem(end);
                let is_id = stem == id || id == "uniqueid" && stem.ends_with("id");
                let wanted =
                    format!("{scope}{}", &self.simple.get(end).filter(|_| is_id)?[stem.len()..]);
                self.simple.iter().position(|name| *name == wanted)
            };
            Some(([scope_of(ends[0])?, scope_of(ends[1])?], joint))
        })
    }

    /// The column of a table of nodes that holds their ids.
    pub(super) fn id_column(&self) -> Option<usize> {
        let is_typed = |name: &String| name.split('(').next().is_some_and(|it| it.ends_with(":ID"));
        let known = ["id", "nodeid", "vertexid", "uniqueid", "vertex", "node", "key", "name"];
        let by_name = |name: &&str| self.simple.iter().position(|simple| simple == name);
        let is_first_id = self.simple.len() > 1 && self.written[0].to_lowercase().ends_with("_id");
        let by_end = || known[..6].iter().find_map(by_name).or(is_first_id.then_some(0));
        self.written
            .iter()
            .position(is_typed)
            .or_else(by_end)
            .or_else(|| known.iter().find_map(by_name))
    }

    /// Every two columns whose names suggest the ends of an edge, best first.
    fn pairs(&self) -> &[([usize; 2], Sureness)] {
        self.pairs.get_or_init(|| self.find_pairs())
    }

    fn find_pairs(&self) -> Vec<([usize; 2], Sureness)> {
        const MOST_COLUMNS: usize = 256;
        let columns = || {
            self.simple.iter().take(MOST_COLUMNS).enumerate().filter(|(_, name)| name.len() < 64)
        };
        let pairs = columns().flat_map(|(first, source)| {
            columns().filter_map(move |(second, target)| {
                let sureness = sureness(source, target)?;
                // `source,target` beats `source_name,target_name`.
                Some((std::cmp::Reverse(sureness), source.len() + target.len(), [first, second]))
            })
        });
        let best_first = std::collections::BTreeSet::from_iter(pairs).into_iter();
        best_first.map(|(sureness, _, ends)| (ends, sureness.0)).collect()
    }

    /// The columns that may hold vertices, apart from those `taken`.
    pub(super) fn candidates(&self, taken: &[usize]) -> Vec<usize> {
        let is_other =
            |name: &str| OTHERS.contains(&name) || (name.len() > 1 && WEIGHTS.contains(&name));
        let mut columns: Vec<usize> = (0..self.simple.len())
            .filter(|column| !taken.contains(column) && !is_other(&self.simple[*column]))
            .collect();
        if columns.len() > 2 {
            columns.retain(|&column| self.simple[column] != "id");
        }
        columns
    }

    /// The columns of the ends, where the caller may have `named` some.
    pub(super) fn ends(
        &self,
        named: [Option<usize>; 2],
        taken: &[usize],
    ) -> Result<[usize; 2], Error> {
        let taken: Vec<usize> = taken.iter().copied().chain(named.into_iter().flatten()).collect();
        let is_free = |ends: &[usize; 2]| {
            ends.iter().all(|end| !taken.contains(end) || named.contains(&Some(*end)))
        };
        let best =
            self.pairs().iter().map(|&(ends, _)| ends).find(is_free).or(self.pair().map(|it| it.0));
        let mut free =
            Vec::from_iter(best.into_iter().flatten().filter(|column| !taken.contains(column)));
        if free.len() < named.iter().filter(|column| column.is_none()).count() {
            free = self.candidates(&taken);
            free.sort_by_key(|&column| {
                !SOURCES.iter().chain(TARGETS).any(|word| self.simple[column].starts_with(word))
            });
        }
        let mut free = free.into_iter();
        match named.map(|column| column.or_else(|| free.next())) {
            [Some(source), Some(target)] => Ok([source, target]),
            _ => {
                let cause =
                    format!("no two of the columns {} look like the ends of an edge", self.list());
                Err(Error::ambiguous(Message::new(cause).or_other_ends("to name them")))
            }
        }
    }

    /// The column whose name says that it holds weights, or the scores that a `least` one is for.
    pub(super) fn weight(
        &self,
        taken: &[usize],
        least: Option<f64>,
    ) -> Result<Option<usize>, Error> {
        let among = |names: &[&str]| -> Vec<usize> {
            let is_weight = |column: &usize| {
                !taken.contains(column) && names.contains(&self.simple[*column].as_str())
            };
            (0..self.simple.len()).filter(is_weight).collect()
        };
        let fits = |name: &&&str| {
            least.is_some_and(|least| (0.0..=1.0).contains(&least) || **name != "matchprobability")
        };
        let mut best_first =
            ["weight"].iter().chain(SCORES.iter().filter(fits)).map(|&name| among(&[name]));
        let plainly = best_first.find(|columns| !columns.is_empty()).unwrap_or_default();
        match (if plainly.is_empty() { among(WEIGHTS) } else { plainly })[..] {
            [] => Ok(None),
            [column] => Ok(Some(column)),
            [first, second, ..] => {
                let either = [first, second].map(|column| &self.written[column]);
                let cause = Message::new(format!(
                    "both `{}` and `{}` could be the weight",
                    either[0], either[1]
                ));
                let message = cause.or_column("for the first", Setting::Weight, first).or_column(
                    "for the second",
                    Setting::Weight,
                    second,
                );
                Err(Error::ambiguous(message))
            }
        }
    }
}

fn sureness(source: &str, target: &str) -> Option<Sureness> {
    // Such as `from_id,to_id` or `idfrom,idto`.
    let alike = |(first, second): (&str, &str)| {
        let same = |left: Option<&str>, right| left.is_some() && left == right;
        same(source.strip_prefix(first), target.strip_prefix(second))
            || same(source.strip_suffix(first), target.strip_suffix(second))
    };
    if SOURCES.iter().any(|first| TARGETS.iter().any(|second| alike((first, second)))) {
        return Some(Sureness::Sure);
    }
    if WORD_PAIRS.iter().copied().any(alike) {
        return Some(Sureness::Likely);
    }
    ENDINGS.iter().find_map(|&(first, second)| {
        let stem =
            source.strip_suffix(first).filter(|&stem| Some(stem) == target.strip_suffix(second))?;
        let is_likely = STEMS.contains(&stem) || (stem.is_empty() && first == "u");
        let is_number = source.bytes().all(|byte| byte.is_ascii_digit());
        (!is_number).then_some(if is_likely { Sureness::Likely } else { Sureness::Possible })
    })
}
