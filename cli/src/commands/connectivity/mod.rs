//! The commands on connectivity.

mod bipartite;
mod components;
mod edge_connectivity;
mod mst;
mod spanner;
mod storage;
mod vertex_connectivity;
mod watch;
mod window;

pub(crate) use self::window::WindowOptions;
use clap::Subcommand;

use crate::stop::Outcome;

#[derive(Subcommand)]
pub(crate) enum Command {
    #[command(aliases = ["cc", "connected-components"])]
    Components(components::Components),
    Watch(watch::Watch),
    Forest(components::Forest),
    Bipartite(bipartite::Bipartite),
    EdgeConnectivity(edge_connectivity::EdgeConnectivity),
    Bridges(edge_connectivity::Bridges),
    VertexConnectivity(vertex_connectivity::VertexConnectivity),
    Mst(mst::Mst),
    Spanner(spanner::Spanner),
}

impl Command {
    pub(crate) fn run(self) -> Outcome {
        match self {
            Self::Components(command) => command.run(),
            Self::Watch(command) => command.run(),
            Self::Forest(command) => command.run(),
            Self::Bipartite(command) => command.run(),
            Self::EdgeConnectivity(command) => command.run(),
            Self::Bridges(command) => command.run(),
            Self::VertexConnectivity(command) => command.run(),
            Self::Mst(command) => command.run(),
            Self::Spanner(command) => command.run(),
        }
    }
}
