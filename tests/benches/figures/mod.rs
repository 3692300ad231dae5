//! How quickly the report page answers on a large tree.

use copep_tests::Browser;
use copep_tests::sets::original;
use copep_tests::timing::{Benchmark, Length, median};

pub const BENCHMARKS: &[Benchmark] = &[Benchmark("report-page", Length::Short, report_page)];

/// What a reader does, as a script in which `at` finds an element by its id.
const ACTIONS: [(&str, &str); 5] = [
    ("fit", "at('fit').click()"),
    ("zoom in", "at('zoom-in').click()"),
    ("search", "at('search').value = 'Homo_sap'; at('search').dispatchEvent(new Event('input'))"),
    ("reroot", "at('reroot').click()"),
    ("scroll", "at('viewport').scrollTop += 600"),
];

fn report_page() {
    let lab = original("vertebrates2456");
    lab.copep("report genomes --compare peptides -o report.html").ok();
    let mut browser = Browser::open(&format!("file://{}", lab.path("report.html").display()));
    let loaded = browser.evaluate("performance.getEntriesByType('navigation')[0].domComplete");
    let megabytes = lab.read("report.html").len() as f64 / 1e6;
    println!("vertebrates2456: {megabytes:.1} MB, loaded in {:.0} ms", loaded.as_f64().unwrap());

    // The second frame begins only when the first has been painted.
    let mut milliseconds = |action: &str| {
        let script = format!(
            "(async () => {{
                const at = (id) => document.getElementById(id), start = performance.now();
                {action};
                for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
                return performance.now() - start;
            }})()"
        );
        browser.evaluate(&script).as_f64().unwrap()
    };
    let idle = median((0..5).map(|_| milliseconds("")));
    let rounds = [(); 5].map(|()| ACTIONS.map(|(_, action)| milliseconds(action)));
    for (index, (name, _)) in ACTIONS.iter().enumerate() {
        let taken = median(rounds.iter().map(|round| round[index]));
        println!("{name}: painted in {taken:.0} ms, {:.1} times two idle frames", taken / idle);
    }
}
