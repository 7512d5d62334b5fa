//! Files that import each other in a circle.

use std::collections::{BTreeSet, VecDeque};
use std::path::Path;

use super::modules::Imports;

/// Describes a shortest circle for each file that is the first of one in alphabetical order.
pub(super) fn find(imports: &Imports<'_>) -> Vec<String> {
    imports.keys().filter_map(|first| circle_from(first, imports)).collect()
}

fn circle_from(first: &Path, imports: &Imports<'_>) -> Option<String> {
    let mut queue = VecDeque::from([(first, format!("a circle: {}", first.display()))]);
    let mut seen = BTreeSet::new();
    while let Some((file, way)) = queue.pop_front() {
        for (&next, item) in imports.get(file).into_iter().flatten() {
            let way = format!("{way}\n    imports {item} from {}", next.display());
            if next == first {
                return Some(way);
            } else if next > first && seen.insert(next) {
                queue.push_back((next, way));
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tidy::modules::Modules;

    /// The circles when `a.rs` has `ours`, beside a `b/c.rs` that imports from it.
    fn circles_with(root: &str, ours: &str) -> usize {
        let modules = Modules::of(&[
            ("lib.rs", &format!("mod a; mod b; pub use a::A; pub struct Root; {root}")),
            ("a.rs", &format!("pub struct A(crate::Root); {ours}")),
            ("b/mod.rs", "mod c; pub(crate) use self::c::{C, c, C as Renamed}; pub struct B;"),
            ("b/c.rs", "use crate::A; pub struct C(super::B); pub fn c() {}"),
        ]);
        find(&modules.imports()).len()
    }

    #[test]
    fn a_circle_is_found_however_it_is_spelt() {
        for (root, ours) in [
            ("", "use crate::b::c::C;"),
            ("", "use super::b::{B, Renamed as Other};"),
            ("", "use crate::b::c;"),
            ("", "use crate::b::{self}; fn f() { vec![b::C::new()]; }"),
            ("", "use crate::b::*; fn f(_: C) {}"),
            ("", "fn f() { use crate::b::C; }"),
            ("", "mod inner { fn f(_: super::super::b::C) {} }"),
            ("pub use b::*;", "use crate::C;"),
            ("fn f(_: A) {}", ""),
            ("fn f() { b::c(); }", ""),
        ] {
            assert_eq!(circles_with(root, ours), 1, "{root} {ours}");
        }
    }

    #[test]
    fn exports_docs_tests_and_namesakes_make_no_circle() {
        for (root, ours) in [
            ("", "use crate::b::B;"),
            ("pub use b::*;", "use crate::*; use other::b::C;"),
            ("", "/// See [`crate::b::C`].\nconst TEXT: &str = \"crate::b::C\";"),
            ("", "#[cfg(test)] mod tests { use crate::b::C; }"),
            ("pub use b::c; fn f(x: Root) { x.c(); }", ""),
        ] {
            assert_eq!(circles_with(root, ours), 0, "{root} {ours}");
        }
    }
}
