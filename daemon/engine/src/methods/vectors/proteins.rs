//! The names of the matrix's columns.

use std::collections::HashMap;

use crate::{Error, Job};

/// One column of the matrix.
pub(super) struct Protein<'a> {
    pub genome: usize,
    pub header: &'a str,
    /// Its number among the genome's proteins with this id, from 1.
    copy: usize,
}

impl<'a> Protein<'a> {
    /// The first word of the header.
    pub fn id(&self) -> &'a str {
        self.header.split_whitespace().next().unwrap_or_default()
    }
}

/// Every protein of the collection, in the order of the matrix's columns.
pub(super) struct Catalogue<'a> {
    job: &'a Job<'a>,
    pub proteins: Vec<Protein<'a>>,
}

impl<'a> Catalogue<'a> {
    pub fn of(job: &'a Job<'a>) -> Result<Self, Error> {
        job.find_genes()?;
        let mut proteins = Vec::new();
        for (genome, stored) in job.genomes().iter().enumerate() {
            let (stored, mut copies) = (stored.proteins()?, HashMap::new());
            for header in (0..stored.len()).map(|protein| stored.header(protein)) {
                let protein = Protein { genome, header, copy: 1 };
                let copy = *copies.entry(protein.id()).and_modify(|copy| *copy += 1).or_insert(1);
                proteins.push(Protein { copy, ..protein });
            }
        }
        Ok(Self { job, proteins })
    }

    /// `GENOME|ID`, and then `#2` and so on for an id that the genome repeats.
    pub fn name(&self, column: usize) -> String {
        let protein = &self.proteins[column];
        let name = format!("{}|{}", self.job.genomes()[protein.genome].name, protein.id());
        if protein.copy > 1 { format!("{name}#{}", protein.copy) } else { name }
    }

    /// The column with this name, or the only one with this id.
    pub fn find(&self, name: &str) -> Result<usize, Error> {
        let columns = || 0..self.proteins.len();
        if let Some(column) = columns().find(|&column| self.name(column) == name) {
            return Ok(column);
        }
        let same: Vec<usize> = columns().filter(|&it| self.proteins[it].id() == name).collect();
        let example = |column: Option<&usize>| self.name(column.copied().unwrap_or(0));
        match same[..] {
            [column] => Ok(column),
            [] => Err(Error::analysis(format!(
                "there is no protein `{name}`: give its genome and the first word of its header, \
                 as in `{}`",
                example(None)
            ))),
            _ => Err(Error::analysis(format!(
                "{} proteins are called `{name}`: give the genome too, as in `{}`",
                same.len(),
                example(same.first())
            ))),
        }
    }
}
