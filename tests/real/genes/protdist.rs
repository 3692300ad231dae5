//! PHYLIP's `protdist`, for the tests and the benchmarks.

// Declared here so that the benchmarks, which include this file, have it too.
#[path = "../phylip.rs"]
pub mod phylip;

use std::fs::File;

use copep_formats::{AlignmentFormat, read_matrix, write_alignment};
use copep_model::{Alignment, DistanceMatrix};
use copep_tests::Lab;
use copep_tests::timing::timed;

/// The JTT distances of an alignment from copep and from `protdist`, each with its seconds.
pub fn ours_and_theirs(alignment: &Alignment) -> [(DistanceMatrix, f64); 2] {
    let lab = Lab::default();
    // Ten characters, as PHYLIP's names must be, and in the order in which copep sorts them.
    let names = Vec::from_iter((0..alignment.taxa()).map(|taxon| format!("taxon{taxon:05}")));
    let infile = File::create(lab.path("infile")).unwrap();
    write_alignment(std::io::BufWriter::new(infile), &names, alignment, AlignmentFormat::Phylip)
        .unwrap();

    let arguments = "distances --alignment infile --distance jtt --threads 1 -o ours";
    let (_, ours) = timed(|| lab.copep(arguments).ok());
    let ((), theirs) = timed(|| phylip::phylip(&lab, "protdist", ""));
    [("ours", ours), ("outfile", theirs)]
        .map(|(file, seconds)| (read_matrix(&lab.path(file)).unwrap().value, seconds))
}

/// The largest difference between two matrices.
pub fn largest_difference(ours: &DistanceMatrix, theirs: &DistanceMatrix) -> f64 {
    let differences = ours.lower().iter().zip(theirs.lower()).map(|(a, b)| (a - b).abs());
    differences.max_by(f64::total_cmp).unwrap()
}
