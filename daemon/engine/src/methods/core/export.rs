//! Writes the families in forms that other programs read.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use copep_formats::{AlignmentFormat, write_alignment};
use copep_model::{Alignment, Alphabet, Progress};

use super::rows::Core;
use crate::exports::{create_folder, portable_names, refuse_inside, write_file};
use crate::{Error, Job};

impl Core {
    /// Writes `alignments/FAMILY.faa`, `concatenation.faa` and `partitions.nex` into a folder,
    /// given as an absolute path. Where DNA is known, the same for the codons go into its `dna`.
    /// Genomes go by name, and are left out where they have no residue.
    pub fn export(&self, job: &Job<'_>, folder: &Path) -> Result<(), Error> {
        if self.families() == 0 {
            return Err(Error::analysis(
                "the genomes share no gene family, so there is none to export",
            ));
        }
        refuse_inside(job.engine.folder(), folder, "concatenation.faa")?;
        let names = portable_names(job, folder)?;
        self.write(job, &names, folder, Alphabet::Protein)?;
        if (0..job.genomes().len()).any(|genome| !self.bases(genome).is_empty()) {
            self.write(job, &names, &folder.join("dna"), Alphabet::Dna)?;
        }
        Ok(())
    }

    fn write(
        &self,
        job: &Job<'_>,
        names: &[String],
        folder: &Path,
        alphabet: Alphabet,
    ) -> Result<(), Error> {
        let (ending, width) = if alphabet == Alphabet::Dna { ("fna", 3) } else { ("faa", 1) };
        let genes = folder.join("alignments");
        create_folder(&genes)?;

        let mut by_name = Vec::from_iter(names.iter().enumerate());
        by_name.sort_by_key(|&(_, name)| name);
        let rows = |out: &mut dyn Write, columns: Range<usize>| {
            for &(genome, name) in &by_name {
                let row =
                    if alphabet == Alphabet::Dna { self.bases(genome) } else { self.row(genome) };
                let row = row.get(width * columns.start..width * columns.end).unwrap_or_default();
                if row.iter().any(|&state| state != Alignment::MISSING) {
                    let row = Alignment::new(alphabet, 1, row.to_vec());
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
            write_file(&genes.join(self.name(family)).with_extension(ending), |out| {
                rows(out, self.range(family))
            })?;
            job.advance(1)?;
        }
        let concatenation = folder.join("concatenation").with_extension(ending);
        write_file(&concatenation, |out| rows(out, 0..self.columns()))?;
        write_file(&folder.join("partitions.nex"), |out| {
            writeln!(out, "#NEXUS\nbegin sets;")?;
            for family in 0..self.families() {
                let Range { start, end } = self.range(family);
                writeln!(
                    out,
                    "  charset {} = {}-{};",
                    self.name(family),
                    width * start + 1,
                    width * end
                )?;
            }
            writeln!(out, "end;")
        })
    }
}
