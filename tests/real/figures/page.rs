//! The report in headless Chromium.

use copep_tests::{Browser, Lab, Simulated, eventually};
use copep_trees::{newick, path_lengths};
use serde_json::json;

pub const NAMES: &str = "#viewport .names text";

pub fn wait_for_names(browser: &mut Browser, count: usize) {
    browser.wait_until(&format!("document.querySelectorAll('{NAMES}').length == {count}"));
}

/// With the root beside `outgroup`, each other name lies as far across as it is from the outgroup.
pub fn assert_drawn_from(browser: &mut Browser, outgroup: &str, tree: &str) {
    let drawn = format!(
        "[...document.querySelectorAll('{NAMES}')].map(it => [it.textContent, +it.getAttribute('x')])"
    );
    let drawn: Vec<(String, f64)> = serde_json::from_value(browser.evaluate(&drawn)).unwrap();
    assert_eq!(drawn[0].0, outgroup);
    let tree = newick::read(tree).unwrap();
    let taxon = |name: &str| tree.names.iter().position(|known| known == name).unwrap();
    let paths = path_lengths(&tree.value);
    let mut points: Vec<_> =
        drawn[1..].iter().map(|(name, x)| (paths.get(taxon(outgroup), taxon(name)), *x)).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (near, far) = (points[0], points[points.len() - 1]);
    assert!(far.1 > near.1 + 50.0, "{points:?}");
    for (path, x) in points {
        let expected = near.1 + (far.1 - near.1) * (path - near.0) / (far.0 - near.0);
        assert!((x - expected).abs() < 0.5, "{x} is not {expected}");
    }
}

#[test]
fn a_genome_appears_on_the_live_page_as_text_and_can_be_found_and_made_the_root() {
    let genomes = Simulated::new(9, 4).genomes;
    let lab = Lab::default();
    let _daemon = lab.watch_with(&mut lab.command("watch genomes --web"), "genomes/.copep");
    eventually("the address is printed", || lab.read("daemon.out").ends_with('\n'));
    let mut browser = Browser::open(lab.read("daemon.out").split_whitespace().last().unwrap());
    browser.wait_until("document.body.innerText.includes('0 genomes')");
    genomes[2..].iter().for_each(|genome| lab.add(genome));
    wait_for_names(&mut browser, 7);

    let tag = "<img src=x onerror=ran=true>";
    lab.add(&(tag.into(), genomes[0].1.clone()));
    wait_for_names(&mut browser, 8);
    assert!(browser.texts(NAMES)[1..].contains(&tag.into()));
    assert!(browser.texts("#genomes .link").contains(&tag.into()));

    browser.type_into("#search", "<IMG");
    assert_eq!(browser.texts("#found"), ["1 found"]);
    assert!(browser.texts("#details")[0].starts_with(tag));
    browser.click("#reroot");
    assert_drawn_from(&mut browser, tag, &lab.copep("tree genomes").ok());
    assert_eq!(browser.evaluate("[document.images.length, 'ran' in window]"), json!([0, false]));

    // The root stays where the reader put it.
    lab.add(&genomes[1]);
    wait_for_names(&mut browser, 9);
    assert_drawn_from(&mut browser, tag, &lab.copep("tree genomes").ok());
}

#[test]
fn a_saved_report_needs_no_other_file_and_can_be_coloured_collapsed_and_zoomed() {
    let genomes = Simulated::new(10, 5).genomes;
    let lab = Lab::with(&genomes);
    lab.write("genomes/names.tsv", format!("genome\thost\n{}\t</script><i>\n", genomes[0].0));
    for command in
        ["dimensions", "motifs", "influence", "report -o report.html --support 20 --compare qr"]
    {
        lab.copep(&format!("{command} genomes")).ok();
    }
    let mut browser = Browser::open(&format!("file://{}", lab.path("report.html").display()));
    wait_for_names(&mut browser, 10);
    assert_eq!(browser.evaluate("performance.getEntriesByType('resource').length"), 0);
    let sections = "Tree Distances Genomes Disagreement Dimensions Motifs Influence Methods";
    assert_eq!(browser.texts("nav a").join(" "), sections);
    assert_eq!(browser.texts("#tree .legend span"), ["</script><i>"]);
    assert_eq!(browser.texts(&format!("{NAMES}[fill='#0b6fb8']")), [&*genomes[0].0]);

    browser.click("#viewport .supports text");
    let details = browser.texts("#details").remove(0);
    let size: usize = details.split(' ').next().unwrap().parse().unwrap();
    browser.click("#collapse");
    let names = browser.texts(NAMES);
    assert_eq!(names.len(), 10 - size + 1);
    assert!(names.iter().any(|name| name.ends_with(&format!(" and {} more", size - 1))));
    browser.click("#reset");
    assert_eq!(browser.texts(NAMES).len(), 10);

    let height = "document.getElementById('viewport').scrollHeight";
    let before = browser.evaluate(height).as_f64();
    browser.click("#zoom-in");
    assert!(browser.evaluate(height).as_f64() > before);
}
