//! Writes the families in forms that other programs read.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use copep_formats::{AlignmentFormat, write_alignment};
use copep_model::{Alignment, Alphabet, Progress};

use super::rows::Core;
use crate::exports::{create_folder, write_file};
use crate::{Error, Job, is_input};

impl Core {
    /// Writes `alignments/FAMILY.faa`, `concatenation.faa` and `partitions.nex` into a folder,
    /// given as an absolute path. Genomes go by name, and are left out where they have no residue.
    pub fn export(&self, job: &Job<'_>, folder: &Path) -> Result<(), Error> {
        let (genes, concatenation) = (folder.join("alignments"), folder.join("concatenation.faa"));
        if self.families() == 0 {
            return Err(Error::analysis(
                "the genomes share no gene family, so there is none to export",
            ));
        }
        let existing = folder.ancestors().find_map(|above| {
            Some(above.canonicalize().ok()?.join(concatenation.strip_prefix(above).ok()?))
        });
        let watched = job.engine.folder();
        if existing.is_some_and(|path| path.starts_with(watched) && is_input(watched, &path)) {
            return Err(Error::analysis(format!(
                "{} is within the folder of genomes, where alignments would be read as genomes: export elsewhere",
                folder.display()
            )));
        }
        create_folder(&genes)?;

        let mut by_name = Vec::from_iter(job.genomes().iter().map(|it| &it.name).enumerate());
        by_name.sort_by_key(|&(_, name)| name);
        let rows = |out: &mut dyn Write, columns: Range<usize>| {
            for &(genome, name) in &by_name {
                let row = &self.row(genome)[columns.clone()];
                if row.iter().any(|&state| state != Alignment::MISSING) {
                    let row = Alignment::new(Alphabet::Protein, 1, row.to_vec());
                    write_alignment(
                        &mut *out,
                        std::slice::from_ref(name),
                        &row,
                        AlignmentFormat::Fasta,
                    )?;
                }
            }
            Ok(())
        };
        job.begin("writing families", self.families() as u64);
        for family in 0..self.families() {
            write_file(&genes.join(self.name(family) + ".faa"), |out| {
                rows(out, self.range(family))
            })?;
            job.advance(1)?;
        }
        write_file(&concatenation, |out| rows(out, 0..self.columns()))?;
        write_file(&folder.join("partitions.nex"), |out| {
            writeln!(out, "#NEXUS\nbegin sets;")?;
            for family in 0..self.families() {
                let Range { start, end } = self.range(family);
                writeln!(out, "  charset {} = {}-{end};", self.name(family), start + 1)?;
            }
            writeln!(out, "end;")
        })
    }
}
