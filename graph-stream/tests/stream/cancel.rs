use std::cell::Cell;

use graph_stream::cancel::{Cancel, checked, retain, sort};
use rayon::ThreadPoolBuilder;
use sketch_core::mix::finalise;

#[test]
fn sorting_agrees_with_the_standard_sort_on_both_sides_of_a_split() {
    for (len, distinct) in [
        (0, 1),
        (1 << 20, u64::MAX),
        ((1 << 20) + 1, u64::MAX),
        (3 << 20, 1),
        (3 << 20, 2),
        (3 << 20, 99),
    ] {
        let mut ours: Vec<u64> = (0..len).map(|nth| finalise(nth) % distinct).collect();
        let mut theirs = ours.clone();
        sort(&mut ours);
        theirs.sort_unstable();
        assert!(ours == theirs, "{len} items of {distinct} values");
    }
}

#[test]
fn loops_stop_soon_after_the_switch_is_thrown() {
    let loops: [fn(&dyn Fn()); 2] = [
        |step| checked(0..10_000).for_each(|_| step()),
        |step| {
            retain(&mut vec![0; 10_000], |_| {
                step();
                true
            })
        },
    ];
    for run in loops {
        let (switch, mut steps) = (Cancel::default(), 0);
        let ran = switch.run(ThreadPoolBuilder::new().num_threads(1), || {
            let steps = Cell::from_mut(&mut steps);
            run(&|| {
                steps.set(steps.get() + 1);
                if steps.get() == 1000 {
                    switch.cancel();
                }
            });
        });
        assert_eq!((ran.unwrap(), steps), (None, 1024));
    }
}
