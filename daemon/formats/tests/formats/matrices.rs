use copep_formats::{Error, MatrixFormat, Values, read_matrix, read_matrix_of, write_matrix};
use copep_model::{DistanceMatrix, Named};
use proptest::prelude::*;

use crate::{refused, through};

fn read(text: impl AsRef<[u8]>) -> Result<Named<DistanceMatrix>, Error> {
    through("matrix", text, read_matrix)
}

pub const FORMS: &[&str] = &[
    "3\nA 0 0.1 0.25\nB 0.1 0 3\nC 0.25 3 0\n",
    "    3\nA          0.0000\n  0.1000 0.2500\nB          0.1000\n 0.0000 3.0000\nC\n0.25 3 -0.0000\n",
    "# lower\n3\nA\nB\t1e-1\nC\t.25\t3.\n",
    "3\nA 0\nB 0.1 0\nC 0.25 3 0",
    "3\nA 0.1 0.25\nB 3\nC\n",
    "3\nA 0 0.1 0.25\nB 0 3\nC 0\n",
    "\tA\tB\tC\nA\t0\t0.1\t0.25\nB\t0.1\t0\t3\nC\t0.25\t3\t0\n",
    "#query\tA\tB\tC\nA\t0\t0.1\t0.25\nB\t\t0\t3\nC\t\t\t0\n",
    "A\tB\tC\nA\t0\t0.1\t0.25\nB\t0.1\t0\t3\nC\t0.25\t3\t0\n",
    "A,0,0.1,0.25\nB,0.1,0,3\nC,0.25,3,0\n",
    "Distances, May\n\"\",\"A\",\"B\",\"C\"\n\"A\",\"\",\"\",\"\"\n\"B\",\"0.1\",,\n\"C\",0.25,3,\n",
    ",A,B,C\nA,\"\",\"0,1\",\"0,25\"\nB,\"\",\"\",3\nC,\"\",\"\",\"\"\n",
    "taxon;A;B;C\nA;0;0,1;0,25\nB;0,1;0;3\nC;0,250;3;0\n;;;\n",
    "\"A\" \"B\" \"C\"\n\"A\" 0 0.1 0.25\n\"B\" 0.1 0 3\n\"C\" 0.25 3 0\n",
    "A\nB\t0.1\nC\t0.25\t3\n",
    "A 0\nB 0.1 0\nC 0.25 3 0\n",
    "Title\nA 0\nB 0.1 0\nC 0.25 3 0\n",
    "A,0.1,0.25\nB,3\nC\n",
    "A,B,C\n0,0.1,0.25\n0.1,0,3\n0.25,3,0\n",
    ",A,B,C\n0,0,0.1,0.25\n1,0.1,0,3\n2,0.25,3,0\n",
    "A\tB\t0.1\t0\t9/10\nA\tC\t0.25\t0\t3/10\nB\tC\t3\t1\t0/10\n",
    "A A 0\nB A 0.1\nC A 0.25\nA B 0.1\nB B 0\nC B 3\n",
    "Made in May\nfirst;second;sites;SNP distance\nA;B;9;0,1\nC;A;9;0,25\nC;B;9;3\n",
];

#[test]
fn every_form_gives_the_same_matrix() {
    for text in FORMS {
        let matrix = read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(matrix.names, ["A", "B", "C"], "{text}");
        assert_eq!(matrix.value.lower(), [0.1, 0.25, 3.0], "{text}");
    }
}

#[test]
fn unnamed_rows_with_equal_distances_are_no_list_of_pairs() {
    let matrix =
        read("A,B,C,D\n0,0.1,0.3,0.3\n0.1,0,0.3,0.3\n0.3,0.3,0,0.2\n0.3,0.3,0.2,0\n").unwrap();
    assert_eq!(matrix.value.lower(), [0.1, 0.3, 0.3, 0.3, 0.3, 0.2]);
}

#[test]
fn phylip_names_may_hold_spaces_and_numbers_or_touch_their_distances() {
    for (text, names) in [
        ("2\nSalmonella0.0 0.5\nE. coli   0.5 0.0\n", ["Salmonella", "E. coli"]),
        ("2\nstrain 1  0.0 0.5\nstrain 2  0.5 0.0\n", ["strain 1", "strain 2"]),
        ("2\nstrain 1  \nstrain 2  0.5\n", ["strain 1", "strain 2"]),
        (
            "2\nHomo sapiens sapiens 0.0 0.5\nPan troglodytes\t0.5\t0\n",
            ["Homo sapiens sapiens", "Pan troglodytes"],
        ),
        ("2\n1\n2 0.5\n", ["1", "2"]),
    ] {
        let matrix = read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(matrix.names, names);
        assert_eq!(matrix.value.lower(), [0.5]);
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    for (text, expected) in [
        ("hello\n", "not a distance matrix"),
        ("A B 1\nA C 2\nA D 3\nB C 4\n", "pairs without a line: 2, such as `B` and `D`"),
        ("A B 1\nA C 2\nB C 3\nA B 4\n", "line 4: `A` and `B` have another value on line 1"),
        ("A B 1\nA C 2\nB C 3\nC D NA\n", "line 4: the pair has `NA` for a value"),
        ("A A 0\nA B 2\nB B 3\n", "line 3: `B` is 3 from itself, not 0"),
        ("2\nA 1 2\nB 2 1\n", "`A` and `B` have 2, and a similarity is at most 1"),
        ("99999999999\nA\n", "line 1: a matrix has 1 to 40000 taxa"),
        ("3\nA 0 1 2\nB 1 0\nC 2 3 0\n", "line 3: `B` has 2 distances where 3 are expected"),
        ("3\nA\nB 1\nC 2 3 4\n", "line 4: `C` has 3 distances where 2 are expected"),
        ("3\nA 0 1 2\nB 1 0 3\n", "ends after 2 of 3 rows"),
        ("2\nA 0 1\nB 1 0\nC 1 1\n", "line 4: more follows"),
        ("2\nA 0 1\nB 2 0\n", "line 3: the distance between `B` and `A` is 2 here and 1 on line 2"),
        ("2\nA 1 0.5\nB 0.5 2\n", "line 2: `A` is 1 from itself"),
        ("2\nA 0 -1.0\nB -1.0 0\n", "line 2: `A` has `-1.0` as distance 2; none may be negative"),
        ("3\nA 0 1 nan\nB 1 0 1\nC nan 1 0\n", "line 2: `A` has `nan` as distance 3"),
        ("2\nA 0 1\nA 1 0\n", "line 3: `A` is also the name on line 2"),
        (",A,B\nB,0,1\nA,1,0\n", "line 2: row `B` stands for column `A`"),
    ] {
        refused(read(text), expected);
    }
}

#[test]
fn similarities_become_distances_with_a_warning() {
    for text in [
        "3\nA\nB 99.5\nC 75 87.5\n",
        "A,1,0.995,0.75\nB,0.995,1,0.875\nC,0.75,0.875,1\n",
        "\tA\tB\tC\nA\t100\t99.4\t75\nB\t99.6\t99.999\t87.5\nC\t75\t87.5\t100\n",
        "A A 100 9 9\nA B 99.25 8 9\nB A 99.75 8 9\nA C 75 3 9\nC B 87.5 5 9\n",
        "Ref_file\tQuery_file\tANI\tRef_name\nA\tB\t99.5\tx y\nA\tC\t75\tx y\nB\tC\t87.5\tz\n",
    ] {
        let (matrix, warnings) = through("m", text, |it| read_matrix_of(it, None)).expect(text);
        let gaps =
            matrix.value.lower().iter().zip([0.005, 0.25, 0.125]).map(|(a, b)| (a - b).abs());
        assert!(matrix.names == ["A", "B", "C"] && gaps.sum::<f64>() < 1e-12, "{text}{matrix:?}");
        assert!(warnings.last().unwrap().contains("similarities"), "{text}");
    }
}

#[test]
fn numbers_in_the_range_of_identities_are_judged_by_their_fit_to_a_tree() {
    // The paths of a ladder, on which the later of two taxa says how far apart they are.
    let ladder = |value: fn(f64) -> f64| {
        let row = |a| String::from_iter((0..a).map(|_| format!(" {}", value(f64::from(a)))));
        format!("9\n{}", String::from_iter((0..9).map(|a| format!("t{a}{}\n", row(a)))))
    };
    let read = |text: &str, values| through("m", text, |it| read_matrix_of(it, values));
    for (text, are_distances) in [
        (ladder(|a| 70.0 + a), true),
        (ladder(|a| 70.5 + a), true),
        (ladder(|a| 0.75 + a / 64.0), true),
        (ladder(|a| 99.0 - a), false),
        (ladder(|a| 1.0 - a / 64.0), false),
    ] {
        let (matrix, warnings) = read(&text, None).unwrap();
        assert!(matrix.value.get(8, 0) > matrix.value.get(1, 0), "{text}");
        assert_eq!(warnings.is_empty(), are_distances, "{text}");
    }
    let stated = read(&ladder(|a| 99.0 - a), Some(Values::Distances)).unwrap();
    assert_eq!((stated.0.value.get(1, 0), stated.1.len()), (98.0, 0));
    refused(read("2\nA 0 1\nB 1 0\n", Some(Values::Similarities)), "each taxon is 0 to itself");
}

/// Distinct names of the kinds that trouble file formats.
pub fn awkward_names(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<String>> {
    let name = "[a-c1-3'\"=#@>é(\\[;-]([a-c0-3 '\"|,:;.é()\\[\\]]{0,12}[a1'\")])?";
    prop::collection::btree_set(name, count).prop_map(Vec::from_iter).prop_shuffle()
}

fn round_trip(names: Vec<String>) {
    let value = DistanceMatrix::from_fn(names.len(), |a, b| (a * a + b) as f64 / 256.0);
    for format in [MatrixFormat::Phylip, MatrixFormat::Tsv] {
        let mut text = Vec::new();
        write_matrix(&mut text, &names, &value, format).unwrap();
        let read = read(&text).unwrap_or_else(|error| panic!("{error}\n{}", text.escape_ascii()));
        assert_eq!((&read.names, &read.value), (&names, &value));
    }
}

#[test]
fn a_matrix_of_several_batches_survives_a_round_trip() {
    round_trip((0..150).map(|number| number.to_string()).collect());
}

proptest! {
    #![proptest_config(crate::no_panics::seeded(300))]

    #[test]
    fn awkward_names_survive_a_round_trip(names in awkward_names(2..6)) {
        round_trip(names);
    }

    #[test]
    fn a_list_of_pairs_gives_its_matrix_in_any_order(
        pairs in Just(Vec::from_iter((0..6usize).flat_map(|a| (0..a).map(move |b| (a, b))))).prop_shuffle(),
        flips in any::<u16>(),
        prefix in "(t|dir/a b)?",
    ) {
        let value = |a: usize, b: usize| (a.max(b).pow(2) + a.min(b)) as f64 / 256.0;
        let line = |(at, &(a, b)): (usize, &(usize, usize))| {
            let (a, b) = if flips >> at & 1 == 1 { (a, b) } else { (b, a) };
            format!("{prefix}{a}\t{prefix}{b}\t{}\n", value(a, b))
        };
        let matrix = read(String::from_iter(pairs.iter().enumerate().map(line))).unwrap();
        let taxon = |at: usize| matrix.names[at][prefix.len()..].parse().unwrap();
        prop_assert_eq!(&matrix.value, &DistanceMatrix::from_fn(6, |a, b| value(taxon(a), taxon(b))));
    }

    #[test]
    fn decimals_are_rounded_as_the_standard_library_rounds_them(cell in "[0-9]{1,3}\\.[0-9]{0,18}") {
        let matrix = read(format!("2\nA\nB {cell}\n")).unwrap();
        prop_assert_eq!(matrix.value.lower(), [cell.parse::<f64>().unwrap()]);
    }
}
