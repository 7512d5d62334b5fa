//! The files of `inputs` and `streams`.

use std::process::Command;

use serde_json::json;

use crate::common::Sandbox;
use crate::data_folder;

#[test]
#[ignore = "needs GSKETCH_DATA"]
fn every_case_of_the_inputs_holds() {
    let mut check = Command::new("python3");
    check.arg(data_folder().join("../tools/check_inputs.py")).arg(env!("CARGO_BIN_EXE_gsketch"));
    let output = check.arg(data_folder().join("../inputs")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
}

#[test]
#[ignore = "needs GSKETCH_DATA"]
fn real_exports_give_their_known_answers() {
    let sandbox = Sandbox::new();
    for name in ["splink-predictions.parquet", "haggle-cambridge.tsv.gz"] {
        sandbox.write(name, std::fs::read(data_folder().join("../streams").join(name)).unwrap());
    }
    let all = sandbox.json("components splink-predictions.parquet");
    assert_eq!(
        [&all["vertices"], &all["components"], &all["warnings"]],
        [&json!(633), &json!(137), &json!([])]
    );
    let strong = sandbox.json("components splink-predictions.parquet --min-weight 0.5,0.9,0.99");
    assert_eq!(
        [0, 1, 2].map(|at| strong["thresholds"][at]["components"].as_u64()),
        [263, 285, 359].map(Some)
    );
    let contacts = sandbox.json("components haggle-cambridge.tsv.gz");
    assert_eq!(
        ["vertices", "components", "deletions"].map(|key| contacts[key].as_u64()),
        [52, 52, 10_873].map(Some)
    );
}
