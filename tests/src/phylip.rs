//! Running PHYLIP's programs.

use std::fs::{self, File};

use copep_formats::{AlignmentFormat, read_matrix, write_alignment};
use copep_model::{Alignment, DistanceMatrix};

use crate::timing::timed;
use crate::{Lab, peer, run};

/// Runs a program on a lab's `infile` or `intree`, after these choices from its menu, which are
/// parted by spaces. It writes `outfile`, and perhaps `outtree`.
pub fn phylip(lab: &Lab, program: &str, choices: &str) {
    // It would ask before overwriting them.
    for old in ["outfile", "outtree"].map(|file| lab.path(file)).iter().filter(|it| it.exists()) {
        fs::remove_file(old).unwrap();
    }
    let answers = choices.split_whitespace().chain(["Y"]).map(|answer| format!("{answer}\n"));
    lab.write("answers", String::from_iter(answers));
    let answers = File::open(lab.path("answers")).unwrap();
    run(peer("phylip").arg(program).current_dir(lab.path("")).stdin(answers)).ok();
}

/// The JTT distances of an alignment from copep and from `protdist`, each with its seconds.
pub fn beside_protdist(alignment: &Alignment) -> [(DistanceMatrix, f64); 2] {
    let lab = Lab::default();
    // Ten characters, as PHYLIP's names must be, and in the order in which copep sorts them.
    let names = Vec::from_iter((0..alignment.taxa()).map(|taxon| format!("taxon{taxon:05}")));
    let infile = File::create(lab.path("infile")).unwrap();
    write_alignment(std::io::BufWriter::new(infile), &names, alignment, AlignmentFormat::Phylip)
        .unwrap();

    let arguments = "distances --alignment infile --distance jtt --threads 1 -o ours";
    let (_, ours) = timed(|| lab.copep(arguments).ok());
    let ((), theirs) = timed(|| phylip(&lab, "protdist", ""));
    [("ours", ours), ("outfile", theirs)]
        .map(|(file, seconds)| (read_matrix(&lab.path(file)).unwrap().value, seconds))
}

/// The largest difference between two matrices.
pub fn largest_difference(ours: &DistanceMatrix, theirs: &DistanceMatrix) -> f64 {
    let differences = ours.lower().iter().zip(theirs.lower()).map(|(a, b)| (a - b).abs());
    differences.max_by(f64::total_cmp).unwrap()
}
