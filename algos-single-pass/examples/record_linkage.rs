//! Groups customer records into people, whose ids last from one day to the next.
//!
//! A match can be retracted, which union-find cannot do.

use std::collections::BTreeMap;

use algos_single_pass::connectivity::LiveConnectivity;
use algos_single_pass::prelude::*;
use algos_single_pass::{Error, Update, Vertex};

const RECORDS: [&str; 6] = [
    "shop: A. Meier",
    "app: Anna Meier",
    "mail: a.meier",
    "shop: Alex Meier",
    "app: alex_m",
    "mail: j.okafor",
];

fn main() -> Result<(), Error> {
    let mut links = LiveConnectivity::default();
    links.declare(&(0..RECORDS.len() as Vertex).into());

    // Two rules agree on records 0 and 1, so that match is there twice.
    for (a, b) in [(0, 1), (0, 1), (1, 2), (3, 4), (2, 3)] {
        links.insert(a, b);
    }
    let matched = print_people("matched", &links)?;
    let overnight = links.to_bytes();

    // Record 3 only shared an address with record 2, and one of the two rules is withdrawn.
    let mut links = LiveConnectivity::from_bytes(&overnight)?;
    assert!(links.apply(Update::delete(2, 3))?.is_some());
    assert!(links.apply(Update::delete(0, 1))?.is_none());
    let reviewed = print_people("after review", &links)?;
    assert_eq!((matched.len(), reviewed.len()), (2, 3));
    assert!(matched.iter().all(|id| reviewed.contains(id)));
    Ok(())
}

/// Returns the people's ids.
fn print_people(title: &str, links: &LiveConnectivity) -> Result<Vec<u64>, Error> {
    let mut people = BTreeMap::<u64, Vec<&str>>::new();
    for (record, name) in (0..).zip(RECORDS) {
        let person = links.component_of(record)?.expect("every record is declared");
        people.entry(person.id()).or_default().push(name);
    }
    println!("{title}:");
    people.iter().for_each(|(id, names)| println!("  {id}: {names:?}"));
    Ok(people.into_keys().collect())
}
