//! Real streams of changes.

use crate::common::Sandbox;
use crate::{BOTH_STORAGES, data_folder};

fn sandbox_with(name: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(name, std::fs::read(data_folder().join("../streams").join(name)).unwrap());
    sandbox
}

#[test]
#[ignore = "needs GSKETCH_DATA"]
fn the_changes_are_the_known_ones() {
    for (name, known) in [
        ("as-733-updates.csv.gz", [7_716, 45_164, 38_691, 1_243]),
        ("haggle-cambridge.tsv.gz", [52, 2_828, 2_828, 52]),
    ] {
        let sandbox = sandbox_with(name);
        for storage in BOTH_STORAGES {
            let events = sandbox.run(&format!("watch {name} -o out.csv {storage}")).lines();
            let count = |kind: &str| events.iter().filter(|event| event["event"] == kind).count();
            let last = events[events.len() - 1]["components"].as_u64().unwrap() as usize;
            assert_eq!(
                [sandbox.rows("out.csv").len(), count("merge"), count("split"), last],
                known
            );
        }
    }
}

#[test]
#[ignore = "needs GSKETCH_DATA"]
fn a_window_has_the_known_components() {
    let (sandbox, input) =
        (sandbox_with("sx-mathoverflow.txt.gz"), "sx-mathoverflow.txt.gz --time 3 --window 30d");
    for (step, storage) in [(100_000, ""), (100_000, "--sketch-only"), (100, "")] {
        let lines = sandbox.run(&format!("components {input} --every {step} {storage}")).lines();
        let counts =
            [100_000 / step, 300_000 / step, lines.len()].map(|nth| &lines[nth - 1]["components"]);
        assert_eq!(counts, [19_282, 21_402, 23_271]);
    }
    let summary = sandbox.run(&format!("watch {input} --json")).stderr;
    assert!(
        summary.contains(r#""components":23271"#) && summary.contains(r#""vertices":24818"#),
        "{summary}"
    );
}
