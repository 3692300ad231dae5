use copep_formats::{Error, MatrixFormat, read_matrix, write_matrix};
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
        ("A,B,C\n0.0,0.1,0.2\n0.1,0.0,0.3\n0.2,0.3,0.0\n", "start each row with its name"),
        ("99999999999\nA\n", "line 1: a matrix has 1 to 40000 taxa"),
        ("3\nA 0 1 2\nB 1 0\nC 2 3 0\n", "line 3: `B` has 2 distances where 3 are expected"),
        ("3\nA\nB 1\nC 2 3 4\n", "line 4: `C` has 3 distances where 2 are expected"),
        ("3\nA 0 1 2\nB 1 0 3\n", "ends after 2 of 3 rows"),
        ("2\nA 0 1\nB 1 0\nC 1 1\n", "line 4: more follows"),
        ("2\nA 0 1\nB 2 0\n", "line 3: the distance between `B` and `A` is 2 here and 1 on line 2"),
        ("2\nA 1 0.5\nB 0.5 1\n", "line 2: `A` is 1 from itself"),
        ("2\nA 0 -1.0\nB -1.0 0\n", "line 2: `A` has `-1.0` as distance 2; none may be negative"),
        ("3\nA 0 1 nan\nB 1 0 1\nC nan 1 0\n", "line 2: `A` has `nan` as distance 3"),
        ("2\nA 0 1\nA 1 0\n", "line 3: `A` is also the name on line 2"),
        (",A,B\nB,0,1\nA,1,0\n", "line 2: row `B` stands for column `A`"),
    ] {
        refused(read(text), expected);
    }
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
    fn decimals_are_rounded_as_the_standard_library_rounds_them(cell in "[0-9]{1,3}\\.[0-9]{0,18}") {
        let matrix = read(format!("2\nA\nB {cell}\n")).unwrap();
        prop_assert_eq!(matrix.value.lower(), [cell.parse::<f64>().unwrap()]);
    }
}
