//! What FASTA headers say, in the conventions of NCBI, UniProt and assemblers.

use copep_model::assembly::Shape;

/// The value of `[key=value]`.
pub fn tag<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    header.match_indices('[').find_map(|(at, _)| {
        let value = header[at + 1..].strip_prefix(key)?.strip_prefix('=')?;
        Some(until_closed(value)?.trim())
    })
}

/// The text up to the `]` that closes a bracket just before it. Names such as
/// `[Clostridium] scindens` hold brackets of their own.
fn until_closed(text: &str) -> Option<&str> {
    let mut depth = 1;
    let end = text.bytes().position(|byte| {
        depth += i32::from(byte == b'[') - i32::from(byte == b']');
        depth == 0
    })?;
    Some(&text[..end])
}

/// The organism of `[organism=Homo sapiens]`, `OS=Homo sapiens OX=…` or a closing `[Homo sapiens]`.
pub fn organism(header: &str) -> Option<&str> {
    let uniprot = || {
        let rest = header.split_once(" OS=")?.1;
        let next_key = rest.find('=').and_then(|at| rest[..at].rfind(' '));
        Some(&rest[..next_key.unwrap_or(rest.len())])
    };
    let closing = || {
        let mut names = header.match_indices('[').map(|(at, _)| &header[at + 1..]);
        names.find_map(|rest| until_closed(rest).filter(|name| name.len() + 1 == rest.len()))
    };
    let name = tag(header, "organism").or_else(uniprot).or_else(closing)?;
    (!name.is_empty() && !name.contains('=')).then_some(name)
}

/// The binomial that follows the accession in the title of a DNA record.
pub fn binomial(header: &str) -> Option<&str> {
    let title = header.split_once(' ')?.1.trim_start();
    let mut words = title.split([' ', ',']);
    let (genus, species) = (words.next()?, words.next()?);
    let is_latin =
        |word: &str| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_lowercase());
    let is_binomial = is_latin(genus.strip_prefix(char::is_uppercase)?) && is_latin(species);
    is_binomial.then(|| &title[..genus.len() + 1 + species.len()])
}

/// The same with the strain or isolate that follows it, up to the name of the molecule.
pub fn strain(header: &str) -> Option<&str> {
    let (binomial, title) = (binomial(header)?, header.split_once(' ')?.1.trim_start());
    let ends =
        [",", " chromosome", " plasmid", " DNA", " mitochondrion", " chloroplast", " complete"];
    let end =
        ends.iter().filter_map(|end| title.find(end)).min().filter(|&end| end >= binomial.len());
    Some(&title[..end.unwrap_or(binomial.len())])
}

/// The gene of a protein, where the header is of a kind that tells isoforms apart: those of Ensembl,
/// NCBI, WormBase, Phytozome and AUGUSTUS.
pub fn gene(header: &str) -> Option<&str> {
    let field =
        |word| ["gene:", "gene=", "locus="].iter().find_map(|key| str::strip_prefix(word, key));
    let numbered = || tag(header, "db_xref")?.split(',').find(|it| it.starts_with("GeneID:"));
    let titled = || Some(header.split_once(' ')?.1.split_once(" isoform X")?.0);
    let transcript =
        || id(header).rsplit_once(".t").filter(|it| it.1.parse::<u8>().is_ok()).map(|it| it.0);
    header
        .split_whitespace()
        .skip(1)
        .find_map(field)
        .or_else(numbered)
        .or_else(titled)
        .or_else(transcript)
}

/// Whether a header names an RNA, as the title of an enzyme that acts on one does too.
pub fn names_rna(header: &str) -> bool {
    ["ribosomal RNA", "rRNA", "tRNA", "tmRNA", "ncRNA", "messenger RNA"]
        .iter()
        .any(|it| header.contains(it))
}

/// The first word.
pub fn id(header: &str) -> &str {
    header.split_whitespace().next().unwrap_or_default()
}

/// The DNA record of a gene that NCBI calls `lcl|NC_012920.1_cds_…` or `lcl|NC_012920.1_prot_…`.
pub fn parent_record(header: &str) -> Option<&str> {
    let id = id(header).strip_prefix("lcl|")?;
    Some(id.split_once("_cds_").or_else(|| id.split_once("_prot_"))?.0)
}

/// Whether a DNA record is a circle, if its header tells.
pub fn shape(header: &str) -> Option<Shape> {
    let header = header.to_lowercase();
    let says = |phrases: &[&str]| phrases.iter().any(|phrase| header.contains(phrase));
    if says(&["linear", "partial", "circular=f", "circular=n"]) {
        Some(Shape::Line)
    } else if says(&["circular"]) {
        Some(Shape::Circle)
    } else {
        says(&["complete genome", "complete sequence"]).then_some(Shape::Whole)
    }
}

/// Whether a sequencing machine or a read archive wrote this header.
pub fn is_read(header: &str) -> bool {
    let id = id(header);
    let is_run = |prefix| {
        let numbers = id.strip_prefix(prefix).and_then(|rest: &str| rest.split_once('.'));
        numbers.is_some_and(|(run, spot)| {
            run.parse::<u32>().is_ok() && spot.starts_with(|c: char| c.is_ascii_digit())
        })
    };
    let is_pacbio = id.starts_with('m') && id.matches('/').count() >= 2;
    let is_illumina = id.matches(':').count() >= 6;
    ["SRR", "ERR", "DRR"].into_iter().any(is_run)
        || is_pacbio
        || is_illumina
        || header.contains("runid=")
}
