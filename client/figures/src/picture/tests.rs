use copep_model::style::Style;
use proptest::prelude::*;
use resvg::tiny_skia::Pixmap;
use resvg::usvg::{Group, Node};
use serde_json::{Value, json};

use super::sheet::{Point, point};
use super::*;
use crate::Metadata;
use crate::testing::{ladder, metadata, tree};

fn style(choices: Value) -> Style {
    serde_json::from_value(choices).unwrap()
}

fn picture(newick: &str, metadata: &Metadata, choices: Value) -> Picture {
    Figure::styled(&tree(newick), metadata, &style(choices)).unwrap().picture()
}

/// Each text and the corners of its ink in points, as resvg sets it from the SVG.
fn inks(picture: &Picture) -> Vec<(String, [Point; 4])> {
    fn gather(group: &Group, inks: &mut Vec<(String, [Point; 4])>) {
        for node in group.children() {
            match node {
                Node::Group(group) => gather(group, inks),
                Node::Text(text) => {
                    let ink = text.flattened().bounding_box().unwrap();
                    let [left, right, top, bottom] =
                        [ink.left(), ink.right(), ink.top(), ink.bottom()];
                    let corners =
                        [(left, top), (right, top), (right, bottom), (left, bottom)].map(|it| {
                            let mut corner = it.into();
                            text.abs_transform().map_point(&mut corner);
                            point(0.75 * f64::from(corner.x), 0.75 * f64::from(corner.y))
                        });
                    inks.push((text.chunks()[0].text().into(), corners));
                }
                _ => {}
            }
        }
    }
    let mut inks = Vec::new();
    gather(font::typeset(&picture.svg()).unwrap().root(), &mut inks);
    inks
}

fn texts(picture: &Picture) -> Vec<String> {
    inks(picture).into_iter().map(|(text, _)| text).collect()
}

/// Two rectangles are apart if a side of one has all of the other beyond it.
fn apart(first: &[Point; 4], second: &[Point; 4]) -> bool {
    let beyond = |own: &[Point; 4], other: &[Point; 4]| {
        (0..4).map(|side| (own[side], own[(side + 1) % 4])).any(|(a, b)| {
            other.iter().all(|it| (b.x - a.x) * (it.y - a.y) - (b.y - a.y) * (it.x - a.x) <= 0.0)
        })
    };
    beyond(first, second) || beyond(second, first)
}

fn assert_legible(picture: &Picture) {
    let (inks, page) = (inks(picture), picture.sheet.size);
    for (index, (text, ink)) in inks.iter().enumerate() {
        let on_page = |it: &Point| (0.0..=page.x).contains(&it.x) && (0.0..=page.y).contains(&it.y);
        assert!(ink.iter().all(on_page), "{text} is clipped");
        for (other, other_ink) in &inks[..index] {
            assert!(apart(ink, other_ink), "{text} overlaps {other}");
        }
    }
}

/// A tree with branches of very uneven lengths, and a table for it.
fn sample(leaves: &[(usize, u8, usize)]) -> (String, Metadata) {
    let (mut groups, mut metadata) = (Vec::new(), Metadata::default());
    let length = |step: u8| [0.0, 0.001, 0.02, 0.3, 1.0][usize::from(step)];
    for (leaf, &(letters, step, _)) in leaves.iter().enumerate() {
        let name = format!("Wg_{}_{leaf}", "mjy".repeat(letters));
        metadata.set(&name, "host", &format!("{} {}", "Qy".repeat(letters), step));
        metadata.set(&name, "kind", if step < 3 { "near" } else { "far" });
        metadata.set(&name, "date", &format!("20{letters:02}-03-01"));
        groups.push(format!("{name}:{}", length(step)));
    }
    for &(_, step, place) in &leaves[1..] {
        let place = place % (groups.len() - 1);
        let second = groups.remove(place + 1);
        groups[place] = format!("({},{second}){}:{}", groups[place], 100 - 9 * step, length(step));
    }
    (groups.remove(0) + ";", metadata)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    })]

    #[test]
    fn no_text_overlaps_another_or_leaves_the_page(
        leaves in prop::collection::vec((1..12usize, 0..5u8, 0..99usize), 1..40),
        width in prop::option::of(30..200),
        height in prop::option::weighted(0.3, 40..250),
        font_size in prop::option::weighted(0.3, 4..14),
        [circular, align_tips, italics, strips, collapse, labels, colours] in any::<[bool; 7]>(),
    ) {
        let (newick, metadata) = sample(&leaves);
        let picture = picture(&newick, &metadata, json!({
            "layout": circular.then_some("circular"), "width": width, "height": height,
            "font_size": font_size, "align_tips": align_tips, "italics": italics,
            "show_support": "numbers", "unit": "substitutions per site",
            "colour_by": colours.then_some("host"),
            "strips": strips.then_some(["host", "date"]),
            "heat_map": strips.then_some(["kind", "host"]),
            "collapse": collapse.then_some(["kind"]),
            "label_clades": labels.then_some(["kind"]),
        }));
        assert_legible(&picture);
        if !picture.warnings().iter().any(|it| it.ends_with("so it is larger")) {
            let millimetres = |points: f64| (points * 25.4 / 72.0).round() as i32;
            prop_assert!(width.is_none_or(|width| width == millimetres(picture.sheet.size.x)));
            prop_assert!(height.is_none_or(|height| height >= millimetres(picture.sheet.size.y)));
        }
    }
}

#[test]
fn every_support_value_has_room_however_short_its_branch() {
    let newick = "(((Agpy:0,Bjq_l:0)100:0,Cgy:0)88:0,(Dj:2,E:1e-9)7:1,F:0);";
    let shown = |choices| texts(&picture(newick, &Metadata::default(), choices));
    assert_eq!(shown(json!({"width": "column"}))[..3], ["88", "7", "100"]);
    assert_eq!(shown(json!({"min_support": 90}))[..2], ["100", "F"]);
    assert_eq!(shown(json!({"show_support": "dots"})).last().unwrap(), "support ≥ 70%");
}

#[test]
fn the_scale_bar_is_as_long_as_a_branch_of_its_length() {
    let picture = picture("(A:0.0001,B:0.0004);", &Metadata::default(), json!({"sites": 100_000}));
    let start = |wanted: &str| {
        picture.sheet.texts.iter().find(|it| it.label.text() == wanted).unwrap().at.x
    };
    let bar = start("10 SNPs") - 3.0 - 0.5 * 9.0;
    assert!((start("B") - start("A") - 3.0 * bar).abs() < 1e-6);
}

#[test]
fn a_scale_bar_counts_snps_only_within_one_lineage() {
    let mut metadata = Metadata::default();
    metadata.add_lineage("first", &["A".into(), "B".into()], 1000);
    metadata.unit = Some("changes".into());
    let bar = |choices| {
        texts(&picture("((A:0.007,B:0.002):0.8,C:0.1);", &metadata, choices)).pop().unwrap()
    };
    assert_eq!(bar(json!({})), "0.2 changes");
    assert_eq!(bar(json!({"subtree": "A,B"})), "2 SNPs");
    assert_eq!(bar(json!({"subtree": "A,B", "unit": "ells"})), "0.002 ells");
}

#[test]
fn a_subtree_is_drawn_alone_with_its_clades_collapsed_and_labelled() {
    let hosts = metadata("host", "A=cow B=cow C=pig E=hen F=hen");
    let choices =
        json!({"subtree": "A,D", "collapse": ["host", "E,F"], "label_clades": ["Farm:A,C"]});
    let picture = picture("((((A,B),C),D),(E,F));", &hosts, choices);
    assert_eq!(texts(&picture), ["D", "C", "cow (2)", "Farm"]);
}

#[test]
fn names_give_way_on_a_small_page_and_that_is_said() {
    let tall = Figure::styled(&ladder(400), &Metadata::default(), &style(json!({"height": 100})))
        .unwrap()
        .picture();
    assert!(!texts(&tall).contains(&"t7".into()));
    assert!(tall.warnings().iter().any(|it| it.starts_with("there is no room for the names")));
    let narrow =
        picture(&format!("(A{}Z,B);", "m".repeat(90)), &Metadata::default(), json!({"width": 60}));
    assert!(narrow.warnings()[0].starts_with("1 name had to be cut"));
}

#[test]
fn markup_in_a_name_stays_text() {
    let mut tree = tree("(A,B);");
    tree.names = vec!["</text><script>&amp;".into(), "nul\0".into()];
    assert_eq!(texts(&Figure::new(&tree, None).picture()), ["</text><script>&amp;", "nul�"]);
}

#[test]
fn a_png_has_the_pixels_asked_for_and_needs_no_system_font() {
    let drawn = |newick: &str, choices| {
        Pixmap::decode_png(&picture(newick, &Metadata::default(), choices).png().unwrap()).unwrap()
    };
    assert_eq!(drawn("(A,B);", json!({"width": "2in"})).width(), 600);
    assert_eq!(drawn("(A,B);", json!({"width": "2in", "dpi": 100})).width(), 200);
    assert_eq!(drawn("(A,B);", json!({"width": "333px"})).width(), 333);
    let ink = |newick| drawn(newick, json!({})).pixels().iter().filter(|it| it.red() < 128).count();
    assert!(ink("(MMMMMMMM,B);") > ink("(i,B);") + 400);
}

#[test]
fn a_tree_too_large_to_read_is_refused() {
    let picture = Figure::new(&ladder(3000), None).picture();
    assert!(matches!(picture.png(), Err(PngError::TooManyLeaves(3000))));
    assert!(matches!(picture.pdf(), Err(PdfError::TooLarge)));
}
