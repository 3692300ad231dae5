//! What someone who watches a folder does on the live page, in headless Chromium.

use copep_tests::{Browser, Lab, Simulated, Watching, eventually, wrong_splits};
use copep_trees::{newick, path_lengths};

use super::page::{NAMES, assert_drawn_from, wait_for_names};

pub fn watch(lab: &Lab) -> (Watching, Browser) {
    let daemon = lab.watch_with(&mut lab.command("watch genomes --web"), "genomes/.copep");
    eventually("the address is printed", || lab.read("daemon.out").ends_with('\n'));
    (daemon, Browser::open(lab.read("daemon.out").split_whitespace().last().unwrap()))
}

fn sorted(names: impl IntoIterator<Item: Into<String>>) -> Vec<String> {
    let mut names = Vec::from_iter(names.into_iter().map(Into::into));
    names.sort();
    names
}

#[test]
fn a_newcomer_stands_out_with_its_relatives_and_history_steps_back_to_before_it() {
    let genomes = Simulated::new(9, 4).genomes;
    let (lab, newcomer) = (Lab::with(&genomes[1..]), &genomes[0].0);
    let (_daemon, mut browser) = watch(&lab);
    wait_for_names(&mut browser, 8);
    assert!(browser.texts("#viewport .fresh text").is_empty());

    lab.add(&genomes[0]);
    browser.wait_until("document.querySelector('#newcomers .link')");
    wait_for_names(&mut browser, 9);
    let tree = newick::read(&lab.copep("tree genomes").ok()).unwrap();
    let (paths, own) =
        (path_lengths(&tree.value), tree.names.iter().position(|it| it == newcomer).unwrap());
    let mut nearest = Vec::from_iter(0..9);
    nearest.sort_by(|&a, &b| paths.get(own, a).total_cmp(&paths.get(own, b)));
    let expected = Vec::from_iter(nearest[..4].iter().map(|&it| &*tree.names[it]));
    assert_eq!(browser.texts("#newcomers .link"), expected);
    assert_eq!(browser.texts("#viewport .fresh text"), ["new"]);

    browser.click("#earlier");
    wait_for_names(&mut browser, 8);
    assert!(!browser.texts(NAMES).contains(newcomer));
    assert!(browser.texts("#when")[0].starts_with("Generation 1 "));
    browser.click("#now");
    wait_for_names(&mut browser, 9);
    assert!(browser.texts("#when")[0].ends_with(&format!("9 genomes; added {newcomer}")));
}

#[test]
fn metadata_and_settings_show_without_a_reload_and_dates_make_a_timeline() {
    let genomes = Simulated::new(8, 5).genomes;
    let lab = Lab::with(&genomes);
    let (_daemon, mut browser) = watch(&lab);
    wait_for_names(&mut browser, 8);

    let row = |(month, (name, _)): (usize, &(String, String))| {
        format!("{name},2025-0{month}-10,Bos taurus {month}\n")
    };
    let rows: String = (1..).zip(&genomes).map(row).collect();
    lab.write("genomes/names.csv", format!("genome,date,species\n{rows}"));
    browser.wait_until("document.querySelector('#timeline .bars')");
    assert!(browser.texts("#period")[0].starts_with("8 genomes by week"));
    browser.drag("#timeline svg", 0.001, 0.35);
    assert_eq!(browser.texts("#found"), ["3 found"]);
    browser.click("#clear-period");
    assert_eq!(browser.texts("#found"), [""]);

    let outgroup = format!("outgroup = '{}'\n", genomes[5].0);
    lab.write("genomes/copep.toml", format!("{outgroup}[figure]\nstrips = ['date']"));
    browser.wait_until("document.querySelectorAll('#viewport .strips path').length == 8");
    assert_drawn_from(&mut browser, &genomes[5].0, &lab.copep("tree genomes").ok());
    lab.write(
        "genomes/copep.toml",
        "[figure]\nitalics = true\nlabel_by = 'species'\nlayout = 'circular'",
    );
    browser.wait_until("document.querySelectorAll('#viewport tspan').length == 8");
    assert_eq!(browser.texts("#viewport tspan")[0], "Bos taurus");
    browser.wait_until("document.querySelector('#figure img').naturalWidth > 0");
}

#[test]
fn a_clade_is_opened_alone_and_saved_as_names_table_tree_picture_and_alignment() {
    let genomes = Simulated::new(12, 6).genomes;
    let lab = Lab::with(&genomes);
    let rows: String =
        genomes.iter().map(|(name, _)| format!("{name},=host of {name}\n")).collect();
    lab.write("genomes/names.csv", format!("genome,host\n{rows}"));
    lab.write("genomes/copep.toml", "support = 10");
    let (_daemon, mut browser) = watch(&lab);
    wait_for_names(&mut browser, 12);
    let whole = lab.copep("tree genomes").ok();
    assert_eq!(wrong_splits(&browser.save("#save-newick"), &whole), 0);

    browser.click("#viewport .supports text");
    let names = sorted(browser.save("#save-names").lines());
    assert!((2..12).contains(&names.len()));
    let clade = lab.copep(&format!("tree genomes --subtree {}", names.join(","))).ok();
    let [ours, saved] = [clade, browser.save("#save-newick")]
        .map(|it| copep_trees::sort_taxa(&newick::read(&it).unwrap()));
    assert_eq!((&ours.names, &saved.names), (&names, &names));
    let [ours, saved] = [ours, saved].map(|tree| path_lengths(&tree.value));
    assert!(ours.lower().iter().zip(saved.lower()).all(|(a, b)| (a - b).abs() < 1e-6));
    let rows = names.iter().map(|name| format!("{name}\t'=host of {name}"));
    assert_eq!(
        sorted(browser.save("#save-table").lines()),
        sorted(rows.chain(["genome\thost".into()]))
    );
    assert_eq!(browser.save("#save-svg").matches(">taxon").count(), names.len());

    lab.copep("families genomes --export core").ok();
    let (alignment, all) = (browser.save("#save-alignment"), lab.read("core/concatenation.faa"));
    assert_eq!(sorted(alignment.lines().filter_map(|line| line.strip_prefix('>'))), names);
    assert!(alignment.split('>').all(|record| all.contains(record)));

    browser.click("#open");
    assert_eq!(sorted(browser.texts(NAMES)), names);
    browser.click("#whole");
    assert_eq!(browser.texts(NAMES).len(), 12);
}

#[test]
fn an_isolate_arrives_with_its_cluster_and_snps_and_its_lineage_opens_at_its_own_scale() {
    let lab = Lab::with(&Simulated::new(3, 1).genomes);
    lab.copep("simulate isolates --outbreak --taxa 6 --bases 60000 --snps 4").ok();
    lab.write("genomes/copep.toml", "cluster_snps = 100");
    let files = std::fs::read_dir(lab.path("isolates")).unwrap();
    let names = sorted(
        files.map(|file| file.unwrap().file_name().into_string().unwrap().replace(".fna", "")),
    );
    let bring = |name: &String| {
        let [from, to] = ["isolates", "genomes"].map(|it| lab.path(format!("{it}/{name}.fna")));
        std::fs::rename(from, to).unwrap();
    };
    names[1..].iter().for_each(bring);
    let (_daemon, mut browser) = watch(&lab);
    wait_for_names(&mut browser, 8);
    bring(&names[0]);
    browser.wait_until("document.querySelector('#newcomers')?.innerText.includes('cluster1')");
    let nearest = lab.copep(&format!("nearest {} genomes --by snps --json", names[0])).json();
    let relative = browser.texts("#newcomers .relative").remove(0);
    assert_eq!(relative.split(' ').nth(1).unwrap(), nearest["neighbours"][0]["snps"].to_string());
    assert!(!browser.texts("#viewport .scale text")[0].contains("SNP"));

    browser.evaluate("lineage.value = 'lineage1'; lineage.dispatchEvent(new Event('change'))");
    assert_eq!(sorted(browser.texts(NAMES)), names);
    assert!(browser.texts("#viewport .scale text")[0].contains(" SNP"));
    lab.copep("export genomes --what snps -o snps").ok();
    let records = |fasta: &str| {
        let record = |text: &str| {
            let (name, bases) = text.split_once('\n')?;
            Some(format!("{name} {}", sorted(bases.split("").filter(|it| *it != "\n")).concat()))
        };
        sorted(fasta.split('>').filter_map(record))
    };
    assert_eq!(
        records(&browser.save("#save-alignment")),
        records(&lab.read("snps/lineage1/snps.fna"))
    );
}
