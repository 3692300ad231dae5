//! The reports from NCBI that lie among the files, as one table.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use copep_formats::{Description, Names, Report, may_be_report, read_report};

use super::file_state::FileState;
use super::scan::Stat;
use crate::Genome;

#[derive(Default)]
pub(crate) struct Reports {
    /// Each file's rows, and the stat that they were read at.
    read: BTreeMap<String, (Stat, Result<Report, String>)>,
    /// Every accession, to look genomes up in. Its rows are empty.
    accessions: Names,
}

impl Reports {
    /// Reads those that are new, and forgets those that have gone.
    pub fn follow<'a>(
        &mut self,
        folder: &Path,
        files: impl Iterator<Item = (&'a String, &'a FileState)>,
    ) {
        let (mut earlier, mut has_read) = (std::mem::take(&mut self.read), false);
        for (file, state) in files.filter(|(file, _)| may_be_report(file)) {
            let known = earlier.remove(file).filter(|(stat, _)| *stat == state.stat);
            has_read |= known.is_none();
            let read = || (state.stat, read_report(&folder.join(file)).map_err(|it| it.reason()));
            self.read.insert(file.clone(), known.unwrap_or_else(read));
        }
        if has_read || !earlier.is_empty() {
            let rows =
                self.rows().map(|(accession, _)| (accession.clone(), Description::default()));
            self.accessions.genomes = rows.collect();
        }
    }

    fn rows(&self) -> impl Iterator<Item = &(String, copep_formats::Facts)> {
        self.read.values().flat_map(|(_, rows)| rows.iter().flatten())
    }

    /// Gives genomes the facts of their accessions. Returns what `status` is to say of each file.
    pub fn apply(&self, genomes: &mut [Genome]) -> HashMap<&str, String> {
        let mut bearers: HashMap<&String, Vec<&mut Genome>> = HashMap::new();
        for genome in genomes.iter_mut().filter(|_| !self.accessions.genomes.is_empty()) {
            if let Some(accession) = self.accessions.key_for(&genome.name) {
                bearers.entry(accession).or_default().push(genome);
            }
        }
        for (accession, facts) in self.rows() {
            let genomes = bearers.get_mut(accession).into_iter().flatten();
            genomes.for_each(|genome| genome.metadata.extend(facts.clone()));
        }
        let remark = |rows: &Result<Report, String>| match rows {
            Err(reason) => Some(format!("a report that cannot be used: {reason}")),
            Ok(rows) => {
                let idle = rows.iter().map(|row| &row.0).filter(|it| !bearers.contains_key(it));
                let idle = super::names::of_idle_rows(idle).map(|remark| format!("; {remark}"));
                rows.first()
                    .map(|_| format!("a report, read for metadata{}", idle.unwrap_or_default()))
            }
        };
        self.read.iter().filter_map(|(file, (_, rows))| Some((&**file, remark(rows)?))).collect()
    }
}
