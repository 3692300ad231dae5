//! The tree of the proteins themselves.

use copep_factors::{Side, runs};
use copep_host::Kind;
use copep_model::{Named, Tree};

use super::factored::Factored;
use super::labels::Labels;
use super::proteins::Catalogue;
use super::sweep::Sweep;
use crate::{Error, Job};

/// The most leaves of a gene tree, whose distances then take 400 MB.
const MOST_PROTEINS: usize = 10_000;

/// Which proteins enter a gene tree.
#[derive(Clone, Debug)]
pub struct Selection {
    /// Only those of the genomes with these names, if there are any.
    pub genomes: Vec<String>,
    /// Only those of this family.
    pub family: Option<String>,
    /// The families.
    pub labels: Option<Labels>,
}

/// A tree of proteins.
#[derive(Clone, Debug)]
pub struct GeneTree {
    /// The tree.
    pub tree: Named<Tree>,
    /// The unbroken runs of one family along its leaves, if there are labels.
    pub runs: Option<usize>,
}

/// The number of `wanted` among `names`, in any case if none has just its case.
fn find(what: &str, wanted: &str, names: &[String]) -> Result<usize, Error> {
    let exact = names.iter().position(|name| name == wanted);
    exact.or_else(|| names.iter().position(|name| name.eq_ignore_ascii_case(wanted))).ok_or_else(
        || {
            let nearest = names.iter().min_by_key(|name| strsim::levenshtein(name, wanted));
            let hint = nearest.map(|name| format!("; did you mean `{name}`?")).unwrap_or_default();
            Error::analysis(format!("there is no {what} `{wanted}`{hint}"))
        },
    )
}

/// The UPGMA tree of the selected proteins' vectors, up to the top dimension. The vectors come from
/// the factors of the whole collection.
pub fn gene_tree(job: &Job<'_>, selection: &Selection) -> Result<GeneTree, Error> {
    let sweep = Sweep::new(job, job.plugin(Kind::Builder, "upgma")?)?;
    job.check_plugin_options()?;
    let (catalogue, names) = (Catalogue::of(job)?, job.snapshot.names());
    let mut columns: Vec<usize> = (0..catalogue.proteins.len()).collect();
    if !selection.genomes.is_empty() {
        let genomes = selection.genomes.iter().map(|name| find("genome", name, names));
        let genomes = genomes.collect::<Result<Vec<_>, _>>()?;
        columns.retain(|&column| genomes.contains(&catalogue.proteins[column].genome));
    }
    let labels = selection.labels.clone().or(selection.family.as_ref().map(|_| Labels::Families));
    let labelled = labels.map(|labels| labels.apply(job, &catalogue)).transpose()?;
    if let Some((family, labelled)) = selection.family.as_ref().zip(labelled.as_ref()) {
        let family = find("family", family, &labelled.names)?;
        columns.retain(|&column| labelled.families[column] == Some(family));
    }
    if !(2..=MOST_PROTEINS).contains(&columns.len()) {
        return Err(Error::analysis(format!(
            "a gene tree has from 2 to {MOST_PROTEINS} proteins, and this one would have {}: \
             choose them with --genomes or --family",
            columns.len()
        )));
    }

    let factored = Factored::new(job)?;
    let top = *factored.dimensions()?.end();
    job.used("dims", top);
    let vectors = factored.with_matrix(|matrix, factors| {
        Ok(factors.vectors(matrix, Side::Proteins, &columns, top, job)?)
    })?;
    let value = sweep.trees(&vectors, &[top], "building the gene tree", |tree| tree)?.remove(0);
    let runs = labelled.filter(|_| selection.family.is_none()).map(|labelled| {
        runs::count(&value, &Vec::from_iter(columns.iter().map(|&it| labelled.families[it])))
    });
    let names = columns.iter().map(|&column| catalogue.name(column)).collect();
    Ok(GeneTree { tree: Named { names, value }, runs })
}
