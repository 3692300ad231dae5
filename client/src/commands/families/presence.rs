//! `copep families --presence`: which genomes have which genes, in the layouts of Roary.

use std::io::{self, Write};

use anyhow::Result;
use copep_formats::tsv_cell;
use copep_protocol::pangenome::{GeneGroup, Pangenome};

use crate::output::Output;

/// Programs that read Roary's table count on these fourteen.
const HEADINGS: [&str; 14] = [
    "Gene",
    "Non-unique Gene name",
    "Annotation",
    "No. isolates",
    "No. sequences",
    "Avg sequences per isolate",
    "Genome Fragment",
    "Order within Fragment",
    "Accessory Fragment",
    "Accessory Order with Fragment",
    "QC",
    "Min group size nuc",
    "Max group size nuc",
    "Avg group size nuc",
];

pub fn write(pangenome: &Pangenome, output: &Output) -> Result<()> {
    let ending = output.file().and_then(|file| file.extension());
    let is_rtab = ending.is_some_and(|ending| ending.eq_ignore_ascii_case("rtab"));
    output.write(|out| if is_rtab { rtab(out, pangenome) } else { csv(out, pangenome) })
}

/// Ones and zeros between tabs.
fn rtab(out: &mut dyn Write, Pangenome { genomes, families, .. }: &Pangenome) -> io::Result<()> {
    writeln!(out, "Gene\t{}", Vec::from_iter(genomes.iter().map(|it| tsv_cell(it))).join("\t"))?;
    families.iter().try_for_each(|family| {
        let mut cells = vec!["0"; genomes.len()];
        family.members.iter().for_each(|&(genome, ..)| cells[genome] = "1");
        writeln!(out, "{}\t{}", family.name, cells.join("\t"))
    })
}

fn csv(out: &mut dyn Write, Pangenome { genomes, families, .. }: &Pangenome) -> io::Result<()> {
    let mut line = |cells: Vec<String>| {
        let quoted = cells.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")));
        writeln!(out, "{}", Vec::from_iter(quoted).join(","))
    };
    let names = genomes.iter().map(|name| tsv_cell(name).into_owned());
    line(HEADINGS.map(String::from).into_iter().chain(names).collect())?;
    families.iter().try_for_each(|family| line(row(family, genomes.len())))
}

fn row(family: &GeneGroup, genomes: usize) -> Vec<String> {
    let (holders, proteins) = (family.by_genome().count(), family.members.len());
    // With the stop codon.
    let bases = family.members.iter().map(|&(.., residues)| 3 * (residues + 1));
    let sizes =
        [bases.clone().min(), bases.clone().max(), bases.sum::<usize>().checked_div(proteins)];
    let copies = (100.0 * proteins as f64 / holders as f64).round() / 100.0;

    let mut cells = vec![family.name.clone(), String::new(), tsv_cell(&family.annotation).into()];
    cells.extend([holders.to_string(), proteins.to_string(), copies.to_string()]);
    cells.resize(HEADINGS.len() - sizes.len(), String::new());
    cells.extend(sizes.map(|size| size.unwrap_or(0).to_string()));
    cells.resize(HEADINGS.len() + genomes, String::new());
    for members in family.by_genome() {
        let ids = Vec::from_iter(members.iter().map(|(_, id, _)| tsv_cell(id)));
        cells[HEADINGS.len() + members[0].0] = ids.join("\t");
    }
    cells
}
