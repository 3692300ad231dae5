use copep_formats::{may_be_report, read_report};

use crate::archives::zip;
use crate::{refused, through};

pub const FORMS: &[&str] = &[
    r#"{"accession":"GCF_000000001.2","organism":{"organismName":"Aus bus","taxId":7,"infraspecificNames":{"strain":"K1"}},"assemblyInfo":{"biosample":{"attributes":[{"name":"host","value":"missing"}]}}}"#,
    r#"{"accession":"GCF_000000001.2","virus":{"organism_name":"Aus bus","tax_id":7},"isolate":{"name":"K1"}}"#,
    "##  See the README\n#assembly_accession\ttaxid\torganism_name\tinfraspecific_name\tisolate\nGCF_000000001.2\t7\tAus bus\tstrain=K1\tna\n",
    "Organism Scientific Name\tOrganism Qualifier\tTaxonomy id\tAssembly Accession\nAus bus\tstrain: K1\t7\tGCF_000000001.2\n",
    "# Assembly name:  ASM1v2\n# Organism name:  Aus bus (bacteria)\n# Infraspecific name:  strain=K1\n# Taxid:          7\nchr\tassembled-molecule\n",
];

#[test]
fn every_kind_of_report_gives_the_same_facts() {
    let names = [
        "assembly_data_report.jsonl",
        "data_report.jsonl",
        "assembly_summary_refseq.txt",
        "data_summary.tsv",
        "GCF_000000001.2_ASM1v2_assembly_report.txt",
        "package.zip",
    ];
    let package = zip(&[("ncbi_dataset/data/assembly_data_report.jsonl", FORMS[0].as_bytes())]);
    let facts = [("organism", "Aus bus"), ("strain", "K1"), ("taxid", "7")];
    let facts = facts.map(|(name, value)| (name.to_owned(), value.to_owned()));
    for (name, bytes) in
        names.iter().zip(FORMS.iter().map(|it| it.as_bytes()).chain([&package[..]]))
    {
        assert!(may_be_report(name));
        let expected = [("GCF_000000001.2".into(), facts.clone().into())];
        assert_eq!(through(name, bytes, read_report).unwrap(), expected, "{name}");
    }
    refused(through(names[0], &FORMS[0][..40], read_report), "line 1: it is not JSON");
}
