//! The family of each protein, for judging gene trees. No species tree depends on a gene's name.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use copep_model::options::Method;

use super::proteins::{Catalogue, Protein};
use crate::methods::core::Core;
use crate::{Error, Genome, Job};

/// Where the family of each protein comes from.
#[derive(Clone, Debug)]
pub enum Labels {
    /// The families of `core`.
    Families,
    /// The gene names in the headers.
    Headers,
    /// A table of proteins and their families.
    Table(PathBuf),
}

/// Families, numbered in the order of their first columns.
pub(super) struct Labelled {
    pub names: Vec<String>,
    /// The family of each column, if it has one.
    pub families: Vec<Option<usize>>,
}

impl Labels {
    pub(super) fn apply(
        &self,
        job: &Job<'_>,
        catalogue: &Catalogue<'_>,
    ) -> Result<Labelled, Error> {
        let labels = match self {
            Self::Families => own_families(job)?,
            Self::Headers => {
                catalogue.proteins.iter().map(|it| Some(gene_name(it).into())).collect()
            }
            Self::Table(path) => from_table(path, catalogue)?,
        };
        let (mut numbers, mut names) = (HashMap::new(), Vec::new());
        let mut number = |label: String| {
            *numbers.entry(label).or_insert_with_key(|label| {
                names.push(label.clone());
                names.len() - 1
            })
        };
        let families = labels.into_iter().map(|label| label.map(&mut number)).collect();
        Ok(Labelled { names, families })
    }
}

fn own_families(job: &Job<'_>) -> Result<Vec<Option<String>>, Error> {
    let core = Core::of(&job.for_method(Method::Core))?;
    let of_genome = |(number, genome): (usize, &Genome)| {
        let mut labels = vec![None; genome.size().proteins as usize];
        for family in 0..core.families() {
            core.member(family, number)
                .inspect(|&protein| labels[protein] = Some(core.name(family)));
        }
        labels
    };
    Ok(job.genomes().iter().enumerate().flat_map(of_genome).collect())
}

/// NCBI's `[gene=NAME]`, UniProt's `GN=NAME`, or else the header's first word.
fn gene_name<'a>(protein: &Protein<'a>) -> &'a str {
    let between = |start, end| protein.header.split_once(start)?.1.split(end).next();
    between("[gene=", ']').or_else(|| between(" GN=", ' ')).unwrap_or(protein.id())
}

fn from_table(path: &Path, catalogue: &Catalogue<'_>) -> Result<Vec<Option<String>>, Error> {
    let table = copep_formats::read_table(path).map_err(Error::analysis)?;
    let fault = |cause| Error::analysis(format!("{}: {cause}", path.display()));
    let columns = table.column(&["protein", "id"]).zip(table.column(&["family", "gene", "label"]));
    let (protein, family) =
        columns.ok_or_else(|| fault("it needs columns headed `protein` and `family`"))?;
    let rows = table.rows.iter().map(|row| (&row.cells[protein][..], &row.cells[family]));
    let known: HashMap<&str, &String> = rows.filter(|(_, family)| !family.is_empty()).collect();
    let label = |(column, protein): (usize, &Protein<'_>)| {
        let family = known.get(&catalogue.name(column)[..]).or(known.get(protein.id()));
        family.map(|&family| family.clone())
    };
    let labels: Vec<_> = catalogue.proteins.iter().enumerate().map(label).collect();
    if labels.iter().all(Option::is_none) {
        return Err(fault("none of its proteins is here: write them as GENOME|ID or ID"));
    }
    Ok(labels)
}
