//! The names of file formats and of delimiters.

use std::fmt;
use std::str::FromStr;

use graph_labels::Error;

/// A way of writing down a graph or a stream of updates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// An edge a row: SNAP, CSV, TSV and their kin.
    EdgeList,
    /// An edge list with a column that says whether to insert or delete.
    UpdateList,
    /// A JSON object a line, with the keys of a header row.
    JsonLines,
    /// `# n m`, then `1 u v` to insert and `0 u v` to delete.
    Seq,
    /// The KONECT collection's `out.*` files.
    Konect,
    /// Matrix Market, in coordinate or array form.
    MatrixMarket,
    /// `p edge n m` or `p sp n m`, then `e u v` or `a u v w`.
    Dimacs,
    /// `p tw n m`, then `u v`.
    Pace,
    /// `n m`, then a line of neighbours for each vertex.
    Metis,
    /// `n m`, then `0 u v` to insert and `1 u v` to delete.
    GraphZeppelinText,
    /// GraphZeppelin's binary stream of nine-byte updates.
    Binary,
    /// An edge list or an update list, with commas or else another mark between its fields.
    Csv,
    /// The same, with tabs.
    Tsv,
    /// A vertex and then its neighbours, a line each.
    AdjacencyList,
    /// A row of numbers for each vertex, perhaps with labels. A zero is no edge.
    AdjacencyMatrix,
    /// The first ends of all edges in one row, and the second ends in another.
    TwoRows,
    /// One list of edges, each in brackets.
    JsonArray,
    /// Cytoscape's simple interactions: a vertex, a kind of edge, and its neighbours.
    Sif,
    /// GraphML.
    GraphMl,
    /// The Graph Modelling Language.
    Gml,
    /// Pajek's `.net`.
    Pajek,
    /// Parquet, which is read as a [`Table`](crate::Table).
    Parquet,
    /// Arrow's IPC file or stream, likewise.
    Arrow,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] = &[
        Self::EdgeList,
        Self::UpdateList,
        Self::JsonLines,
        Self::Seq,
        Self::Konect,
        Self::MatrixMarket,
        Self::Dimacs,
        Self::Pace,
        Self::Metis,
        Self::GraphZeppelinText,
        Self::Binary,
        Self::Csv,
        Self::Tsv,
        Self::AdjacencyList,
        Self::AdjacencyMatrix,
        Self::TwoRows,
        Self::JsonArray,
        Self::Sif,
        Self::GraphMl,
        Self::Gml,
        Self::Pajek,
        Self::Parquet,
        Self::Arrow,
    ];

    /// The name that [`FromStr`] takes and [`Display`](fmt::Display) gives.
    pub const fn name(self) -> &'static str {
        match self {
            Self::EdgeList => "edge-list",
            Self::UpdateList => "update-list",
            Self::JsonLines => "jsonl",
            Self::Seq => "seq",
            Self::Konect => "konect",
            Self::MatrixMarket => "matrix-market",
            Self::Dimacs => "dimacs",
            Self::Pace => "pace",
            Self::Metis => "metis",
            Self::GraphZeppelinText => "graphzeppelin-text",
            Self::Binary => "binary",
            Self::Csv => "csv",
            Self::Tsv => "tsv",
            Self::AdjacencyList => "adjacency-list",
            Self::AdjacencyMatrix => "adjacency-matrix",
            Self::TwoRows => "two-rows",
            Self::JsonArray => "json-array",
            Self::Sif => "sif",
            Self::GraphMl => "graphml",
            Self::Gml => "gml",
            Self::Pajek => "pajek",
            Self::Parquet => "parquet",
            Self::Arrow => "arrow",
        }
    }

    /// Whether it says only what the rows mean, and so fits any table.
    pub fn is_table(self) -> bool {
        matches!(self, Self::EdgeList | Self::UpdateList)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let lower = name.to_ascii_lowercase();
        let alias = match lower.as_str() {
            "edges" | "edgelist" | "snap" => Some(Self::EdgeList),
            "updates" => Some(Self::UpdateList),
            "adjlist" => Some(Self::AdjacencyList),
            "ndjson" => Some(Self::JsonLines),
            "feather" | "ipc" => Some(Self::Arrow),
            "mtx" => Some(Self::MatrixMarket),
            "bin" | "graphzeppelin" => Some(Self::Binary),
            _ => None,
        };
        alias.or(Self::ALL.iter().copied().find(|format| format.name() == lower)).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
            Error::options(format!("`{name}` is not one of the formats {}", names.join(", ")))
        })
    }
}

/// What separates the fields of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// Any run of spaces and tabs.
    Whitespace,
    /// One ASCII character. Spaces around a field are dropped.
    Byte(u8),
}

impl FromStr for Delimiter {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.as_bytes() {
            b" " | b"space" | b"whitespace" => Ok(Self::Whitespace),
            b"\t" | b"\\t" | b"tab" => Ok(Self::Byte(b'\t')),
            b"comma" => Ok(Self::Byte(b',')),
            b"semicolon" => Ok(Self::Byte(b';')),
            b"pipe" => Ok(Self::Byte(b'|')),
            &[byte] if !byte.is_ascii_alphanumeric() && !b"\"\r\n".contains(&byte) => {
                Ok(Self::Byte(byte))
            }
            _ => Err(Error::options("a delimiter is `space`, `tab` or one punctuation mark")),
        }
    }
}

impl fmt::Display for Delimiter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Whitespace => f.write_str("space"),
            Self::Byte(b'\t') => f.write_str("tab"),
            Self::Byte(b',') => f.write_str("comma"),
            Self::Byte(b';') => f.write_str("semicolon"),
            Self::Byte(b'|') => f.write_str("pipe"),
            Self::Byte(byte) => write!(f, "{}", byte.escape_ascii()),
        }
    }
}
