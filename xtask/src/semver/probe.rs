//! Source that uses every public item of some crates, as any program might.

use std::cell::Cell;

use serde_json::Value;

use super::spelling::{Generics, PublicPaths, Speller, definition, join};
use super::{list, text, variant};

/// Traits that the compiler gives out and stable programs cannot name.
const UNSTABLE_TRAITS: [&str; 3] = ["Freeze", "UnsafeUnpin", "StructuralPartialEq"];

/// One item of source for each use. `crates` are rustdoc's descriptions.
pub(super) fn uses(crates: &[Value]) -> Vec<String> {
    let (mut public, mut exports) = (PublicPaths::new(), Vec::new());
    for krate in crates {
        let root = item(krate, &krate["root"]);
        public.insert(text(&root["name"]).to_owned(), text(&root["name"]).to_owned());
        walk(krate, root, text(&root["name"]), &mut exports);
    }
    for (krate, id, path) in &exports {
        if !item(krate, id).is_null() {
            public.entry(definition(krate, id)).or_insert_with(|| path.clone());
        }
    }
    let mut uses = Vec::new();
    for (krate, id, path) in exports {
        uses.push(format!("use {path} as _;"));
        let is_hidden = &Cell::new(false);
        let speller = Speller { krate, public: &public, this: "", elided: "'_", is_hidden };
        let mut probe = Probe { krate, uses: &mut uses };
        if public.get(&definition(krate, id)) == Some(&path) {
            probe.item(&speller, item(krate, id), &path);
        }
    }
    // Each gets a scope, so that all may use the same names.
    uses.into_iter().map(|source| format!("const _: () = {{ {source} }};")).collect()
}

fn item<'a>(krate: &'a Value, id: &Value) -> &'a Value {
    &krate["index"][id.to_string()]
}

/// Lists every item under `module` with the path that leads to it.
fn walk<'a>(
    krate: &'a Value,
    module: &'a Value,
    path: &str,
    exports: &mut Vec<(&'a Value, &'a Value, String)>,
) {
    for id in list(&module["inner"]["module"]["items"]) {
        let (id, name) = match variant(&item(krate, id)["inner"]) {
            ("use", export) if export["is_glob"] == true => {
                walk(krate, item(krate, &export["id"]), path, exports);
                continue;
            }
            ("use", export) => (&export["id"], &export["name"]),
            _ => (id, &item(krate, id)["name"]),
        };
        let path = format!("{path}::{}", text(name));
        walk(krate, item(krate, id), &path, exports);
        exports.push((krate, id, path));
    }
}

struct Probe<'a> {
    krate: &'a Value,
    uses: &'a mut Vec<String>,
}

impl<'a> Probe<'a> {
    fn add(&mut self, speller: &Speller<'_>, source: String) {
        self.uses.extend((!speller.is_hidden.take()).then_some(source));
    }

    fn items(&self, ids: &'a Value) -> impl Iterator<Item = &'a Value> + use<'a> {
        let krate = self.krate;
        list(ids).iter().map(|id| item(krate, id)).filter(|item| !item.is_null())
    }

    fn item(&mut self, speller: &Speller<'_>, item: &'a Value, path: &str) {
        let (kind, inner) = variant(&item["inner"]);
        let generics = speller.generics(&inner["generics"], Generics::default());
        let ty = format!("{path}<{}>", generics.names.join(", "));
        let (before, after) = generics.around();
        let is_open = item["attrs"].to_string().contains("non_exhaustive");
        match kind {
            "function" => self.call(speller, inner, path, Generics::default()),
            "constant" => {
                self.add(speller, format!("const X: {} = {path};", speller.ty(&inner["type"])))
            }
            "type_alias" => {
                let target = speller.ty(&inner["type"]);
                self.add(
                    speller,
                    format!("fn f{before}(x: &{ty}) {after} {{ let _: &({target}) = x; }}"),
                );
            }
            "struct" => {
                let arm = self.arm(speller, path, &inner["kind"], is_open);
                self.add(
                    speller,
                    format!("fn f{before}(x: &{ty}) {after} {{ match x {{ {arm} }} }}"),
                );
            }
            "enum" => {
                let arms = self.items(&inner["variants"]).map(|it| {
                    let is_open = it["attrs"].to_string().contains("non_exhaustive");
                    let path = format!("{path}::{}", text(&it["name"]));
                    self.arm(speller, &path, &it["inner"]["variant"]["kind"], is_open)
                });
                let rest =
                    if is_open || inner["has_stripped_variants"] == true { "_ => {}" } else { "" };
                let arms = String::from_iter(arms) + rest;
                self.add(
                    speller,
                    format!("fn f{before}(x: &{ty}) {after} {{ match x {{ {arms} }} }}"),
                );
            }
            "trait" => self.r#trait(speller, inner, &ty, generics),
            _ => {}
        }
        for it in self.items(&inner["impls"]).chain(self.items(&inner["implementations"])) {
            self.r#impl(speller, &it["inner"]["impl"]);
        }
    }

    /// An arm of a `match` that checks the type of each public field.
    fn arm(&self, speller: &Speller<'_>, path: &str, kind: &'a Value, is_open: bool) -> String {
        let fields = match variant(kind) {
            ("tuple", ids) => ids,
            (_, named) => &named["fields"],
        };
        let (mut pattern, mut checks) = (String::new(), String::new());
        for field in self.items(fields) {
            let (name, ty) = (text(&field["name"]), speller.ty(&field["inner"]["struct_field"]));
            pattern += &format!("{name}: _{name}, ");
            checks += &format!("let _: &({ty}) = _{name}; ");
        }
        let has_private = variant(kind).1["has_stripped_fields"] == true
            || list(fields).len() > self.items(fields).count();
        format!(
            "{path} {{ {pattern} {} }} => {{ {checks} }}",
            if is_open || has_private { ".." } else { "" }
        )
    }

    fn r#impl(&mut self, speller: &Speller<'_>, inner: &'a Value) {
        let of = &inner["trait"];
        let is_unstable = UNSTABLE_TRAITS.contains(&text(&of["path"]));
        if !inner["blanket_impl"].is_null() || inner["is_negative"] == true || is_unstable {
            return;
        }
        // The lifetimes that an impl leaves out are parameters of it.
        let named = Speller { elided: "'i", ..*speller };
        let ty = named.ty(&inner["for"]);
        let speller = &Speller { this: &ty, ..named };
        let outer = Generics { declared: vec!["'i".into()], ..Generics::default() };
        let generics = speller.generics(&inner["generics"], outer);
        if !of.is_null() {
            let (before, after) = generics.around();
            let mut asked = generics.clone();
            asked.conditions.push(format!("{ty}: {}", speller.path(of)));
            let (has, types) = (asked.around().1, generics.arguments());
            let source =
                format!("fn has{before}() {has} {{}} fn f{before}() {after} {{ has{types}() }}");
            return self.add(speller, source);
        }
        for member in self.items(&inner["items"]) {
            self.member(speller, member, &format!("<{ty}>"), &generics);
        }
    }

    fn member(&mut self, speller: &Speller<'_>, member: &Value, owner: &str, outer: &Generics) {
        let path = format!("{owner}::{}", text(&member["name"]));
        match variant(&member["inner"]) {
            ("function", inner) => self.call(speller, inner, &path, outer.clone()),
            ("assoc_const", inner) => {
                let ((before, after), ty) = (outer.around(), speller.ty(&inner["type"]));
                self.add(speller, format!("fn f{before}() {after} {{ let _: {ty} = {path}; }}"));
            }
            _ => {}
        }
    }

    /// A function with the old signature that passes its arguments on.
    fn call(&mut self, speller: &Speller<'_>, function: &Value, path: &str, mut outer: Generics) {
        let (inputs, output) = (list(&function["sig"]["inputs"]), &function["sig"]["output"]);
        let lends =
            inputs.first().is_some_and(|it| it[0] == "self" && it[1]["borrowed_ref"].is_object());
        let (own, others) =
            (Speller { elided: "'s", ..*speller }, Speller { elided: "'_", ..*speller });
        let parameters = (0..).zip(inputs).map(|(nth, input)| {
            format!("x{nth}: {},", if lends && nth == 0 { &own } else { &others }.ty(&input[1]))
        });
        let parameters = String::from_iter(parameters);
        let arguments = String::from_iter((0..inputs.len()).map(|nth| format!("x{nth},")));
        outer.declared.extend(lends.then(|| "'s".to_owned()));
        let (before, after) = others.generics(&function["generics"], outer).around();
        let types = others.generics(&function["generics"], Generics::default()).arguments();
        let output = if lends { &own } else { &others }.ty(output);
        let constant = if function["header"]["is_const"] == true { "const" } else { "" };
        self.add(speller, format!("{constant} fn f{before}({parameters}) -> {output} {after} {{ {path}{types}({arguments}) }}"));
    }

    /// Calls each method, and implements the trait with no more than it required.
    fn r#trait(
        &mut self,
        speller: &Speller<'_>,
        inner: &'a Value,
        ty: &str,
        mut generics: Generics,
    ) {
        generics.declared.push(format!("This: {ty}"));
        let (mut required, mut has_types) = (String::new(), false);
        let as_is = Speller { this: "Self", ..*speller };
        for member in self.items(&inner["items"]) {
            let caller = Speller { this: "This", ..*speller };
            self.member(&caller, member, &format!("<This as {ty}>"), &generics);
            let name = text(&member["name"]);
            required += &match variant(&member["inner"]) {
                ("function", it) if it["has_body"] == false => {
                    let (before, after) =
                        as_is.generics(&it["generics"], Generics::default()).around();
                    let inputs = join(&it["sig"]["inputs"], ", ", |it| {
                        format!("{}: {}", text(&it[0]), as_is.ty(&it[1]))
                    });
                    // No type can be inferred from a loop, so an opaque one is borrowed from `This`.
                    let body = match variant(&it["sig"]["output"]).0 {
                        "impl_trait" => {
                            let names =
                                list(&it["sig"]["inputs"]).iter().skip(1).map(|it| text(&it[0]));
                            format!("self.0.{name}({})", Vec::from_iter(names).join(", "))
                        }
                        _ => "loop {}".to_owned(),
                    };
                    format!(
                        "fn {name}{before}({inputs}) -> {} {after} {{ {body} }}",
                        as_is.ty(&it["sig"]["output"])
                    )
                }
                ("assoc_const", it) => {
                    format!("const {name}: {} = This::{name};", as_is.ty(&it["type"]))
                }
                ("assoc_type", _) => {
                    has_types = true;
                    format!("type {name} = This::{name};")
                }
                _ => String::new(),
            };
        }
        if self
            .items(&inner["implementations"])
            .any(|it| it["inner"]["impl"]["for"]["generic"].is_string())
        {
            // Every type that could have it has it already.
            return;
        }
        generics.conditions.push(format!("Self: {}", speller.bounds(&inner["bounds"])));
        let (before, after) = generics.around();
        self.add(
            speller,
            format!("struct Own<T>(T); impl{before} {ty} for Own<This> {after} {{ {required} }}"),
        );
        if inner["is_dyn_compatible"] == true && !has_types && generics.names.is_empty() {
            self.add(speller, format!("fn f(_: &dyn {ty}) {{}}"));
        }
    }
}
