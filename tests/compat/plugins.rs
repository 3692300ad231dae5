//! The plugin ABI: a library built on each release's header, and the layout of that header.

use std::fs;
use std::path::Path;
use std::process::Command;

use copep_tests::{Lab, Simulated, run};

use crate::releases::{Lines, checkout, here, require_kept};

const HEADER: &str = "copep_plugin.h";

const USES: [&str; 9] = [
    "tree --matrix matrix.phy --builder from-matrix --seed 7 --option word=given -v",
    "tree --matrix matrix.phy --builder from-matrix --option word=!",
    "tree --trees trees.nwk --builder from-trees",
    "tree --alignment genes/one.faa --builder from-alignment",
    "distances --genes genes --distance on-alignment --combiner of-genes",
    "distances genomes --distance on-alignment",
    "distances genomes -m peptides -k 5 --distance on-peptides",
    "distances genomes -m qr --dims 3-6 --distance on-vectors",
    "tree genomes -m qr --dims 3-9 --distance on-vectors",
];

fn gcc(lab: &Lab, include: &Path, source: &Path, flags: &str) {
    let mut gcc = Command::new("gcc");
    gcc.arg("-I").arg(include).arg(source).args(flags.split(' '));
    run(gcc.current_dir(lab.path(""))).ok();
}

#[test]
fn a_plugin_built_on_a_released_header_gets_and_gives_what_it_did() {
    let lab = Lab::with(&Simulated::new(5, 1).genomes);
    lab.write("matrix.phy", "4\na\nb 5\nc 9 10\nd 9 11 8\n");
    lab.write("trees.nwk", "((a,c),b,(d,e));\n((a:1,b:2):3,d:4,c:5);\n");
    lab.write("genes/one.faa", ">a\nMKWLEDFH\n>b\nMKWLEDFQ\n>c\nMKWLEEYH\n>d\nW-WLEEYH\n");
    lab.write("genes/two.faa", ">a\nMKWLED\n>b\nMKWLEE\n>c\nMKWLQE\n>d\nMCWIQE\n");
    require_kept("plugin.txt", |release| {
        gcc(&lab, release, &here("echo.c"), "-std=c99 -Wall -Werror -shared -fPIC -o echo.so");
        let lines = |arguments: &str| {
            let ran = lab.copep(&format!("{arguments} --plugin echo.so"));
            let heard = ran.stderr.lines().filter_map(|line| Some(line.split_once("echo: ")?.1));
            // The order of genomes follows their hashes, and is no promise.
            let result = ran.stdout.lines().filter(|_| !arguments.contains("genomes"));
            let status = format!("status {}", ran.code.unwrap());
            let said = heard.chain(result).chain([&*status]);
            Vec::from_iter(said.map(|line| format!("{arguments} => {line}")))
        };
        USES.into_iter().flat_map(lines).collect()
    });
}

/// A C program that prints each constant of a header, and the place and size of each field.
fn surveyor(header: &str) -> String {
    let pieces = header.split("/*").map(|piece| piece.split_once("*/").map_or(piece, |it| it.1));
    let code = String::from_iter(pieces);
    let mut facts = Vec::new();
    for definition in code.lines().filter_map(|line| line.strip_prefix("#define COPEP_")) {
        let constant = definition.split_once(' ').filter(|(name, _)| *name != "ABI_VERSION");
        facts.extend(constant.map(|(name, _)| format!("COPEP_{name}")));
    }
    for (name, rest) in code.split("struct ").skip(1).filter_map(|it| it.split_once(" {\n")) {
        let declarations = rest.split_once('}').unwrap().0.split_terminator(';');
        let fields = Vec::from_iter(declarations.filter_map(|declaration| {
            let function = declaration.split_once("(*").and_then(|it| it.1.split(')').next());
            function.or(declaration.rsplit([' ', '*']).next()).filter(|it| !it.trim().is_empty())
        }));
        for field in &fields {
            facts.push(format!("offsetof({name}, {field})"));
            facts.push(format!("sizeof((({name} *)0)->{field})"));
            facts.push(format!("__builtin_classify_type((({name} *)0)->{field})"));
        }
        // Only a table that states its size may grow.
        facts.extend((!fields.contains(&"size")).then(|| format!("sizeof({name})")));
    }
    let print = |fact| format!("printf(\"%s = %zu\\n\", \"{fact}\", (size_t)({fact}));\n");
    let body = String::from_iter(facts.iter().map(print));
    format!("#include <stdio.h>\n#include \"{HEADER}\"\nint main(void) {{\n{body}}}\n")
}

/// `plugin-api/tests/layout.rs` ties the host's own tables to this header.
#[test]
fn the_header_keeps_every_released_constant_and_field_in_its_place() {
    let lab = Lab::default();
    require_kept("header.txt", |release| {
        lab.write("survey.c", surveyor(&fs::read_to_string(release.join(HEADER)).unwrap()));
        gcc(&lab, &checkout().join("plugin-api/include"), &lab.path("survey.c"), "-o survey");
        Lines::from_iter(run(&mut Command::new(lab.path("survey"))).ok().lines().map(Into::into))
    });
}
