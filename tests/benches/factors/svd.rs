//! The SVD beside SciPy's solvers, and its update.

use std::process::Command;

use copep_factors::Side;
use copep_factors::svd::Svd;
use copep_model::Silent;
use copep_model::options::Method;
use copep_model::options::Weighting::LogEntropy;
use copep_tests::sets::files_in;
use copep_tests::timing::{report, seconds_and_heap, timed};
use copep_tests::{Lab, data, run, wrong_splits};

use super::{PROTEINS, bacteria, link, rank, setting};

const TARGET: f64 = 3.0;

pub fn update() {
    let (files, lab) = (bacteria(PROTEINS).files, Lab::default());
    let tree = |store| {
        let arguments = format!("tree genomes -m svd --rank {} --store {store}", rank(400));
        seconds_and_heap(&mut lab.command(&arguments))
    };
    link(&lab, &files[1..]);
    tree("kept");
    link(&lab, &files[..1]);
    let ((updated, _), (cold, heap)) = (tree("kept"), tree("fresh"));
    println!("{} genomes, cold: {heap:.0} MB of heap", files.len());
    report("one more genome", updated, ("cold", cold), TARGET);
}

pub fn provisional() {
    let (files, lab) = (files_in(&data("prokaryotes110/genomes")), Lab::default());
    lab.write("genomes/copep.toml", "method = 'svd'\nkeep_qr = false");
    link(&lab, &files[1..48]);
    let _daemon = lab.watch();
    lab.copep("tree genomes").ok();
    let trees = lab.trees_after(Method::Svd, || link(&lab, &files[..1]));
    let [(first, folded), (last, exact)] = &trees[..] else { panic!("no provisional tree came") };
    let (_, cold) = timed(|| lab.copep("tree genomes --store fresh").ok());
    report("the 48th genome, provisional tree", *first, ("cold", cold), 10.0);
    println!(
        "the exact tree: {last:.1} s; they differ in {} of 45 splits",
        wrong_splits(folded, exact) / 2
    );
}

/// Each solver is stopped once it has taken `COPEP_PATIENCE` (by default 3) times as long as copep.
pub fn beside_scipy() {
    let (counted, lab, rank) = (bacteria(PROTEINS), Lab::default(), rank(400));
    let matrix = counted.matrix(LogEntropy);
    let (values, ours) = timed(|| Svd::of(&matrix, rank, None, &Silent).unwrap().values);
    let what = format!("svd of {} proteins", matrix.size(Side::Proteins));

    let (starts, rows, entries) = matrix.assembled(Side::Proteins).into_raw_storage();
    lab.write(
        "starts",
        Vec::from_iter(starts.into_iter().flat_map(|it| (it as u32).to_le_bytes())),
    );
    lab.write("rows", Vec::from_iter(rows.into_iter().flat_map(u32::to_le_bytes)));
    lab.write("entries", Vec::from_iter(entries.into_iter().flat_map(f64::to_le_bytes)));
    let limit = ours * setting("COPEP_PATIENCE", TARGET as usize) as f64 + 0.1;
    // Both get copep's relative residual of 1e-9. `svds` squares the tolerance that ARPACK gets.
    for (solver, tolerance) in [("propack", 1e-9), ("arpack", 1e-9f64.sqrt())] {
        let script = format!(
            "import signal, time; from numpy import fromfile
from scipy.sparse import csc_matrix; from scipy.sparse.linalg import svds
a = csc_matrix((fromfile('entries'), fromfile('rows', '<i4'), fromfile('starts', '<i4')))
signal.setitimer(signal.ITIMER_REAL, {limit}); began = time.perf_counter()
s = svds(a, {rank}, tol={tolerance}, solver='{solver}', random_state=0)[1]
print(time.perf_counter() - began, *sorted(s, reverse=True))"
        );
        let mut python = Command::new("/usr/bin/python3");
        python.args(["-c", &script]).env("SCIPY_USE_PROPACK", "1").current_dir(lab.path(""));
        let (ran, waited) = timed(|| run(&mut python));
        if ran.code.is_none() && waited >= limit {
            report(&what, ours, (&format!("{solver}, stopped unfinished at"), limit), TARGET);
            continue;
        }
        let numbers: Vec<f64> = ran.ok().split_whitespace().map(|it| it.parse().unwrap()).collect();
        let gaps =
            values.iter().zip(&numbers[1..]).map(|(ours, theirs)| (ours / theirs - 1.0).abs());
        report(&what, ours, (solver, numbers[0]), TARGET);
        println!("  the singular values agree to a relative {:.0e}", gaps.fold(0.0, f64::max));
    }
}
