//! The example in a crate's README.

use anyhow::{Context, Result};

use crate::workspace::Member;

pub(crate) struct Example {
    pub(crate) code: String,
    dependencies: String,
}

impl Example {
    /// The first `rust` block that has a `main`, and the first `toml` block.
    pub(crate) fn find(readme: &str) -> Result<Self> {
        let code = fenced(readme, "rust").find(|code| code.contains("fn main"));
        Ok(Self {
            code: code.context("no rust block has a main")?.to_owned(),
            dependencies: fenced(readme, "toml").next().context("no toml block")?.to_owned(),
        })
    }

    /// A manifest with the README's dependencies. Where it takes one of `published` from a path or
    /// from git, the package stands in, with the same features.
    pub(crate) fn manifest(&self, name: &str, published: &[&Member]) -> String {
        let mut manifest =
            format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n[dependencies]\n");
        for line in self.dependencies.lines().filter(|line| line.trim() != "[dependencies]") {
            let (key, source) = line.split_once('=').unwrap_or_default();
            let place = ["path = \"", "git = \""].iter().find_map(|opening| {
                let (_, rest) = source.split_once(opening)?;
                Some(format!("{opening}{}\"", rest.split('"').next()?))
            });
            manifest += &match published.iter().find(|it| it.name == key.trim()).zip(place) {
                Some((ours, place)) => {
                    line.replace(&place, &format!("version = {:?}", ours.version))
                }
                None => line.to_owned(),
            };
            manifest.push('\n');
        }
        manifest
    }
}

fn fenced<'a>(markdown: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let blocks =
        markdown.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    blocks.filter(move |(info, _)| info.starts_with(language)).map(|(_, body)| body)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_example_needs_a_main_and_takes_its_own_crates_from_the_packages() {
        let fragment = "```toml\n[dependencies]\nours = { path = \"x\", default-features = false }\nrayon = \"1\"\n```\n\
                        ```rust\nlet fragment = 1;\n```\n";
        assert!(Example::find(fragment).is_err());
        let example = Example::find(&format!("{fragment}```rust\nfn main() {{}}\n```")).unwrap();
        assert_eq!(example.code, "fn main() {}\n");
        let ours = Member { name: "ours".into(), version: "0.1.0".into(), ..Member::default() };
        let manifest = example.manifest("try", &[&ours]);
        let ours = "ours = { version = \"0.1.0\", default-features = false }";
        assert!(manifest.ends_with(&format!("\n\n[dependencies]\n{ours}\nrayon = \"1\"\n")));
    }
}
