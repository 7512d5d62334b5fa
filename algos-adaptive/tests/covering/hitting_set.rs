//! The least hitting set of a file.

use algos_adaptive::Config;
use algos_adaptive::covering::{VisitSets, hitting_set};
use testkit::{Seed, sets};

#[test]
fn sets_that_come_and_go_hide_no_rare_one_and_cost_no_passes() {
    let doomed_hub = 7;
    for (seed, budget) in (0..8).zip([128 << 10, 4 << 20].into_iter().cycle()) {
        let family = sets::hidden_by_hubs(6, 3, 4, 20_000, Seed::new(seed));
        let (gone, left): (Vec<_>, Vec<_>) =
            family.iter().partition(|set| set.contains(&doomed_hub));
        let mut pass = |visit: &mut VisitSets<'_>| {
            family.iter().try_for_each(|set| visit(set, 1))?;
            gone.iter().try_for_each(|set| visit(set, -1))
        };
        let found = hitting_set(&mut pass, 5, 3, Config::new().with_seed(seed).with_memory(budget))
            .unwrap();
        assert_eq!(found.answer().members().map(<[_]>::len), Some(5));
        assert!(left.iter().all(|set| found.answer().hits(set)));
        assert!(found.passes() <= 4 && found.sketch_bytes() <= budget, "{} passes", found.passes());
    }
}
