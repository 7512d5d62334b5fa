//! What a cluster found, in the input's labels.

use graph_cluster::{Census, Cluster, ClusterComponents, Readers};
use graph_io::{Cell, Labels, Name};
use graph_sketch::Error;
use graph_stream::Edge;

use super::Problem;
use crate::cluster::{ClusterOptions, Member};
use crate::job::Job;
use crate::stop::{Outcome, Stop};

impl Job {
    /// The error for an edge with a negative count, whose `ends` are two names.
    pub(super) fn blame(
        &mut self,
        member: &Member,
        joining: &ClusterOptions,
        mut ends: &[u8],
    ) -> Outcome<Stop> {
        // Once all have the error any may leave, even before this call has returned here.
        let _adds_nothing = member.cluster.share(&[]);
        member.leave(&"an edge is deleted more often than it is inserted");
        let mut labels = self.reader.renew_labels();
        let mut end =
            || Ok::<_, Stop>(labels.insert_name(Name::read(&mut ends).unwrap_or(0.into()))?);
        let edge = Edge::new(end()?, end()?);
        self.look_at_whole(joining.own_files || joining.is_child(), labels)?;
        Ok(self.explain(Error::NegativeEdge(edge)))
    }

    pub(super) fn write_rows(
        &mut self,
        cluster: &Cluster,
        graph: &mut ClusterComponents<'_>,
        is_split: bool,
        (problem, census): (Problem, &Census),
    ) -> Outcome {
        let two_sided = self.labels().is_two_sided();
        let extremes = self.extremes(cluster, graph)?;
        let has_sides = self.is_two_sided() && !problem.wants_forest;
        let columns: &[&str] = match problem.wants_forest {
            true => &["source", "target"],
            false => &["vertex", "component", "side", "id"][..if has_sides { 4 } else { 2 }],
        };
        if !problem.wants_forest {
            self.check_unnamed(census.vertex_count())?;
        }
        let mut list = |readers, take: &mut dyn FnMut([Name<'_>; 2])| match problem.wants_forest {
            true => graph.forest(readers, take),
            false => graph.assignment(readers, take),
        };
        if !self.has_output() {
            return Ok(list(Readers::Others, &mut |_| ())?);
        }
        self.bar = None;
        let (mut listed, id_type) = (Ok(()), crate::table::common_id_type(&self.reader));
        let written = self.output.write_table(
            (&extremes, self.options.input.exact_labels, id_type),
            columns,
            |rows| {
                let mut written = Ok(());
                listed = list(if is_split { Readers::Each } else { Readers::This }, &mut |names| {
                    let [one, other] = names.map(|name| name.cell(two_sided));
                    match one {
                        _ if written.is_err() => {}
                        Cell::Label(label) if has_sides => {
                            let (is_right, id) = label.without_side();
                            written = rows.write(
                                &[],
                                &[
                                    one,
                                    other,
                                    if is_right { "target" } else { "source" }.into(),
                                    id.into(),
                                ],
                            );
                        }
                        _ => written = rows.write(&[], &[one, other]),
                    }
                });
                // A table that lacks rows must not be committed.
                if listed.is_ok() { written } else { Err(std::io::ErrorKind::Interrupted.into()) }
            },
        );
        listed.map_err(Stop::from).and(written)
    }

    /// The least and the greatest label of each process, which decide the type of a column of ids.
    fn extremes(&mut self, cluster: &Cluster, graph: &ClusterComponents<'_>) -> Outcome<Labels> {
        let (mut own, mut labels) = (Vec::new(), self.reader.renew_labels());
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
