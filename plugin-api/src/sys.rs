//! The tables of `copep_plugin.h`, field for field. The header documents them.
//!
//! A table that has grown keeps its first form here, so that code which builds one still compiles.
//! The whole of it has the version in its name.

#![allow(missing_docs, non_camel_case_types)]

use std::ffi::{c_char, c_void};

pub const COPEP_ABI_VERSION: u32 = 2;

pub const COPEP_OK: u32 = 0;
pub const COPEP_FAILED: u32 = 1;
pub const COPEP_CANCELLED: u32 = 2;

pub const COPEP_DISTANCE: u32 = 1;
pub const COPEP_COMBINER: u32 = 2;
pub const COPEP_BUILDER: u32 = 3;

pub const COPEP_VECTORS: u32 = 1;
pub const COPEP_PEPTIDES: u32 = 2;
pub const COPEP_ALIGNMENT: u32 = 3;
pub const COPEP_GENES: u32 = 4;
pub const COPEP_MATRIX: u32 = 5;
pub const COPEP_TREES: u32 = 6;

pub const COPEP_PAIRWISE: u64 = 1;
pub const COPEP_MAY_OMIT: u64 = 2;
pub const COPEP_CARRIES: u64 = 4;
pub const COPEP_ORDERED: u64 = 8;
pub const COPEP_TAKES_BASES: u64 = 16;
pub const COPEP_REFINES: u64 = 32;

pub const COPEP_PROTEIN: u32 = 1;
pub const COPEP_DNA: u32 = 2;
pub const COPEP_MISSING: u8 = 255;
pub const COPEP_NO_PARENT: usize = usize::MAX;

pub const COPEP_NOTE: u32 = 1;
pub const COPEP_WARNING: u32 = 2;

#[repr(C)]
pub struct copep_vectors {
    pub size: usize,
    pub dimensions: usize,
    pub stride: usize,
    pub values: *const f64,
}

#[repr(C)]
pub struct copep_column {
    pub length: usize,
    pub rows: *const u64,
    pub counts: *const u32,
}

#[repr(C)]
pub struct copep_peptides {
    pub size: usize,
    pub k: usize,
    pub sampling: f64,
    pub columns: *const copep_column,
}

#[repr(C)]
pub struct copep_alignment {
    pub size: usize,
    pub alphabet: u32,
    pub states: u32,
    pub columns: usize,
    pub rows: *const *const u8,
    pub variability: *const f64,
    pub block_count: usize,
    pub block_ends: *const usize,
}

#[repr(C)]
pub struct copep_alignment_2 {
    pub first: copep_alignment,
    pub weights: *const u32,
    pub constant_sites: *const u64,
    pub start_count: usize,
    pub start: *const copep_node,
    pub replicates: usize,
}

#[repr(C)]
pub struct copep_genes {
    pub size: usize,
    pub count: usize,
    pub matrices: *const *const f64,
}

#[repr(C)]
pub struct copep_matrix {
    pub size: usize,
    pub distances: *const f64,
}

pub type copep_node = crate::Node;

#[repr(C)]
pub struct copep_source {
    pub leaf_count: usize,
    pub taxa: *const usize,
    pub node_count: usize,
    pub nodes: *const copep_node,
}

#[repr(C)]
pub struct copep_trees {
    pub size: usize,
    pub count: usize,
    pub sources: *const copep_source,
}

#[repr(C)]
pub struct copep_call {
    pub size: usize,
    pub plugin: *const copep_plugin,
    pub host: *mut c_void,
    pub seed: u64,
    pub options: *const *const c_char,
    pub taxa: usize,
    pub vectors: *const copep_vectors,
    pub peptides: *const copep_peptides,
    pub alignment: *const copep_alignment,
    pub genes: *const copep_genes,
    pub matrix: *const copep_matrix,
    pub trees: *const copep_trees,
    pub begin: unsafe extern "C" fn(*const copep_call, *const c_char, u64),
    pub advance: unsafe extern "C" fn(*const copep_call, u64) -> u32,
    pub report: unsafe extern "C" fn(*const copep_call, u32, *const c_char),
    pub fail: unsafe extern "C" fn(*const copep_call, *const c_char) -> u32,
}

#[repr(C)]
pub struct copep_call_2 {
    pub first: copep_call,
    pub fact: unsafe extern "C" fn(*const copep_call, *const c_char, *const c_char),
    pub measure: unsafe extern "C" fn(*const copep_call, *const c_char, *const f64, usize),
}

#[repr(C)]
pub struct copep_output {
    pub size: usize,
    pub distances: *mut f64,
    pub weights: *mut f64,
    pub carry: *mut f64,
    pub carried: usize,
    pub nodes: *mut copep_node,
    pub node_count: usize,
    pub is_last: usize,
}

#[repr(C)]
pub struct copep_option {
    pub key: *const c_char,
    pub default_value: *const c_char,
    pub help: *const c_char,
}

#[repr(C)]
pub struct copep_plugin {
    pub size: usize,
    pub kind: u32,
    pub input: u32,
    pub flags: u64,
    pub name: *const c_char,
    pub summary: *const c_char,
    pub option_count: usize,
    pub options: *const copep_option,
    pub data: *const c_void,
    pub run: Option<unsafe extern "C" fn(*const copep_call, *mut copep_output) -> u32>,
}

#[repr(C)]
pub struct copep_library {
    pub abi_version: u32,
    pub size: u32,
    pub plugin_count: usize,
    pub plugins: *const copep_plugin,
}
