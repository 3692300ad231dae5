//! The accuracy of every method beside its peers, and the speed of `core`.

mod peers;

use std::fs;

use copep_model::options::Method;
use copep_tests::sets::{SETS, complete, files_in, genomes, incomplete, original, splits};
use copep_tests::timing::{Benchmark, Length, median, report, timed};
use copep_tests::{score, wrong_splits};
use copep_trees::{newick, restrict, root_at_outgroup};

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark("accuracy", Length::Long, accuracy),
    Benchmark("accuracy-panels", Length::Short, panels),
    Benchmark("accuracy-regions", Length::Short, regions),
    Benchmark("accuracy-placing", Length::Long, placing),
    Benchmark("core-update", Length::Short, one_more_prokaryote),
    Benchmark("core-against-fasttree", Length::Long, against_fasttree),
];

/// The sets whose headers are gene names, as MAFFT and FastTree need.
const ORGANELLE_SETS: usize = 6;

fn print_row(cells: impl IntoIterator<Item = String>) {
    println!("| {} |", Vec::from_iter(cells).join(" | "));
}

fn print_headings(headings: &[&str]) {
    print_row(headings.iter().map(|it| it.to_string()));
    print_row(headings.iter().map(|_| "---".to_owned()));
}

/// The reference splits that each method and peer recovers, with a dash where one has no tree.
fn accuracy() {
    let methods = Method::ALL.iter().map(|method| method.word());
    let peers = ["ml", "Mash + NJ", "MAFFT + FastTree"];
    print_headings(&Vec::from_iter(["set", "of"].into_iter().chain(methods.clone()).chain(peers)));
    for (number, set) in SETS.into_iter().enumerate() {
        let lab = complete(set);
        let mash = [5, 7, 9].map(|k| score(set, &peers::mash(&lab, k)));
        let (mash, of) = mash.into_iter().max().unwrap();
        let ours = methods.clone().map(|method| format!("--method {method}"));
        let ours = ours.chain(["--builder ml".into()]).map(|options| {
            let ran = lab.copep(&format!("tree genomes {options}"));
            (ran.code == Some(0)).then(|| score(set, &ran.stdout).0)
        });
        let fasttree =
            (number < ORGANELLE_SETS).then(|| score(set, &peers::fasttree(&genomes(set))).0);
        let cells = [Some(of)].into_iter().chain(ours).chain([Some(mash), fasttree]);
        let cells = cells.map(|cell| cell.map_or("-".into(), |splits| splits.to_string()));
        print_row([set.to_owned()].into_iter().chain(cells));
    }
}

/// `core` with five panels, on complete genomes and on five draws of incomplete ones.
fn panels() {
    const SEEDS: [u64; 5] = [0, 1, 2, 3, 4];
    let row = |name: &str, found: [usize; 5]| {
        print_row([name.to_owned()].into_iter().chain(found.map(|splits| splits.to_string())));
    };
    print_headings(&["set", "seed 0", "1", "2", "3", "4"]);
    let mut totals = [0; 5];
    for set in SETS {
        let lab = complete(set);
        let found = SEEDS.map(|seed| splits(set, &lab, &format!("--seed {seed}")));
        totals.iter_mut().zip(found).for_each(|(total, found)| *total += found);
        row(set, found);
    }
    row("total", totals);
    for set in ["vertebrates250", "plastids120"] {
        row(
            &format!("{set}, incomplete"),
            SEEDS.map(|seed| splits(set, &incomplete(set, seed), "")),
        );
    }
}

fn regions() {
    let (set, lab) = ("vertebrates2456", original("vertebrates2456"));
    print_headings(&["region", "seed 0", "1", "2", "3", "4"]);
    for size in [0, 1000, 200] {
        let found =
            (0..5).map(|seed| splits(set, &lab, &format!("--region-size {size} --seed {seed}")));
        print_row([size].into_iter().chain(found).map(|it| it.to_string()));
    }
}

/// Each genome is taken out and placed again. It is one branch away if one split differs.
fn placing() {
    let lab = original("vertebrates250");
    let (whole, mut away) = (newick::read(&lab.copep("tree genomes").ok()).unwrap(), [0; 3]);
    for (leaf, name) in whole.names.iter().enumerate() {
        let others = Vec::from_iter((0..whole.names.len()).filter(|&other| other != leaf));
        let rest = restrict(&whole.value, &others);
        let names = Vec::from_iter(others.iter().map(|&other| whole.names[other].clone()));
        lab.write("rest.nwk", newick::write(&rest, &names));
        let [inside, outside] =
            [format!("genomes/{name}.faa"), format!("{name}.faa")].map(|it| lab.path(it));
        fs::rename(&inside, &outside).unwrap();
        let answer = lab
            .copep(&format!("place {name}.faa --on genomes --start rest.nwk --support 0 --json"))
            .json();
        fs::rename(&outside, &inside).unwrap();

        let sister = answer["placements"][0]["sister"].as_array().unwrap();
        let sister = Vec::from_iter(
            (0..names.len()).filter(|&it| sister.contains(&names[it].as_str().into())),
        );
        let rooted = root_at_outgroup(&rest, &sister).unwrap().tree;
        let text = newick::write(&rooted, &names);
        let placed = format!(
            "{},{name});",
            text.trim_end().trim_end_matches(';').strip_suffix(')').unwrap()
        );
        away[(wrong_splits(&placed, &newick::write(&whole.value, &whole.names)) / 2).min(2)] += 1;
    }
    println!("back where it was, one branch away, and further: {away:?}");
}

fn one_more_prokaryote() {
    let lab = original("prokaryotes110");
    let files = files_in(&lab.path("genomes"));
    let seconds =
        |store: &str| timed(|| lab.copep(&format!("tree genomes --store {store}")).ok()).1;
    // Each newcomer has a store that has never seen it.
    let updates = files.iter().step_by(23).enumerate().map(|(number, file)| {
        let store = format!("store{number}");
        fs::rename(file, lab.path("aside")).unwrap();
        seconds(&store);
        fs::rename(lab.path("aside"), file).unwrap();
        seconds(&store)
    });
    report("the 110th prokaryote", median(updates), ("cold", seconds("cold")), 20.0);
}

fn against_fasttree() {
    let (set, lab) = ("vertebrates250", complete("vertebrates250"));
    let cold = |run| timed(|| lab.copep(&format!("tree genomes --store cold{run}")).ok()).1;
    let (ours, genomes) = (median((0..3).map(cold)), genomes(set));
    let (_, theirs) = timed(|| peers::fasttree(&genomes));
    report("cold tree of vertebrates250", ours, ("mafft and fasttree", theirs), 100.0);
}
