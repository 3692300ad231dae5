use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};

use copep_tests::{eventually, wrong_splits};
use copep_trees::newick;
use serde_json::Value;

use super::lab;

const SOURCES: [&str; 4] = [
    "genomes",
    "genomes --method genes",
    "--genes core/alignments",
    "--alignment core/concatenation.faa",
];

fn newick_of(answer: &Value) -> &str {
    answer["newick"].as_str().unwrap()
}

#[test]
fn every_source_gives_the_true_tree_and_one_likelihood() {
    let (simulated, lab) = lab();
    let heights = SOURCES.map(|source| {
        let answer =
            lab.copep(&format!("tree {source} --builder ml --option model=jtt+g --json")).json();
        assert_eq!(wrong_splits(newick_of(&answer), &simulated.truth), 0, "{source}");
        assert_eq!(answer["model"], "JTT+G4");
        answer["log_likelihood"].as_f64().unwrap()
    });
    assert!(heights.iter().all(|height| (height - heights[0]).abs() < 0.1), "{heights:?}");
    lab.copep("tree genomes --builder ml --option model=GTR").fails_with("GTR+F is a model of DNA");
    lab.copep("tree genomes --builder ml --option model=LG+I").fails_with("but not +I");
    lab.copep("tree genomes --builder ml --memory 27M").fails_with("raise --memory");
}

#[test]
fn a_start_tree_is_kept_without_a_search_and_left_with_one() {
    let (simulated, lab) = lab();
    let names = Vec::from_iter(simulated.genomes.iter().map(|(name, _)| name.clone()));
    let ladder =
        names.iter().fold("stranger".to_owned(), |rest, name| format!("({rest},{name})")) + ";";
    assert!(wrong_splits(&ladder, &simulated.truth) > 4);
    lab.write("start.nwk", &ladder);
    for source in SOURCES {
        let query = format!("tree {source} --builder ml --start start.nwk");
        assert_eq!(
            wrong_splits(&lab.copep(&format!("{query} --option search=none")).ok(), &ladder),
            0
        );
        assert_eq!(wrong_splits(&lab.copep(&query).ok(), &simulated.truth), 0, "{source}");
        lab.copep(&format!("tree {source} --start start.nwk"))
            .fails_with("cannot start from a tree");
    }
    lab.write("start.nwk", ladder.replace(&names[3], "other"));
    lab.copep("tree genomes --builder ml --start start.nwk")
        .fails_with(&format!("lacks {}", names[3]));
}

#[test]
fn each_branch_has_three_kinds_of_support_and_any_of_them_can_label_it() {
    let (_, lab) = lab();
    let query = "tree genomes --builder ml --support 200";
    let answer = lab.copep(&format!("{query} --json")).json();
    let sorted = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values
    };
    let listed = |kind: &str| {
        let branches = answer["branches"].as_array().unwrap().iter();
        sorted(branches.map(|branch| branch["support"][kind].as_f64().unwrap()).collect())
    };
    for kind in ["bootstrap", "sh_alrt", "gcf"] {
        let tree =
            newick::read(&lab.copep(&format!("{query} --branch-labels {kind}")).ok()).unwrap();
        let labels = sorted(tree.value.nodes().iter().filter_map(|node| node.support).collect());
        assert_eq!(labels.len(), 7);
        assert!(labels.iter().zip(listed(kind)).all(|(a, b)| (a - b).abs() < 0.06), "{kind}");
    }
    assert_eq!(
        lab.copep(&format!("{query} --branch-labels sh_alrt,bootstrap")).ok().matches('/').count(),
        7
    );
    lab.copep(&format!("{query} --branch-labels ufboot")).fails_with("no support called `ufboot`");
    assert!(lab.copep("tree --help").ok().contains("bootstrap"));
}

#[test]
fn a_library_gets_and_gives_all_that_the_built_in_builder_does() {
    let (simulated, lab) = lab();
    lab.write("start.nwk", &simulated.truth);
    let examples = std::env::current_exe().unwrap().parent().unwrap().with_file_name("examples");
    let library = examples.join(format!("{DLL_PREFIX}copep_likelihood_shared{DLL_SUFFIX}"));
    let query = "tree --genes core/alignments --builder ml --start start.nwk --support 50 --json";
    let ours = lab.copep(query).json();
    let theirs = copep_tests::run(lab.command(query).arg("--plugin").arg(library)).json();
    for field in ["newick", "model", "log_likelihood", "branches"] {
        assert!(!ours[field].is_null() && ours[field] == theirs[field], "{field}");
    }
}

#[test]
fn a_daemon_publishes_the_distance_tree_first_and_reports_what_it_did() {
    let (_, lab) = lab();
    lab.write("genomes/copep.toml", "[core]\nbuilder = 'ml'\nsupport = 100\n");
    let _daemon = lab.watch_with(&mut lab.command("watch genomes --json"), "genomes/.copep");
    let trees = || {
        let log = lab.read("daemon.out");
        let events = log.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
        let ours = events.filter(|event| event["method"] == "core");
        Vec::from_iter(ours.filter_map(|event| event["provisional"].as_bool()))
    };
    eventually("the exact tree is announced", || trees().contains(&false));
    assert_eq!(trees(), [true, false]);
    let answer = lab.copep("tree genomes --no-wait --json").json();
    assert_eq!(newick_of(&answer), lab.fresh("tree").trim_end());

    lab.copep("report genomes -o report.html").ok();
    let report = lab.read("report.html");
    let model = format!("The model was {}", answer["model"].as_str().unwrap());
    for words in [&model, "Schwarz G (1978)", "100 resamplings", "Jones DT", "concordance factors"]
    {
        assert!(report.contains(words), "{words}");
    }
}
