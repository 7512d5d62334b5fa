use std::collections::BTreeMap;
use std::time::Duration;

use graph_stream::{Edge, MemoryStream, StreamError, StreamExt, Update, Weight, Window};
use testkit::{Random, Seed};

fn add(graph: &mut BTreeMap<Edge, i32>, updates: &[Update]) {
    for update in updates.iter().filter(|update| !update.edge().is_loop()) {
        let copies = graph.remove(&update.edge()).unwrap_or(0) + update.delta();
        assert!(copies >= 0);
        graph.extend((copies > 0).then_some((update.edge(), copies)));
    }
}

#[test]
fn the_graph_is_that_of_the_rows_that_count() {
    fn property(seed: u64, deletes: bool) {
        const LENGTH: i32 = 12;
        let mut rng = Seed::new(seed).rng();
        let rows = Vec::from_iter((0..200).map(|at| {
            let [u, v] = [(); 2].map(|()| rng.below(4) as u32);
            let delta = if deletes { rng.below(5) as i32 - 2 } else { 1 };
            let back = if rng.below(3) == 0 { rng.below(20) as i32 } else { 0 };
            (Update::new(u, v, delta), at / 2 - back)
        }));
        let new = || Window::new(Duration::from_secs(LENGTH as u64));
        let (mut window, mut graph, mut all) = (new(), BTreeMap::new(), Vec::new());
        // Each copy that counts, by its time.
        let (mut copies, mut latest) = (Vec::<(i32, Edge)>::new(), i32::MIN);
        for (at, &(row, time)) in rows.iter().enumerate() {
            latest = latest.max(time);
            copies.retain(|copy| latest - copy.0 < LENGTH);
            for _ in (0..row.delta().abs()).filter(|_| latest - time < LENGTH) {
                copies.sort_unstable();
                match copies.iter().position(|copy| copy.1 == row.edge()) {
                    _ if row.delta() > 0 => copies.push((time, row.edge())),
                    oldest => oldest.into_iter().for_each(|at| _ = copies.remove(at)),
                }
            }
            if at % 50 == 49 {
                let (mut restored, mut ignored) = (new(), Vec::new());
                window.rows().into_iter().for_each(|it| restored.push(it.0, it.1, &mut ignored));
                restored.advance(window.latest().unwrap(), &mut ignored);
                window = restored;
            }
            let before = all.len();
            window.push(row, time.into(), &mut all);
            add(&mut graph, &all[before..]);
            let mut expected = BTreeMap::new();
            add(
                &mut expected,
                &Vec::from_iter(copies.iter().map(|it| Update::insert(it.1.low(), it.1.high()))),
            );
            assert_eq!(graph, expected);
        }
        let mut stream = MemoryStream::from_iter(rows.iter().map(|it| (it.0, Weight::from(it.1))));
        let mut streamed = Vec::new();
        let read = new().over(&mut stream).for_each_block(|block| {
            streamed.extend(block.updates());
            Ok::<_, StreamError>(())
        });
        assert_eq!((read.ok(), streamed), (Some(()), all));
    }
    testkit::check(100, 10, property as fn(_, _));
}

#[test]
fn a_row_as_old_as_the_window_has_expired_whatever_the_rounding() {
    for start in [0.1, 1_700_000_000.1] {
        let (mut window, mut updates) = (Window::new(Duration::from_millis(200)), Vec::new());
        window.push(Update::insert(1, 2), Weight::new(start).unwrap(), &mut updates);
        window.advance(Weight::new(start + 0.199_999).unwrap(), &mut updates);
        assert_eq!(updates.len(), 1);
        window.advance(Weight::new(start + 0.2).unwrap(), &mut updates);
        assert_eq!(updates[1..], [Update::delete(1, 2)]);
    }
}
