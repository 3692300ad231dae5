//! The public items of every library crate, from rustdoc's JSON.
//!
//! Besides an item's signature, a line records whatever else a caller may rest on: that a struct has
//! no other fields, an enum no other variants, a trait no other methods to write, and which traits a
//! type has.

use std::fs;
use std::process::Command;

use copep_tests::run;
use serde_json::Value;

use crate::releases::{Lines, checkout, here, require_kept};
use crate::signatures::{bounds, function, generics, list, path, text, type_name, variant};

/// Traits that the compiler gives, and that no stable program can name.
const UNNAMEABLE: [&str; 3] = ["Freeze", "StructuralPartialEq", "UnsafeUnpin"];

#[test]
fn every_public_item_is_as_it_was() {
    let cargo = |arguments: &str| {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments.split(' ')).env("RUSTDOC", here("rustdoc-json"));
        run(cargo.current_dir(checkout()))
    };
    cargo("doc --workspace --lib --no-deps --locked").ok();
    let workspace = cargo("metadata --no-deps --format-version 1").json();
    let published = list(&workspace["packages"]).filter(|package| package["publish"].is_null());
    let targets = published.flat_map(|package| list(&package["targets"]));
    let mut lines = Lines::new();
    for library in targets.filter(|target| target["kind"][0] == "lib") {
        let name = text(&library["name"]);
        let file = format!("{}/doc/{name}.json", text(&workspace["target_directory"]));
        let docs: Value = serde_json::from_slice(&fs::read(file).unwrap()).unwrap();
        let mut walk = Walk { index: &docs["index"], lines: &mut lines };
        walk.item(name, walk.get(&docs["root"]));
    }
    require_kept("api.txt", |_| lines.clone());
}

struct Walk<'a> {
    index: &'a Value,
    lines: &'a mut Lines,
}

fn is_exhaustive(item: &Value) -> bool {
    !list(&item["attrs"]).any(|attribute| attribute == "non_exhaustive")
}

fn names<'a>(items: impl IntoIterator<Item = &'a Value>) -> String {
    Vec::from_iter(items.into_iter().map(|item| text(&item["name"]))).join(", ")
}

impl<'a> Walk<'a> {
    /// Null for an item that is hidden, private or another crate's.
    fn get(&self, id: &Value) -> &'a Value {
        &self.index[id.to_string()]
    }

    fn all(&self, ids: &Value) -> Vec<&'a Value> {
        list(ids).map(|id| self.get(id)).collect()
    }

    fn say(&mut self, line: String) {
        self.lines.insert(line);
    }

    fn members(&mut self, parent: &str, items: &[&'a Value]) {
        for item in items.iter().filter(|item| !item.is_null()) {
            let name = item["name"].as_str().unwrap_or_else(|| text(&item["inner"]["use"]["name"]));
            self.item(&format!("{parent}::{name}"), item);
        }
    }

    fn item(&mut self, at: &str, item: &'a Value) {
        let (kind, inner) = variant(&item["inner"]);
        match kind {
            "module" => self.members(at, &self.all(&inner["items"])),
            "use" if inner["is_glob"] == true => panic!("{at}: name the items, and not a glob"),
            "use" if self.get(&inner["id"]).is_null() => self.say(format!("{at} is there")),
            "use" => self.item(at, self.get(&inner["id"])),
            "function" => {
                self.say(format!("{at}{}", function(inner)));
                self.lines.extend(
                    (inner["header"]["is_const"] == true).then(|| format!("{at} is const")),
                );
            }
            "struct_field" => self.say(format!("{at}: {}", type_name(inner))),
            "constant" | "static" | "assoc_const" | "type_alias" | "assoc_type" => {
                self.say(format!(
                    "{at}: {}{}",
                    type_name(&inner["type"]),
                    bounds(&inner["bounds"])
                ));
            }
            "struct" | "variant" => self.fields(at, item, &inner["kind"]),
            "enum" => {
                let variants = self.all(&inner["variants"]);
                if is_exhaustive(item) && inner["has_stripped_variants"] == false {
                    self.say(format!("{at} has only the variants {}", names(variants.clone())));
                }
                self.members(at, &variants);
            }
            "trait" => {
                let items = self.all(&inner["items"]);
                let is_provided = |item: &&Value| item["inner"]["function"]["has_body"] == true;
                let required = names(items.iter().copied().filter(|item| !is_provided(item)));
                self.say(format!("{at}{} requires only {required}", bounds(&inner["bounds"])));
                self.lines
                    .extend((inner["is_dyn_compatible"] == true).then(|| format!("{at} is dyn")));
                self.members(at, &items);
            }
            "macro" => {}
            other => panic!("{at}: rustdoc has a new kind of item, `{other}`"),
        }
        if ["struct", "variant", "enum", "trait", "macro", "module"].contains(&kind) {
            self.say(format!("{at}{} is there", generics(&inner["generics"])));
        }
        self.all(&inner["impls"]).into_iter().for_each(|block| self.block(at, block));
    }

    fn fields(&mut self, at: &str, item: &Value, layout: &Value) {
        let (kind, inner) = variant(layout);
        let fields = self.all(if kind == "tuple" { inner } else { &inner["fields"] });
        let are_public = inner["has_stripped_fields"] != true && !fields.contains(&&Value::Null);
        if is_exhaustive(item) && are_public {
            self.say(format!("{at} has only the fields ({})", names(fields.clone())));
        }
        self.members(at, &fields);
    }

    fn block(&mut self, at: &str, block: &'a Value) {
        let inner = &block["inner"]["impl"];
        if inner["trait"].is_null() {
            return self.members(at, &self.all(&inner["items"]));
        }
        let name = path(&inner["trait"]);
        if inner["blanket_impl"].is_null()
            && inner["is_negative"] == false
            && !UNNAMEABLE.contains(&&*name)
        {
            let types =
                self.all(&inner["items"]).into_iter().map(|it| &it["inner"]["assoc_type"]["type"]);
            let types = String::from_iter(
                types.filter(|it| !it.is_null()).map(|it| format!(", {}", type_name(it))),
            );
            self.say(format!("{at}: impl {name} for {}{types}", type_name(&inner["for"])));
        }
    }
}
