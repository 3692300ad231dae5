//! Types and signatures from rustdoc's JSON, as text. A type goes by its last name alone and a
//! parameter by none, since a caller sees neither the module that defines the one nor the other.

use serde_json::Value;

pub fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

/// The name and the contents of an enum's variant, as serde writes it.
pub fn variant(value: &Value) -> (&str, &Value) {
    let only = value.as_object().and_then(|fields| fields.iter().next());
    only.map_or((text(value), &Value::Null), |(name, contents)| (name, contents))
}

/// Items between two marks, or nothing at all if there are none.
fn between(open: &str, items: impl Iterator<Item = String>, close: &str) -> String {
    let items = Vec::from_iter(items).join(", ");
    if items.is_empty() { items } else { format!("{open}{items}{close}") }
}

fn call(inputs: impl Iterator<Item = String>, output: &Value) -> String {
    let output = (!output.is_null()).then(|| format!(" -> {}", type_name(output)));
    format!("({}){}", Vec::from_iter(inputs).join(", "), output.unwrap_or_default())
}

pub fn path(path: &Value) -> String {
    let name = text(&path["path"]).rsplit("::").next().unwrap();
    let argument = |argument| match variant(argument) {
        ("type", inner) => type_name(inner),
        ("lifetime", inner) => text(inner).to_owned(),
        (_, inner) => text(&inner["expr"]).to_owned(),
    };
    let constraint = |it: &Value| {
        format!("{} = {}", text(&it["name"]), type_name(&it["binding"]["equality"]["type"]))
    };
    let arguments = match variant(&path["args"]) {
        ("parenthesized", inner) => call(list(&inner["inputs"]).map(type_name), &inner["output"]),
        (_, inner) => {
            let constraints = list(&inner["constraints"]).map(constraint);
            between("<", list(&inner["args"]).map(argument).chain(constraints), ">")
        }
    };
    format!("{name}{arguments}")
}

pub fn bounds(bounds: &Value) -> String {
    let bound = |bound| match variant(bound) {
        ("trait_bound", inner) if inner["modifier"] == "maybe" => {
            format!("?{}", path(&inner["trait"]))
        }
        ("trait_bound", inner) => path(&inner["trait"]),
        (_, inner) => inner.to_string(),
    };
    between(" [", list(bounds).map(bound), "]")
}

pub fn type_name(value: &Value) -> String {
    let (kind, inner) = variant(value);
    let (target, mutable) = (|| type_name(&inner["type"]), inner["is_mutable"] == true);
    match kind {
        "" => "_".to_owned(),
        "generic" | "primitive" => text(inner).to_owned(),
        "resolved_path" => path(inner),
        "tuple" => call(list(inner).map(type_name), &Value::Null),
        "slice" => format!("[{}]", type_name(inner)),
        "array" => format!("[{}; {}]", target(), text(&inner["len"])),
        "raw_pointer" => format!("*{} {}", if mutable { "mut" } else { "const" }, target()),
        "borrowed_ref" => {
            let lifetime =
                inner["lifetime"].as_str().map(|it| format!("{it} ")).unwrap_or_default();
            format!("&{lifetime}{}{}", if mutable { "mut " } else { "" }, target())
        }
        "impl_trait" => format!("impl{}", bounds(inner)),
        "dyn_trait" => between("dyn [", list(&inner["traits"]).map(|it| path(&it["trait"])), "]"),
        "function_pointer" => format!("fn{}", function(inner)),
        "qualified_path" => format!("{}::{}", type_name(&inner["self_type"]), text(&inner["name"])),
        other => panic!("rustdoc has a new kind of type, `{other}`"),
    }
}

pub fn generics(generics: &Value) -> String {
    let declared =
        list(&generics["params"]).filter(|it| it["kind"]["type"]["is_synthetic"] != true);
    let parameter =
        |it: &Value| format!("{}{}", text(&it["name"]), bounds(&it["kind"]["type"]["bounds"]));
    let clause = |it: &Value| {
        let predicate = &it["bound_predicate"];
        format!("{}{}", type_name(&predicate["type"]), bounds(&predicate["bounds"]))
    };
    between(
        "<",
        declared.map(parameter).chain(list(&generics["where_predicates"]).map(clause)),
        ">",
    )
}

pub fn function(function: &Value) -> String {
    let signature = &function["sig"];
    let inputs = list(&signature["inputs"]).map(|input| type_name(&input[1]));
    let danger = if function["header"]["is_unsafe"] == true { ", unsafe" } else { "" };
    format!("{}{}{danger}", generics(&function["generics"]), call(inputs, &signature["output"]))
}
