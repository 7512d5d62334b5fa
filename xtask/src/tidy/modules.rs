//! A crate's modules, and which file defines each item that they name. Unit tests are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The segments of a path such as `super::cell::Cell`.
type Segments = Vec<String>;

/// For each file, the others that it imports from, each with an item as an example.
pub(super) type Imports<'a> = BTreeMap<&'a Path, BTreeMap<&'a Path, String>>;

#[derive(Default)]
pub(super) struct Module {
    pub(super) file: PathBuf,
    defined: BTreeSet<String>,
    /// What each `use` brings into scope, under which name. That of a glob is `*`.
    bound: Vec<(String, Segments)>,
    /// The paths in its code and in each private `use`. Re-exporting an item is not naming it.
    named: BTreeSet<Segments>,
}

impl Module {
    pub(super) fn knows_crate(&self, name: &str) -> bool {
        self.named.iter().chain(self.bound.iter().map(|it| &it.1)).any(|path| path[0] == name)
    }
}

/// Each module under its path from the crate's root.
#[derive(Default)]
pub(super) struct Modules(pub(super) BTreeMap<Segments, Module>);

impl Modules {
    pub(super) fn read(root: &Path) -> Result<Self> {
        let mut modules = Self::default();
        modules.add(&[], root, &root.with_file_name(""), tokens_in(root)?)?;
        Ok(modules)
    }

    /// Adds the module `at`, whose children's files are in `folder`.
    fn add(&mut self, at: &[String], file: &Path, folder: &Path, code: TokenStream) -> Result<()> {
        let mut module = Module { file: file.into(), ..Module::default() };
        let (mut rest, mut tokens) = (Vec::new(), code.into_iter());
        while let Some(token) = tokens.next() {
            if !is(&token, "mod") {
                rest.push(token);
                continue;
            }
            // Its attributes and its visibility go with it.
            let start = rest.iter().rposition(ends_item).map_or(0, |last| last + 1);
            let is_test = TokenStream::from_iter(rest.drain(start..))
                .to_string()
                .replace(' ', "")
                .contains("#[cfg(test)]");
            let (name, body) = tokens.next().zip(tokens.next()).context("an unfinished module")?;
            let name = name.to_string();
            let (folder, child) = (folder.join(&name), [at, &[name]].concat());
            match body {
                _ if is_test => {}
                TokenTree::Group(body) => self.add(&child, file, &folder, body.stream())?,
                _ => {
                    let flat = folder.with_extension("rs");
                    let file = if flat.exists() { flat } else { folder.join("mod.rs") };
                    self.add(&child, &file, &folder, tokens_in(&file)?)?;
                }
            }
        }
        const ITEMS: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "static"];
        let items = rest.windows(2).filter(|pair| ITEMS.iter().any(|item| is(&pair[0], item)));
        module.defined = items.map(|pair| pair[1].to_string()).collect();
        scan(&rest, &mut module);
        self.0.insert(at.to_vec(), module);
        Ok(())
    }

    pub(super) fn imports(&self) -> Imports<'_> {
        let mut imports = Imports::new();
        for (at, module) in &self.0 {
            for path in &module.named {
                if let Some(owner) = self.resolve(at, path, 0)
                    && owner.file != module.file
                {
                    let files = imports.entry(&module.file).or_default();
                    files.insert(&owner.file, path.join("::"));
                }
            }
        }
        imports
    }

    /// The module of this crate that defines the item to which `path` leads from the module `at`.
    fn resolve(&self, at: &[String], path: &[String], hops: usize) -> Option<&Module> {
        /// Globs can lead round in a circle, and no chain of re-exports is this long.
        const MOST_HOPS: usize = 8;
        let (name, rest) = path.split_first()?;
        let (module, child) =
            (self.0.get(at).filter(|_| hops < MOST_HOPS)?, [at, &path[..1]].concat());
        let through = |wanted: &str, rest: &[String]| {
            let mut sources = module.bound.iter().filter(|(name, _)| name == wanted);
            sources.find_map(|(_, source)| self.resolve(at, &[source, rest].concat(), hops + 1))
        };
        match name.as_str() {
            "crate" => self.resolve(&[], rest, hops),
            "super" => self.resolve(at.split_last()?.1, rest, hops),
            "self" => self.resolve(at, rest, hops),
            // A function may have the name of a module.
            _ if !rest.is_empty() && self.0.contains_key(&child) => {
                self.resolve(&child, rest, hops)
            }
            _ if module.defined.contains(name) => Some(module),
            _ => through(name, rest).or_else(|| through("*", path)),
        }
    }
}

fn tokens_in(file: &Path) -> Result<TokenStream> {
    let source = fs::read_to_string(file).with_context(|| file.display().to_string())?;
    source.parse().map_err(|error| anyhow!("{}: {error}", file.display()))
}

fn is(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn ends_item(token: &TokenTree) -> bool {
    is(token, ";") || matches!(token, TokenTree::Group(it) if it.delimiter() == Delimiter::Brace)
}

/// Notes each `use` and each path in `tokens`, at any depth.
fn scan(tokens: &[TokenTree], module: &mut Module) {
    let mut place = 0;
    while let Some(token) = tokens.get(place) {
        let (before, start) = (&tokens[place.saturating_sub(2)..place], place);
        place += 1;
        match token {
            TokenTree::Group(group) => scan(&Vec::from_iter(group.stream()), module),
            // `use<T>` is a bound.
            TokenTree::Ident(word) if word == "use" && !is(&tokens[place], "<") => {
                place += tokens[place..].iter().take_while(|token| !is(token, ";")).count();
                let bound = use_tree(&tokens[start + 1..place], &[]);
                if !before.iter().any(|token| is(token, "pub")) {
                    module.named.extend(bound.iter().map(|(_, path)| path.clone()));
                }
                module.bound.extend(bound);
            }
            TokenTree::Ident(word) => {
                let mut path = vec![word.to_string()];
                while let [one, two, TokenTree::Ident(next), ..] = &tokens[place..]
                    && is(one, ":")
                    && is(two, ":")
                {
                    path.push(next.to_string());
                    place += 3;
                }
                let is_member = before.last().is_some_and(|it| is(it, ".") || is(it, "fn"));
                module.named.extend((!is_member || path.len() > 1).then_some(path));
            }
            _ => {}
        }
    }
}

/// The names that the tree of a `use` binds, with their paths.
fn use_tree(tokens: &[TokenTree], prefix: &[String]) -> Vec<(String, Segments)> {
    let mut path = prefix.to_vec();
    for (place, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => {
                let inner = Vec::from_iter(group.stream());
                let branches = inner.split(|token| is(token, ",")).filter(|it| !it.is_empty());
                return branches.flat_map(|branch| use_tree(branch, &path)).collect();
            }
            _ if is(token, "*") => return vec![("*".into(), path)],
            _ if is(token, "as") => return vec![(tokens[place + 1].to_string(), path)],
            TokenTree::Ident(word) if word != "self" || path.is_empty() => {
                path.push(word.to_string())
            }
            _ => {}
        }
    }
    Vec::from_iter(path.last().cloned().map(|name| (name, path)))
}

#[cfg(test)]
impl Modules {
    /// Of a crate with these files.
    pub(super) fn of(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, source) in files {
            let file = folder.path().join("src").join(name);
            fs::create_dir_all(file.parent().unwrap()).unwrap();
            fs::write(file, source).unwrap();
        }
        Self::read(&folder.path().join("src/lib.rs")).unwrap()
    }
}
