//! Figures of public data, as Poppler reads them from the PDF.

use std::process::Command;

use copep_tests::sets::original;
use copep_tests::{Lab, data, run};

/// Draws a figure, for which nothing may have to give way.
fn draw(lab: &Lab, arguments: &str) {
    let drawn = lab.copep(&format!("{arguments} -o tree.pdf"));
    assert!(!drawn.stderr.contains("room") && !drawn.stderr.contains("cut to"), "{drawn:?}");
    drawn.ok();
}

fn poppler(lab: &Lab, program: &str, arguments: &str) -> String {
    let ran = run(Command::new(program).args(arguments.split(' ')).current_dir(lab.path("")));
    assert_eq!(ran.stderr, "");
    ran.ok()
}

/// Checks that the page is this many millimetres wide, and that no word overlaps another or the edge.
fn assert_legible(lab: &Lab, millimetres: f64) {
    let text = poppler(lab, "pdftotext", "-bbox tree.pdf -");
    let numbers = |tag: &'static str| {
        let lines = text.lines().filter(move |line| line.trim_start().starts_with(tag));
        lines.map(|line| {
            (line, Vec::from_iter(line.split('"').filter_map(|it| it.parse::<f64>().ok())))
        })
    };
    let (page, words) = (numbers("<page").next().unwrap().1, Vec::from_iter(numbers("<word")));
    assert!((page[0] * 25.4 / 72.0 - millimetres).abs() < 0.01 && page[1] < 700.0, "{page:?}");
    for (index, (word, a)) in words.iter().enumerate() {
        assert!(a[0] > 0.0 && a[1] > 0.0 && a[2] < page[0] && a[3] < page[1], "{word}");
        for (other, b) in &words[..index] {
            // A box reaches beyond its letters, up and down.
            let apart = a[2] <= b[0] || b[2] <= a[0] || a[3] - 1.0 <= b[1] || b[3] - 1.0 <= a[1];
            assert!(apart, "{word} overlaps {other}");
        }
    }
}

fn assert_all_named(lab: &Lab) {
    let plain = |text: &str| text.replace([' ', '_', '\n'], "");
    let text = plain(&poppler(lab, "pdftotext", "-raw tree.pdf -"));
    for genome in lab.copep("genomes genomes --json").json().as_array().unwrap() {
        assert!(text.contains(&plain(genome["name"].as_str().unwrap())), "{genome}");
    }
}

#[test]
fn vertebrates_fit_one_column_with_italics_and_support() {
    let lab = original("vertebrates64");
    draw(&lab, "tree genomes --support 100 --italics --width column");
    assert_legible(&lab, 85.0);
    assert_all_named(&lab);
    let fonts = poppler(&lab, "pdffonts", "tree.pdf");
    assert!(fonts.lines().any(|line| line.contains("Oblique") && line.contains("yes yes yes")));
    let text = poppler(&lab, "pdftotext", "tree.pdf -");
    assert!(text.split_whitespace().filter(|word| word.parse::<u8>().is_ok()).count() >= 61);
}

#[test]
fn prokaryotes_fit_a_circle_with_their_phyla() {
    let lab = original("prokaryotes110");
    let lineages = std::fs::read_to_string(data("prokaryotes110/lineage.tsv")).unwrap();
    let rows =
        lineages.lines().map(|line| Vec::from_iter(line.split(['\t', ';']).take(3)).join(","));
    lab.write("phyla.csv", format!("genome,domain,phylum\n{}", Vec::from_iter(rows).join("\n")));
    draw(
        &lab,
        "tree genomes --metadata phyla.csv --layout circular --strips phylum --italics --width page",
    );
    assert_all_named(&lab);
    assert!(poppler(&lab, "pdftotext", "tree.pdf -").contains("Planctomycetes"));
}

#[test]
fn an_outbreak_has_its_dates_its_clusters_and_a_scale_in_snps() {
    let lab = original("zika34");
    std::fs::copy(data("zika34/metadata.tsv"), lab.path("table.tsv")).unwrap();
    draw(&lab, "tree genomes --metadata table.tsv --colour-by cluster --strips date --width 120mm");
    assert_legible(&lab, 120.0);
    assert_all_named(&lab);
    let text = poppler(&lab, "pdftotext", "tree.pdf -");
    assert!(["cluster1", "2013-11", " SNPs"].iter().all(|it| text.contains(it)), "{text}");
}
