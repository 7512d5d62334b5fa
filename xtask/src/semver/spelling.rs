//! Types and generics from rustdoc's JSON, as source that another crate could hold.

use std::cell::Cell;
use std::collections::HashMap;

use serde_json::Value;

use super::{list, text, variant};

/// The path by which users know an item, under the one at which it is defined.
pub(super) type PublicPaths = HashMap<String, String>;

pub(super) struct Speller<'a> {
    pub(super) krate: &'a Value,
    pub(super) public: &'a PublicPaths,
    /// What `Self` stands for.
    pub(super) this: &'a str,
    /// What a lifetime that was left out is called.
    pub(super) elided: &'a str,
    /// Set once an item is named that users cannot name.
    pub(super) is_hidden: &'a Cell<bool>,
}

/// The parameters that an item declares, the names by which it passes them on, and its conditions.
#[derive(Clone, Default)]
pub(super) struct Generics {
    pub(super) declared: Vec<String>,
    pub(super) names: Vec<String>,
    pub(super) conditions: Vec<String>,
}

impl Generics {
    /// The types and the constants, as a call names them.
    pub(super) fn arguments(&self) -> String {
        let types = self.names.iter().filter(|name| !name.starts_with('\'')).cloned();
        format!("::<{}>", Vec::from_iter(types).join(", "))
    }

    /// The text before and after a signature.
    pub(super) fn around(&self) -> (String, String) {
        let mut declared = self.declared.clone();
        declared.sort_by_key(|parameter| !parameter.starts_with('\''));
        (format!("<{}>", declared.join(", ")), format!("where {}", self.conditions.join(", ")))
    }
}

pub(super) fn definition(krate: &Value, id: &Value) -> String {
    join(&krate["paths"][id.to_string()]["path"], "::", |segment| text(segment).to_owned())
}

pub(super) fn join(items: &Value, between: &str, spell: impl Fn(&Value) -> String) -> String {
    Vec::from_iter(list(items).iter().map(spell)).join(between)
}

impl Speller<'_> {
    pub(super) fn path(&self, path: &Value) -> String {
        let defined = definition(self.krate, &path["id"]);
        let segments = Vec::from_iter(defined.split("::"));
        let name = match (self.public.get(&defined), &segments[..]) {
            (Some(public), _) => public.clone(),
            (_, [_, "sync", "atomic", name]) => format!("std::sync::atomic::{name}"),
            (_, ["core" | "alloc" | "std", module, .., name]) => format!("std::{module}::{name}"),
            (_, [krate, .., name]) if !self.public.contains_key(*krate) => {
                format!("{krate}::{name}")
            }
            _ => {
                self.is_hidden.set(true);
                defined
            }
        };
        name + &self.arguments(&path["args"])
    }

    fn arguments(&self, arguments: &Value) -> String {
        let argument = |argument: &Value| match variant(argument) {
            ("lifetime", name) => self.lifetime(name),
            ("const", constant) => text(&constant["expr"]).to_owned(),
            (_, ty) => self.ty(ty),
        };
        let constraint = |it: &Value| match variant(&it["binding"]) {
            ("equality", term) => format!("{} = {}", text(&it["name"]), self.ty(&term["type"])),
            (_, bounds) => format!("{}: {}", text(&it["name"]), self.bounds(bounds)),
        };
        match variant(arguments) {
            ("angle_bracketed", it) => {
                let all = list(&it["args"]).iter().map(argument);
                let all = all.chain(list(&it["constraints"]).iter().map(constraint));
                format!("<{}>", Vec::from_iter(all).join(", "))
            }
            ("parenthesized", it) => self.call(&it["inputs"], |input| input, &it["output"]),
            _ => String::new(),
        }
    }

    /// The lifetimes left out here are the callee's own.
    fn call(&self, inputs: &Value, ty: fn(&Value) -> &Value, output: &Value) -> String {
        let within = Speller { elided: "'_", ..*self };
        format!("({}) -> {}", join(inputs, ", ", |input| within.ty(ty(input))), within.ty(output))
    }

    fn lifetime(&self, name: &Value) -> String {
        name.as_str().filter(|&name| name != "'_").unwrap_or(self.elided).to_owned()
    }

    pub(super) fn ty(&self, ty: &Value) -> String {
        match variant(ty) {
            ("resolved_path", path) => self.path(path),
            ("generic", name) if name == "Self" => self.this.to_owned(),
            ("generic" | "primitive", name) => text(name).replace("never", "!"),
            ("tuple", types) => format!("({})", join(types, "", |ty| self.ty(ty) + ",")),
            ("slice", ty) => format!("[{}]", self.ty(ty)),
            ("array", it) => format!("[{}; {}]", self.ty(&it["type"]), text(&it["len"])),
            ("impl_trait", bounds) => format!("impl {}", self.bounds(bounds)),
            ("borrowed_ref", it) => {
                let mutable = if it["is_mutable"] == true { "mut" } else { "" };
                format!("&{} {mutable} ({})", self.lifetime(&it["lifetime"]), self.ty(&it["type"]))
            }
            ("raw_pointer", it) => {
                let kind = if it["is_mutable"] == true { "mut" } else { "const" };
                format!("*{kind} ({})", self.ty(&it["type"]))
            }
            ("dyn_trait", it) => {
                let traits = join(&it["traits"], " + ", |bound| self.bound(bound));
                let outlives = it["lifetime"].as_str().map(|_| self.lifetime(&it["lifetime"]));
                format!("dyn {traits} + {}", outlives.unwrap_or_default())
            }
            ("function_pointer", it) => {
                format!("fn{}", self.call(&it["sig"]["inputs"], |it| &it[1], &it["sig"]["output"]))
            }
            ("qualified_path", it) => {
                let (owner, of) = (self.ty(&it["self_type"]), self.path(&it["trait"]));
                format!("<{owner} as {of}>::{}", text(&it["name"]))
            }
            ("", _) => "()".to_owned(),
            (other, _) => format!("compile_error!(\"the probe cannot spell a {other}\")"),
        }
    }

    fn bound(&self, bound: &Value) -> String {
        let lifetimes = join(&bound["generic_params"], ", ", |it| text(&it["name"]).to_owned());
        match bound["modifier"] == "maybe" {
            true => "?Sized".to_owned(),
            false if lifetimes.is_empty() => self.path(&bound["trait"]),
            false => format!("for<{lifetimes}> {}", self.path(&bound["trait"])),
        }
    }

    pub(super) fn bounds(&self, bounds: &Value) -> String {
        join(bounds, " + ", |bound| match variant(bound) {
            ("trait_bound", bound) => self.bound(bound),
            ("outlives", name) => self.lifetime(name),
            (_, used) => format!("use<{}>", join(used, ", ", |it| text(variant(it).1).to_owned())),
        })
    }

    /// `outer` with `generics` added.
    pub(super) fn generics(&self, generics: &Value, mut outer: Generics) -> Generics {
        for parameter in list(&generics["params"]) {
            let name = text(&parameter["name"]);
            let declared = match variant(&parameter["kind"]) {
                (_, it) if it["is_synthetic"] == true => continue,
                ("type", it) => format!("{name}: {}", self.bounds(&it["bounds"])),
                ("const", it) => format!("const {name}: {}", self.ty(&it["type"])),
                _ => name.to_owned(),
            };
            outer.declared.push(declared);
            outer.names.push(name.to_owned());
        }
        for condition in list(&generics["where_predicates"]) {
            if let ("bound_predicate", it) = variant(condition) {
                let (ty, bounds) = (self.ty(&it["type"]), self.bounds(&it["bounds"]));
                outer.conditions.push(format!("{ty}: {bounds}"));
            }
        }
        outer
    }
}
