//! The data sets that accuracy is measured on.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};

use copep_formats::{file_stem, read_text};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Lab, data, peer, run, score};

/// The eight sets of protein files.
pub const SETS: [&str; 8] = [
    "vertebrates64",
    "fish25",
    "plastids17",
    "vertebrates250",
    "invertebrates200",
    "plastids120",
    "prokaryotes110",
    "ecoli23",
];

/// A genome's name, and the header and sequence of each of its proteins.
pub type Genome = (String, Vec<(String, String)>);

/// The files of a folder, in order.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    files.retain(|file| file.is_file());
    files.sort();
    files
}

/// The genomes of a set, in the order of their names.
pub fn genomes(set: &str) -> Vec<Genome> {
    let read = |file: &PathBuf| {
        let text = format!("\n{}", read_text(file).unwrap());
        let records = text.split("\n>").skip(1).filter_map(|record| record.split_once('\n'));
        let proteins = records.map(|(header, sequence)| (header.to_owned(), sequence.to_owned()));
        let name = file_stem(file.file_name().unwrap().to_str().unwrap()).to_owned();
        (name, proteins.collect())
    };
    files_in(&data(set).join("genomes")).iter().map(read).collect()
}

/// Writes genomes into a lab with the headers p1, p2, …, so that no method sees a gene's name.
pub fn add_anonymous(lab: &Lab, genomes: &[Genome]) {
    for (name, proteins) in genomes {
        let records = (1..).zip(proteins).map(|(number, (_, it))| format!(">p{number}\n{it}\n"));
        lab.add(&(name.clone(), records.collect()));
    }
}

/// A lab with the whole of a set.
pub fn complete(set: &str) -> Lab {
    let lab = Lab::default();
    add_anonymous(&lab, &genomes(set));
    lab
}

/// A lab with a set's own files, which are unpacked if they come as an archive and else linked.
pub fn original(set: &str) -> Lab {
    let (lab, archive) = (Lab::default(), data(set).join("genomes.tar.xz"));
    if archive.exists() {
        run(peer("tar").arg("-xf").arg(archive).current_dir(lab.path(""))).ok();
    } else {
        for file in files_in(&data(set).join("genomes")) {
            symlink(&file, lab.path("genomes").join(file.file_name().unwrap())).unwrap();
        }
    }
    lab
}

/// A lab with a set in which every third genome has lost a random 40% of its proteins.
pub fn incomplete(set: &str, seed: u64) -> Lab {
    thinned(set, seed, 3, |_| 0.6)
}

/// The same where every genome has lost from 20% to 70%.
pub fn partial(set: &str, seed: u64) -> Lab {
    thinned(set, seed, 1, |random| random.random_range(0.3..0.8))
}

fn thinned(set: &str, seed: u64, every: usize, kept: fn(&mut ChaCha8Rng) -> f64) -> Lab {
    let (lab, mut genomes) = (Lab::default(), genomes(set));
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    for (_, proteins) in genomes.iter_mut().step_by(every) {
        proteins.shuffle(&mut random);
        proteins.truncate((proteins.len() as f64 * kept(&mut random)).round() as usize);
    }
    add_anonymous(&lab, &genomes);
    lab
}

/// The number of the set's reference splits in the tree of a lab's genomes.
pub fn splits(set: &str, lab: &Lab, options: &str) -> usize {
    score(set, &lab.copep(format!("tree genomes {options}").trim_end()).ok()).0
}
