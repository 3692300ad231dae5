//! Samples that are contaminated, incomplete or there twice.

use copep_model::assembly::Shape;
use copep_simulate::{Outbreak, OutbreakSettings, Settings};
use copep_tests::{Lab, Simulated};
use serde_json::json;

#[test]
fn doubtful_proteomes_are_named_and_the_rest_are_not() {
    let mut genomes =
        Simulated::with(10, &Settings { genes: 60, length: 150, ..Settings::default() }, 1).genomes;
    let some = |text: &str, count: usize| {
        String::from_iter(text.split('>').skip(1).take(count).map(|it| format!(">{it}")))
    };
    let foreign = some(&genomes[9].1, 12);
    genomes[0].1 += &foreign;
    genomes[1].1 = some(&genomes[1].1, 30);
    genomes[2].1 = genomes[3].1.clone();
    let lab = Lab::with(&genomes);
    let (said, found) = (lab.copep("tree genomes").stderr, lab.genomes());
    for words in [
        "more than one organism: taxon01 (20% foreign);",
        "incomplete: taxon02 (50% complete);",
        "taxon03 = taxon04",
    ] {
        assert!(said.contains(words), "{said}");
    }
    assert_eq!(
        (&found["taxon01"]["contamination"], &found["taxon02"]["completeness"]),
        (&json!(0.2), &json!(0.5))
    );
    let flags = Vec::from_iter(found.values().map(|it| it["flags"].to_string())).concat();
    assert_eq!(flags, r#"["contaminated"]["fragment"]["duplicate"]["duplicate"][][][][][][]"#);
}

#[test]
fn an_isolate_with_foreign_contigs_is_named() {
    let (lab, mut settings) = (Lab::default(), OutbreakSettings::default());
    (settings.isolates, settings.bases) = (6, 400_000);
    let [ours, other] = [1, 2].map(|seed| Outbreak::new(&settings, seed).unwrap());
    for isolate in 0..6 {
        let mut draft = ours.draft(isolate);
        if isolate == 4 {
            draft.push("foreign", &other.draft(0).unpack()[..50_000], Shape::Line);
        }
        lab.add_dna(&format!("i{isolate}"), &draft);
    }
    let said = lab.copep("tree genomes").stderr;
    assert!(
        said.contains("more than one organism: i4 (1") && said.matches("foreign").count() == 1,
        "{said}"
    );
}
