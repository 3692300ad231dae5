//! Other people's plugins: loading them, surviving them, and helping to write them.

mod authoring;
mod faults;
mod isolation;
mod loading;

use std::path::Path;
use std::process::Command;

use copep_tests::{Lab, Simulated, run};

const EXAMPLE: &str = "../plugins/c-example/example.c";
const FAULTY: &str = "e2e/plugins/faulty.c";

const STRICT_C: &str = "-std=c99 -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror";

/// Compiles a C file of the project to a library in the lab.
fn compile(lab: &Lab, source: &str, library: &str, defines: &[&str]) {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    std::fs::create_dir_all(lab.path(library).parent().unwrap()).unwrap();
    let mut gcc = Command::new("gcc");
    gcc.args(STRICT_C.split(' ')).args(["-Wno-unused-function", "-shared", "-fPIC", "-I"]);
    gcc.arg(tests.join("../plugin-api/include")).arg(tests.join(source));
    gcc.args(defines.iter().map(|define| format!("-D{define}")));
    run(gcc.arg("-o").arg(lab.path(library))).ok();
}

/// A lab with six genomes, a matrix `matrix.phy` and two alignments in `genes`.
fn lab() -> Lab {
    let lab = Lab::with(&Simulated::new(6, 1).genomes);
    lab.write("matrix.phy", "5\na\nb 5\nc 9 10\nd 9 10 8\ne 8 9 7 3\n");
    lab.write("genes/one.faa", ">a\nMKWLEDFHIP\n>b\nMKWLEDFHIQ\n>c\nMKWLEEYHLQ\n>d\nMRWLEEYHLQ\n");
    lab.write("genes/two.faa", ">a\nMKWLEDFHIP\n>b\nMKWLEEYHLP\n>c\nMKWLQEYHLP\n>d\nMKWIQEYHLP\n");
    lab
}
