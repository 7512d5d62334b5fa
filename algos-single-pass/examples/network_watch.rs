//! Watches a network's links go up and down, and reports each partition and each recovery.

use algos_single_pass::connectivity::{Event, LiveConnectivity};
use algos_single_pass::prelude::*;
use algos_single_pass::{Error, Update};

const ROUTERS: u32 = 6;

fn main() -> Result<(), Error> {
    let mut network = LiveConnectivity::default();
    (0..ROUTERS).for_each(|router| network.insert(router, (router + 1) % ROUTERS));

    let links = [
        Update::insert(0, 3),
        Update::delete(1, 2),
        Update::delete(2, 3),
        Update::insert(1, 2),
        Update::insert(2, 3),
    ];
    let mut history = Vec::new();
    for link in links {
        println!("link {} {}", link.edge(), if link.delta() > 0 { "up" } else { "down" });
        let change = network.apply(link)?;
        match change {
            Some(change) if change.event() == Event::Split => {
                let ([first, second], (u, v)) = (change.parts(), change.ends());
                let cut_off = if first.size() < second.size() { u } else { v };
                println!("  routers {:?} are cut off", network.members(cut_off)?);
            }
            Some(change) => println!("  {} routers reach each other", change.whole().size()),
            None => {}
        }
        history.push(change.map(|change| change.event()));
    }
    assert_eq!(history, [None, None, Some(Event::Split), Some(Event::Merge), None]);
    Ok(())
}
