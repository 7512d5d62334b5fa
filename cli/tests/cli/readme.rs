use crate::common::Sandbox;

const README: &str = include_str!("../../../README.md");

fn block(language: &str) -> &'static str {
    README.split("```").find_map(|block| block.strip_prefix(language)).unwrap()
}

#[test]
fn the_readme_shows_real_output() {
    let (command, shown) = block("console\n").split_once('\n').unwrap();
    let mut run = Sandbox::new().command(command.split_once(" -- ").unwrap().1);
    let output = run.current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/..")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stdout), shown);
}

#[test]
fn the_readme_example_is_the_one_that_runs_as_a_doc_test() {
    assert!(include_str!("../../../algos-single-pass/README.md").contains(block("rust\n")));
}

#[test]
fn the_readme_example_on_files_is_the_one_that_is_compiled() {
    assert_eq!(block("rust,no_run\n"), include_str!("readme_files.rs"));
}
