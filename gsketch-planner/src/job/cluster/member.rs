//! One process's place in a cluster, and what the cluster is to find.

use graph_cluster::Cluster;

/// This process, as one of a cluster that has joined.
pub struct Member<'a> {
    pub(super) cluster: &'a Cluster,
    pub(super) leave: &'a dyn Fn(&str),
    pub(super) own_files: bool,
    pub(super) splits_output: bool,
    pub(super) is_silent: bool,
}

impl<'a> Member<'a> {
    /// A process that reads a share of the same files as the others. It calls `leave` with the
    /// reason if it needs them no more, before it has worded its error.
    pub fn new(cluster: &'a Cluster, leave: &'a dyn Fn(&str)) -> Self {
        Self { cluster, leave, own_files: false, splits_output: false, is_silent: false }
    }

    /// Says whether each process has files of its own.
    #[must_use]
    pub fn own_files(self, own_files: bool) -> Self {
        Self { own_files, ..self }
    }

    /// Says whether each process writes only its own rows.
    #[must_use]
    pub fn split_output(self, splits_output: bool) -> Self {
        Self { splits_output, ..self }
    }

    /// Says whether nobody reads its errors, so that it need not look for their lines.
    #[must_use]
    pub fn silent(self, is_silent: bool) -> Self {
        Self { is_silent, ..self }
    }
}

/// What is asked of a cluster.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub(crate) wants_forest: bool,
    pub(crate) wants_sizes: bool,
    pub(crate) wants_sketch: bool,
    pub(crate) columns: Option<usize>,
}
