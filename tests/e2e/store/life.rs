//! A random life of a folder, its store and its daemon, in which every answer is a fresh run's.

use std::fs;
use std::os::unix::fs::symlink;

use copep_tests::{Lab, Simulated, Watching};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SETTINGS: [&str; 6] = [
    "",
    "method = 'peptides'",
    "[core]\nseed = 5\nbuilder = 'nj'",
    "keep = ['genes']\n[core]\nseed = 2",
    "k = 3\n[peptides]\nk = 6",
    "support = 3\n[peptides]\nsupport = 0",
];

const QUERIES: [&str; 8] = [
    "tree",
    "tree",
    "tree -m qr --rank 12",
    "tree -m genes",
    "tree -m peptides -k 5",
    "tree --seed 5",
    "distances",
    "genomes",
];

struct Life {
    lab: Lab,
    genomes: Vec<(String, String)>,
    daemon: Option<Watching>,
    random: ChaCha8Rng,
}

impl Life {
    /// Makes one change. The first four genomes stay, so that there is always a tree.
    fn change(&mut self) {
        let Self { lab, genomes, daemon, random } = self;
        let mut name = || format!("taxon{:02}.faa", random.random_range(5..=20));
        let [file, other] = [name(), name()].map(|name| lab.path("genomes").join(name));
        let (target, genome) = (lab.path(name()), &genomes.choose(random).unwrap().1);
        // A change to what is not there is no change.
        let _ = match random.random_range(0..14) {
            0..3 => fs::write(file, genome),
            3 => fs::write(file, "<html>Not found</html>"),
            4 => fs::remove_file(file),
            5 => fs::rename(file, other),
            6 => fs::write(&target, genome).and_then(|()| symlink(target, file)),
            7 => fs::remove_file(target),
            8 | 9 => fs::write(lab.path("genomes/copep.toml"), SETTINGS.choose(random).unwrap()),
            10 => {
                let name = random.random_range(0..3);
                fs::write(
                    lab.path("genomes/names.tsv"),
                    format!("genome\tname\ntaxon01\tn{name}\n"),
                )
            }
            11 => {
                // All at once: a daemon may refill a folder that is being emptied.
                let _ = fs::rename(lab.path("genomes/.copep"), lab.path("deleted"));
                fs::remove_dir_all(lab.path("deleted"))
            }
            _ => {
                // Kills the last one, wherever it is.
                let was_running = daemon.take().is_some();
                *daemon = (!was_running || random.random()).then(|| lab.watch());
                Ok(())
            }
        };
    }

    fn ask(&mut self) {
        let (lab, query) = (&self.lab, QUERIES.choose(&mut self.random).unwrap());
        let (ours, fresh) = (lab.copep(&format!("{query} genomes")).ok(), lab.fresh(query));
        assert!(agree(&ours, &fresh), "{query}:\n{ours}\n{fresh}");
        let status = lab.copep("status genomes").ok();
        for method in ["core", "peptides", "genes"] {
            if status.contains(&format!("{method}, current")) {
                let fresh = lab.fresh(&format!("tree -m {method}"));
                assert!(agree(&lab.published(method), &fresh), "{method} is not current");
            }
        }
    }
}

/// Whether two outputs are the same, but for rounding.
fn agree(first: &str, second: &str) -> bool {
    let [first, second] =
        [first, second].map(|text| Vec::from_iter(text.split_inclusive([':', ',', ')', ' '])));
    let number = |word: &str| word.trim_end_matches([',', ')', ' ']).parse::<f64>().ok();
    let is_close = |a, b| number(a).zip(number(b)).is_some_and(|(a, b)| (a - b).abs() < 1e-5);
    first.len() == second.len() && first.iter().zip(second).all(|(&a, b)| a == b || is_close(a, b))
}

#[test]
fn every_answer_is_that_of_a_fresh_run() {
    for seed in 0..3 {
        let genomes = Simulated::new(24, seed).genomes;
        let lab = Lab::with(&genomes[..18]);
        let daemon = Some(lab.watch());
        let mut life = Life { lab, genomes, daemon, random: ChaCha8Rng::seed_from_u64(seed) };
        for _ in 0..25 {
            (0..life.random.random_range(1..4)).for_each(|_| life.change());
            life.ask();
        }
    }
}
