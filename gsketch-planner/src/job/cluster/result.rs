//! What a cluster found, in the input's labels.

use graph_cluster::{Census, Cluster, ClusterComponents, Readers};
use graph_io::{Cell, GraphReader, Labels, Name};
use graph_stream::Edge;

use super::member::{Goal, Member};
use crate::error::{Error, Result};
use crate::files::sink::{check_unnamed, side_cells};
use crate::job::Job;
use crate::source::labelled::Labelled;

impl Job<'_, GraphReader> {
    /// The error for an edge with a negative count, whose `ends` are two names.
    pub(super) fn blame_together(&mut self, member: &Member<'_>, mut ends: &[u8]) -> Result<Error> {
        // Once all have the error any may leave, even before this call has returned here.
        let _adds_nothing = member.cluster.share(&[]);
        (member.leave)("an edge is deleted more often than it is inserted");
        let mut labels = self.source.renew_labels();
        let mut end = || labels.insert_name(Name::read(&mut ends).unwrap_or(0.into()));
        let edge = Edge::new(end()?, end()?);
        self.look_at_whole(member.own_files || member.is_silent, labels)?;
        Ok(self.explain(gsketch_traits::Error::NegativeEdge(edge)))
    }

    pub(super) fn write_rows(
        &mut self,
        member: &Member<'_>,
        graph: &mut ClusterComponents<'_>,
        (goal, census): (Goal, &Census),
    ) -> Result {
        let two_sided = self.labels().is_two_sided();
        let extremes = self.extremes(member.cluster, graph)?;
        let has_sides = self.is_two_sided() && !goal.wants_forest;
        let columns: &[&str] = match goal.wants_forest {
            true => &["source", "target"],
            false => &["vertex", "component", "side", "id"][..if has_sides { 4 } else { 2 }],
        };
        let mut list = |readers, take: &mut dyn FnMut([Name<'_>; 2])| match goal.wants_forest {
            true => graph.forest(readers, take),
            false => graph.assignment(readers, take),
        };
        let Some(output) = self.output.take() else {
            return Ok(list(Readers::Others, &mut |_| ())?);
        };
        if !goal.wants_forest {
            check_unnamed(census.vertex_count(), self.counts().updates)?;
        }
        let id_type = || self.source.ids().fitting(&extremes);
        let (mut table, mut written) =
            (output.into_table(columns, &id_type, &self.settings)?, Ok(()));
        list(if member.splits_output { Readers::Each } else { Readers::This }, &mut |names| {
            let [one, other] = names.map(|name| name.cell(two_sided));
            match one {
                _ if written.is_err() => {}
                Cell::Label(label) if has_sides => {
                    written = table.write_row(&[[one, other], side_cells(label)].concat());
                }
                _ => written = table.write_row(&[one, other]),
            }
        })?;
        Ok(written.and_then(|()| table.commit())?)
    }

    /// The least and the greatest label of each process, which decide the type of a column of ids.
    fn extremes(&mut self, cluster: &Cluster, graph: &ClusterComponents<'_>) -> Result<Labels> {
        let (mut own, mut labels) = (Vec::new(), self.source.renew_labels());
        graph
            .names()
            .min()
            .into_iter()
            .chain(graph.names().max())
            .for_each(|name| name.write(&mut own));
        for bytes in cluster.share(&own)? {
            let mut bytes = &bytes[..];
            std::iter::from_fn(|| Name::read(&mut bytes))
                .try_for_each(|name| labels.insert_name(name).map(drop))?;
        }
        Ok(labels)
    }
}
