//! Running PHYLIP's programs.

use std::fs::{self, File};

use copep_tests::{Lab, peer, run};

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
