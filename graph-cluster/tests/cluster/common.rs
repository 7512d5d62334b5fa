//! Clusters of threads on loopback.

use std::net::TcpListener;
use std::time::Duration;

use graph_cluster::{Cluster, Error};
use graph_stream::{MemoryStream, Update};

/// What `work` returns on each process. One that succeeds finishes in good order.
pub(crate) fn on_cluster<T: Send>(
    processes: usize,
    work: &(dyn Fn(&Cluster) -> Result<T, Error> + Sync),
) -> Vec<Result<T, String>> {
    let listeners =
        Vec::from_iter((0..processes).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()));
    let hosts = Vec::from_iter(listeners.iter().map(|listener| listener.local_addr().unwrap()));
    let run = |(process, listener)| {
        let cluster = Cluster::join(listener, &hosts, process, Duration::from_secs(120))?;
        let result = work(&cluster)?;
        cluster.finish().map(|()| result)
    };
    std::thread::scope(|scope| {
        let start = |place| scope.spawn(|| run(place).map_err(|error| error.to_string()));
        let threads = Vec::from_iter(listeners.into_iter().enumerate().map(start));
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

/// Updates dealt out one by one, so that deletions part from their insertions.
pub(crate) fn share(updates: &[Update], cluster: &Cluster) -> MemoryStream {
    updates.iter().copied().skip(cluster.process()).step_by(cluster.processes()).collect()
}
