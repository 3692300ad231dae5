//! How quickly the page answers on a tree of 100,000 leaves.

use copep_simulate::{TreeSettings, random_tree};
use copep_tests::timing::{Benchmark, Length, median};
use copep_tests::{Browser, Lab};
use copep_trees::newick;

pub const BENCHMARKS: &[Benchmark] = &[Benchmark("report-page", Length::Short, report_page)];

const LEAVES: usize = 100_000;

/// What a reader does, as a script with the functions of [`HELPERS`].
const ACTIONS: [(&str, &str); 10] = [
    ("zoom in", "at('zoom-in').click()"),
    ("search", "at('search').focus(); set('search', `${10_000 + 7919 * round}`, 'input')"),
    ("scroll", "at('viewport').scrollTop += 600"),
    ("reroot", "press('reroot')"),
    ("colour", "set('colour', round % 2 ? 'ward' : 'date', 'change')"),
    ("fit", "at('fit').click()"),
    ("select", "point()"),
    ("collapse", "press('collapse')"),
    ("open", "press('open')"),
    ("reset", "at('reset').click()"),
];

const HELPERS: &str = "
    window.at = (id) => document.getElementById(id);
    window.press = (id) => {
        if (at(id).disabled) throw new Error(`${id} has nothing to do`);
        at(id).click();
    };
    window.set = (id, value, event) => {
        at(id).value = value;
        at(id).dispatchEvent(new Event(event));
    };
    window.point = () => {
        const box = at('viewport').getBoundingClientRect();
        for (let down = 20; down < box.height && (down == 20 || at('collapse').disabled); down += 20) {
            at('viewport').dispatchEvent(new MouseEvent('click', { clientX: box.x + 300, clientY: box.y + down }));
        }
    }";

fn report_page() {
    let (lab, tree) = (Lab::default(), random_tree(LEAVES, &TreeSettings::default(), 1));
    lab.write("tree.nwk", newick::write(&tree.value, &tree.names));
    let row = |(at, name): (usize, &String)| {
        format!("{name},ward {},2025-{}-{}\n", at % 8, 1 + at % 12, 1 + at % 27)
    };
    lab.write(
        "table.csv",
        format!("id,ward,date\n{}", String::from_iter(tree.names.iter().enumerate().map(row))),
    );
    lab.copep("draw tree.nwk --metadata table.csv --strips date -o page.html").ok();

    let mut browser = Browser::open(&format!("file://{}", lab.path("page.html").display()));
    browser.wait_until("document.querySelector('#viewport path')");
    // The second frame begins only when the first has been painted.
    let painted = "for (const _ of [1, 2]) await new Promise(requestAnimationFrame)";
    let first =
        browser.evaluate(&format!("(async () => {{ {painted}; return performance.now() }})()"));
    let (first, busy) = (first.as_f64().unwrap(), browser.busy_time());
    let megabytes = lab.read("page.html").len() as f64 / 1e6;
    println!(
        "{LEAVES} leaves, {megabytes:.1} MB: first paint in {first:.0} ms, busy for {busy:.0} (target 3,000)"
    );

    browser.evaluate(HELPERS);
    let mut milliseconds = |action: &str, round: usize| {
        let script = format!(
            "(async (round, start) => {{ {action}; {painted}; return performance.now() - start }})({round}, performance.now())"
        );
        let before = browser.busy_time();
        [browser.evaluate(&script).as_f64().unwrap(), browser.busy_time() - before]
    };
    let idle = median((0..5).map(|_| milliseconds("", 0)[0]));
    let rounds =
        [0, 1, 2, 3, 4].map(|round| ACTIONS.map(|(_, action)| milliseconds(action, round)));
    for (index, (name, _)) in ACTIONS.iter().enumerate() {
        let [taken, busy] =
            [0, 1].map(|kind| median(rounds.iter().map(|round| round[index][kind])));
        let ratio = taken / idle;
        println!(
            "{name}: painted in {taken:.0} ms, {ratio:.1} times two idle frames; busy for {busy:.0} (target 100)"
        );
    }
}
