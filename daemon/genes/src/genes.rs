//! Alignments that each hold some of the taxa.

use std::collections::BTreeSet;

use copep_model::{Alignment, Alphabet, Named};

use crate::{Error, Result};

/// The alignment of one gene.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gene {
    name: String,
    /// The taxon of each row, ascending.
    pub(crate) taxa: Vec<usize>,
    pub(crate) alignment: Alignment,
}

impl Gene {
    /// A gene with a row for each of `taxa`. A row without a residue counts as absent.
    pub fn new(name: String, taxa: &[usize], alignment: &Alignment) -> Self {
        let is_present = |row: &[u8]| row.iter().any(|&state| state != Alignment::MISSING);
        let rows = taxa.iter().copied().zip(alignment.rows());
        let mut rows: Vec<_> = rows.filter(|(_, row)| is_present(row)).collect();
        rows.sort_unstable();
        let (taxa, rows): (Vec<usize>, Vec<&[u8]>) = rows.into_iter().unzip();
        let alignment = Alignment::new(alignment.alphabet(), taxa.len(), rows.concat());
        Self { name, taxa, alignment }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of taxa that have it.
    pub fn taxa(&self) -> usize {
        self.taxa.len()
    }

    /// The length of its alignment.
    pub fn columns(&self) -> usize {
        self.alignment.columns()
    }
}

/// One or more genes of one alphabet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Genes {
    taxa: usize,
    genes: Vec<Gene>,
}

impl Genes {
    /// Gathers genes whose taxa are numbered below `taxa`.
    pub fn new(taxa: usize, genes: Vec<Gene>) -> Result<Self> {
        let first_of = |alphabet| genes.iter().find(|gene| gene.alignment.alphabet() == alphabet);
        match (first_of(Alphabet::Dna), first_of(Alphabet::Protein)) {
            (None, None) => Err(Error::NoGenes),
            (Some(dna), Some(protein)) => {
                Err(Error::MixedAlphabets { dna: dna.name.clone(), protein: protein.name.clone() })
            }
            _ => Ok(Self { taxa, genes }),
        }
    }

    /// Gathers alignments, each with its gene's name. Rows of one name are one taxon, and taxa are
    /// numbered in the order of their names.
    pub fn by_name(alignments: &[(String, Named<Alignment>)]) -> Result<Named<Self>> {
        let names: BTreeSet<&String> =
            alignments.iter().flat_map(|(_, rows)| &rows.names).collect();
        let names: Vec<String> = names.into_iter().cloned().collect();
        let gene = |(name, rows): &(String, Named<Alignment>)| {
            let taxa = rows.names.iter().map(|row| names.partition_point(|name| name < row));
            Gene::new(name.clone(), &taxa.collect::<Vec<_>>(), &rows.value)
        };
        let value = Self::new(names.len(), alignments.iter().map(gene).collect())?;
        Ok(Named { names, value })
    }

    /// The number of taxa over all genes.
    pub fn taxa(&self) -> usize {
        self.taxa
    }

    /// The genes.
    pub fn genes(&self) -> &[Gene] {
        &self.genes
    }

    /// What their states stand for.
    pub fn alphabet(&self) -> Alphabet {
        self.genes[0].alignment.alphabet()
    }

    /// The same genes, each with the columns that `choose` lists for its length.
    pub(crate) fn with_columns(&self, mut choose: impl FnMut(usize) -> Vec<usize>) -> Self {
        let gene = |gene: &Gene| Gene {
            name: gene.name.clone(),
            taxa: gene.taxa.clone(),
            alignment: gene.alignment.select_columns(&choose(gene.columns())),
        };
        Self { taxa: self.taxa, genes: self.genes.iter().map(gene).collect() }
    }

    /// The column of the concatenation at which each gene ends.
    #[doc(hidden)]
    pub fn ends(&self) -> Vec<usize> {
        let ends = self.genes.iter().scan(0, |end, gene| {
            *end += gene.columns();
            Some(*end)
        });
        ends.collect()
    }

    /// The genes end to end, with gaps where a taxon lacks one.
    #[doc(hidden)]
    pub fn concatenation(&self) -> Alignment {
        let mut states = Vec::new();
        for taxon in 0..self.taxa {
            for gene in &self.genes {
                match gene.taxa.binary_search(&taxon) {
                    Ok(row) => states.extend(gene.alignment.row(row)),
                    Err(_) => states.resize(states.len() + gene.columns(), Alignment::MISSING),
                }
            }
        }
        Alignment::new(self.alphabet(), self.taxa, states)
    }
}
