//! Genomes as people have them, through the binary. The readers' own tests cover each variant.

mod choosing;
mod doubts;
mod outputs;
mod samples;

use std::io::Write;

use copep_tests::{Lab, Simulated, wrong_splits};
use copep_trees::newick;
use serde_json::Value;

fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

/// The coding sequence of each protein of a FASTA text, with one codon an amino acid.
fn genes(fasta: &str) -> Vec<String> {
    const CODONS: &str = "A:GCT C:TGC D:GAT E:GAA F:TTC G:GGT H:CAC I:ATC K:AAA L:CTG M:ATG N:AAC \
                          P:CCG Q:CAG R:CGT S:TCT T:ACC V:GTT W:TGG Y:TAC";
    let codon = |letter| &CODONS[CODONS.find(&format!("{letter}:")).unwrap() + 2..][..3];
    let gene = |record: &str| record.lines().skip(1).flat_map(str::chars).map(codon).collect();
    fasta.split('>').skip(1).map(gene).map(|gene: String| gene + "TAA").collect()
}

/// A GenBank record with these proteins as coordinates alone.
pub fn genbank(organism: &str, fasta: &str) -> String {
    let (mut table, mut dna) = (String::new(), String::new());
    for gene in genes(fasta) {
        table += &format!("     CDS             <{}..{}\n", dna.len() + 1, dna.len() + gene.len());
        dna += &gene;
    }
    format!(
        "LOCUS       X  {} bp\n  ORGANISM  {organism}\nFEATURES\n{table}ORIGIN\n{dna}\n//\n",
        dna.len()
    )
}

fn embl(fasta: &str) -> String {
    let record = genbank("x", fasta).replace("LOCUS    ", "ID").replace("ORIGIN", "SQ");
    record.replace("     CDS", "FT   CDS").replace("FEATURES", "FH")
}

fn sorted_names(tree: &str) -> Vec<String> {
    let mut names = newick::read(tree).unwrap().names;
    names.sort();
    names
}

/// The reason that `status` gives for a file in its list of `rejected` or `skipped` files.
fn reason<'a>(status: &'a Value, list: &str, file: &str) -> &'a str {
    let note = status[list].as_array().unwrap().iter().find(|note| note["file"] == file);
    note.unwrap_or_else(|| panic!("{file} is not {list}: {status}"))["reason"].as_str().unwrap()
}

#[test]
fn every_form_of_the_same_genomes_gives_the_same_distances() {
    type Form = (&'static str, fn(&str) -> Vec<u8>);
    let forms: [Form; 7] = [
        ("NAME.faa.gz", |text| [gzip(&text[..100]), gzip(&text[100..])].concat()),
        ("NAME.fasta.txt", |text| {
            let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }),
        ("NAME.pep", |text| {
            format!("My proteins\r\r{}*", text.to_lowercase().replace('\n', "\r")).into()
        }),
        ("deep/er/NAME", |text| text.into()),
        ("NAME.gbff.gz", |text| gzip(genbank("x", text))),
        ("NAME.embl", |text| embl(text).into()),
        ("NAME.ffn", |text| {
            genes(text)
                .iter()
                .flat_map(|gene| format!(">g [partial=5']\n{gene}\n").into_bytes())
                .collect()
        }),
    ];
    let simulated = Simulated::new(forms.len(), 1);
    let (tidy, untidy) = (Lab::with(&simulated.genomes), Lab::default());
    for ((file, form), (name, text)) in forms.iter().zip(&simulated.genomes) {
        untidy.write(format!("genomes/{}", file.replace("NAME", name)), form(text));
    }
    let distances = |lab: &Lab| lab.copep("distances genomes --strict").ok();
    assert_eq!(distances(&untidy), distances(&tidy));
}

#[test]
fn bare_dna_gives_the_true_tree() {
    let settings = copep_simulate::Settings::default();
    let (simulated, lab) = (Simulated::with(6, &settings, 2), Lab::default());
    for (name, text) in &simulated.genomes {
        let dna =
            genes(text).iter().map(|gene| format!("TTAATTAATTAAATG{gene}")).collect::<String>();
        lab.write(format!("genomes/{name}.fna"), format!(">{name}\n{dna}\n"));
    }
    let tree = lab.copep("tree genomes").ok();
    assert_eq!(sorted_names(&tree).len(), 6);
    assert_eq!(wrong_splits(&tree, &simulated.truth), 0);
}

#[test]
fn status_accounts_for_every_file() {
    let genomes = Simulated::new(4, 3).genomes;
    let (lab, (name, text)) = (Lab::with(&genomes), &genomes[0]);
    lab.write(format!("genomes/{name}.gb"), genbank("x", text));
    lab.write("genomes/README.md", "# Samples\n> from May\n");
    lab.write("genomes/old.nwk", "(a,b,c);");
    lab.write("genomes/cut.faa.gz", &gzip(text)[..200]);
    lab.write("genomes/reads.fq", "@r\nACGT\n+\nIIII\n");
    lab.write("genomes/typo.faa", ">a\nMKV\nMK%V\n");
    lab.write("genomes/coming.faa.crdownload", text);
    let status = lab.copep("status genomes --json").json();
    assert_eq!(status["genomes"], 4);
    for (list, file, expected) in [
        ("skipped", &*format!("{name}.faa"), &*format!("{name}.gb")),
        ("skipped", "README.md", "text"),
        ("skipped", "old.nwk", "a tree"),
        ("rejected", "cut.faa.gz", "truncated"),
        ("rejected", "reads.fq", "too little depth"),
        ("rejected", "typo.faa", "line 3: '%'"),
    ] {
        assert!(reason(&status, list, file).contains(expected), "{status}");
    }
    let ran = lab.copep("tree genomes");
    assert!(ran.stderr.contains("typo.faa") && !ran.stderr.contains("README"), "{ran:?}");
}

#[test]
fn datasets_folders_take_their_accession_and_namesakes_both_stay() {
    let lab = Lab::default();
    let files = [
        "ncbi_dataset/data/GCF_000000001.1/protein.faa",
        "2023/a.faa",
        "2024/a.faa",
        "b.faa",
        "b.fa",
    ];
    for (file, (_, text)) in files.iter().zip(&Simulated::new(5, 4).genomes) {
        lab.write(format!("genomes/{file}"), text);
    }
    let tree = lab.copep("tree genomes").ok();
    assert_eq!(sorted_names(&tree), ["2023/a", "2024/a", "GCF_000000001.1", "b.fa", "b.faa"]);
}

#[test]
fn one_file_is_split_when_the_settings_ask() {
    let (simulated, lab) = (Simulated::new(5, 5), Lab::default());
    let records = simulated.genomes.iter().map(|(name, text)| genbank(name, text));
    lab.write("genomes/all.gb", records.collect::<String>());
    assert_eq!(lab.copep("status genomes --json").json()["genomes"], 1);
    lab.write("genomes/copep.toml", "split = \"organism\"\n");
    assert_eq!(
        lab.copep("tree genomes --flat").ok(),
        Lab::with(&simulated.genomes).copep("tree genomes").ok()
    );
}

#[test]
fn awkward_names_survive_trees_matrices_and_json() {
    let names =
        ["007", "=sum", "E. coli K-12", "O'Brien \"x\"", "a|b,c:d;e", "f(g)[h]", "Müller_é"];
    let texts = Simulated::new(names.len(), 6).genomes.into_iter().map(|(_, text)| text);
    let lab = Lab::with(&names.map(String::from).into_iter().zip(texts).collect::<Vec<_>>());
    let mut names = names.to_vec();
    names.sort_unstable();
    let tree = lab.copep("tree genomes").ok();
    assert_eq!(sorted_names(&tree), names);
    for format in ["phylip", "tsv"] {
        lab.write("matrix", lab.copep(&format!("distances genomes --format {format}")).ok());
        let again = lab.copep("tree --matrix matrix").ok();
        assert_eq!(sorted_names(&again), names);
        assert_eq!(wrong_splits(&again, &tree), 0);
    }
    let json = lab.copep("genomes genomes --json").ok();
    assert!(names.iter().all(|name| json.contains(&Value::from(*name).to_string())), "{json}");
}
