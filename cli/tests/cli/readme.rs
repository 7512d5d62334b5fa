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
