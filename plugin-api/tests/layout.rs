//! Pins the ABI, and has a C compiler confirm that the header and `sys` agree.
//!
//! The numbers here are promises to every plugin ever built. Lines may be added, and none changes
//! but the version.

#![cfg(target_pointer_width = "64")]

use std::collections::BTreeSet;
use std::ffi::{c_char, c_void};
use std::io::Write;
use std::mem::offset_of;
use std::process::{Command, Stdio};

use copep_plugin_api::sys::*;
use copep_plugin_api::{HEADER, SOURCES};

/// A type's name in C.
trait CType {
    fn name() -> String;
}

macro_rules! c_types {
    ($(<$($parameter:ident),*> $rust:ty => $c:expr,)+) => {$(
        impl<$($parameter: CType),*> CType for $rust {
            fn name() -> String {
                format!(concat!("__typeof__(", $c, ")") $(, $parameter::name())*)
            }
        }
    )+};
}

c_types! {
    <> () => "void",
    <> c_void => "void",
    <> i8 => "int8_t",
    <> u8 => "uint8_t",
    <> u32 => "uint32_t",
    <> u64 => "uint64_t",
    <> usize => "size_t",
    <> f64 => "double",
    <T> *const T => "{} const *",
    <T> *mut T => "{} *",
    <T> Option<T> => "{}",
    <R, A, B> unsafe extern "C" fn(A, B) -> R => "{} (*)({}, {})",
    <R, A, B, C> unsafe extern "C" fn(A, B, C) -> R => "{} (*)({}, {}, {})",
    <R, A, B, C, D> unsafe extern "C" fn(A, B, C, D) -> R => "{} (*)({}, {}, {}, {})",
}

fn c_type_of<Table, Field: CType>(_: fn(Table) -> Field) -> String {
    Field::name()
}

fn claims_about_field(table: &str, field: &str, offset: usize, kind: &str) -> [String; 2] {
    [
        format!("offsetof({table}, {field}) == {offset}"),
        format!("__builtin_types_compatible_p(__typeof__((({table} *)0)->{field}), {kind})"),
    ]
}

/// Each table with its size, and each of its fields with its offset; then the same for what it has
/// gained.
macro_rules! tables {
    ($(
        $table:ident $size:literal { $($field:ident $offset:literal),+ }
        $(+ $grown:ident $whole:literal { $($added:ident $at:literal),+ })?
    )+) => {
        c_types! { $(<> $table => stringify!($table),)+ }

        #[test]
        fn sizes_and_offsets_are_as_released() {$(
            assert_eq!(size_of::<$table>(), $size, stringify!($table));
            $(assert_eq!(offset_of!($table, $field), $offset, stringify!($table.$field));)+
            $(
                assert_eq!(size_of::<$grown>(), $whole, stringify!($grown));
                $(assert_eq!(offset_of!($grown, $added), $at, stringify!($grown.$added));)+
            )?
        )+}

        fn claims_about_tables() -> Vec<String> {
            let mut claims = Vec::new();
            $(
                // With no `..`, this fails to compile if a field is left out.
                let _ = |$table { $($field: _),+ }: $table| ();
                let table = stringify!($table);
                let sizes = [$size $(, $whole)?];
                claims.push(format!("sizeof({table}) == {}", sizes[sizes.len() - 1]));
                $(
                    let kind = c_type_of(|it: $table| it.$field);
                    claims.extend(claims_about_field(table, stringify!($field), $offset, &kind));
                )+
                $(
                    let _ = |$grown { first: _, $($added: _),+ }: $grown| ();
                    $(
                        let kind = c_type_of(|it: $grown| it.$added);
                        claims.extend(claims_about_field(table, stringify!($added), $at, &kind));
                    )+
                )?
            )+
            claims
        }
    };
}

tables! {
    copep_vectors 32 { size 0, dimensions 8, stride 16, values 24 }
    copep_column 24 { length 0, rows 8, counts 16 }
    copep_peptides 32 { size 0, k 8, sampling 16, columns 24 }
    copep_alignment 56 {
        size 0, alphabet 8, states 12, columns 16, rows 24, variability 32, block_count 40,
        block_ends 48
    } + copep_alignment_2 96 {
        weights 56, constant_sites 64, start_count 72, start 80, replicates 88
    }
    copep_genes 24 { size 0, count 8, matrices 16 }
    copep_matrix 16 { size 0, distances 8 }
    copep_node 24 { parent 0, length 8, support 16 }
    copep_source 32 { leaf_count 0, taxa 8, node_count 16, nodes 24 }
    copep_trees 24 { size 0, count 8, sources 16 }
    copep_call 128 {
        size 0, plugin 8, host 16, seed 24, options 32, taxa 40, vectors 48, peptides 56,
        alignment 64, genes 72, matrix 80, trees 88, begin 96, advance 104, report 112, fail 120
    } + copep_call_2 144 { fact 128, measure 136 }
    copep_output 64 {
        size 0, distances 8, weights 16, carry 24, carried 32, nodes 40, node_count 48,
        is_last 56
    }
    copep_option 24 { key 0, default_value 8, help 16 }
    copep_plugin 72 {
        size 0, kind 8, input 12, flags 16, name 24, summary 32, option_count 40, options 48,
        data 56, run 64
    }
    copep_library 24 { abi_version 0, size 4, plugin_count 8, plugins 16 }
}

macro_rules! constants {
    ($($name:ident $value:literal),+) => { &[$((stringify!($name), $name as u64, $value)),+] };
}

/// Each constant's name, its value in Rust and its value as released.
const CONSTANTS: &[(&str, u64, u64)] = constants! {
    COPEP_ABI_VERSION 2, COPEP_OK 0, COPEP_FAILED 1, COPEP_CANCELLED 2,
    COPEP_DISTANCE 1, COPEP_COMBINER 2, COPEP_BUILDER 3,
    COPEP_VECTORS 1, COPEP_PEPTIDES 2, COPEP_ALIGNMENT 3, COPEP_GENES 4, COPEP_MATRIX 5,
    COPEP_TREES 6, COPEP_PAIRWISE 1, COPEP_MAY_OMIT 2, COPEP_CARRIES 4,
    COPEP_ORDERED 8, COPEP_TAKES_BASES 16,
    COPEP_PROTEIN 1, COPEP_DNA 2, COPEP_MISSING 255, COPEP_NO_PARENT 0xffff_ffff_ffff_ffff,
    COPEP_NOTE 1, COPEP_WARNING 2,
    COPEP_REFINES 32
};

/// The word after `prefix` on each line that starts with it.
fn declared<'a>(text: &'a str, prefix: &str) -> BTreeSet<&'a str> {
    text.lines().filter_map(|line| line.strip_prefix(prefix)?.split([' ', ':']).next()).collect()
}

#[test]
fn constants_are_as_released_and_no_name_is_on_one_side_alone() {
    for (name, in_rust, released) in CONSTANTS {
        assert_eq!(in_rust, released, "{name}");
    }
    let rust = include_str!("../src/sys.rs");
    let pinned = BTreeSet::from_iter(CONSTANTS.iter().map(|constant| constant.0));
    assert_eq!(declared(rust, "pub const "), pinned);
    assert_eq!(declared(HEADER, "#define "), &pinned | &["COPEP_PLUGIN_H"].into());
    let tables = &declared(rust, "pub struct ") | &declared(rust, "pub type ");
    let tables = BTreeSet::from_iter(tables.iter().map(|table| table.trim_end_matches("_2")));
    assert_eq!(declared(HEADER, "typedef struct "), tables);
}

/// The compiler's complaints about some code.
fn complaints(arguments: &str, code: &str) -> String {
    let mut command = Command::new("gcc");
    command.args(arguments.split(' ')).args(["-fsyntax-only", "-"]);
    let mut gcc = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("gcc runs");
    gcc.stdin.take().unwrap().write_all(code.as_bytes()).unwrap();
    let output = gcc.wait_with_output().unwrap();
    assert!(output.status.success() || !output.stderr.is_empty());
    String::from_utf8_lossy(&output.stderr).into_owned()
}

fn disagreements(header: &str) -> String {
    // Rust has no `char` of its own, only the integer that stands for it.
    let prelude =
        format!("#include <stddef.h>\n#include <stdint.h>\n#define char {}\n", c_char::name());
    let constants = CONSTANTS.iter().map(|(name, value, _)| format!("{name} == {value}u"));
    let claims = claims_about_tables().into_iter().chain(constants);
    let claims = claims.map(|claim| format!("_Static_assert({claim}, \"{claim}\");\n"));
    complaints("-x c -std=c11", &(prelude + header + &String::from_iter(claims)))
}

#[test]
fn the_header_agrees_with_rust_on_every_offset_type_and_constant() {
    assert_eq!(disagreements(HEADER), "");
}

#[test]
fn a_changed_header_is_noticed() {
    for (before, after) in [
        ("double sampling;", "uint64_t sampling;"),
        ("size_t stride;", "size_t stride, extra;"),
        ("uint32_t level", "uint64_t level"),
        ("COPEP_DNA 2u", "COPEP_DNA 3u"),
    ] {
        assert_ne!(disagreements(&HEADER.replace(before, after)), "", "{after}");
    }
}

#[test]
fn the_header_is_strict_c_and_strict_cpp() {
    for language in ["-x c -std=c99", "-x c++ -std=c++11"] {
        let warnings = "-pedantic -Wall -Wextra -Wconversion -Wshadow -Wpadded";
        assert_eq!(complaints(&format!("{language} {warnings}"), HEADER), "");
    }
}

#[test]
fn the_starter_carries_every_module() {
    for (path, text) in SOURCES {
        let folder = path.rsplit_once('/').unwrap().0;
        for module in &declared(text, "mod ") | &declared(text, "pub mod ") {
            let stem = format!("{folder}/{}", module.trim_end_matches(';'));
            let forms = [format!("{stem}.rs"), format!("{stem}/mod.rs")];
            assert!(
                SOURCES.iter().any(|(listed, _)| forms.contains(&listed.to_string())),
                "{stem}"
            );
        }
    }
}
