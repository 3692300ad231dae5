//! The multiple alignment of one family.

use copep_model::residue::UNKNOWN;
use copep_model::{Alignment, Alphabet};

use crate::align::{Aligner, Path};
use crate::panel::median;
use crate::profile::{Profile, residue_counts};

/// The most columns of a family; the aligner's 16-bit cells hold the score of no more.
const MOST_COLUMNS: usize = 8000;

/// A protein that scores under this share of the median, for its length, is not of the family.
const STRAY: f32 = 0.25;

/// Aligns the proteins of one family, given as residue codes.
///
/// The protein of median length lends its first 8,000 positions as columns. All are aligned to
/// it, and then again to the profile of that alignment. Columns that most proteins lack are
/// dropped, as are residues between columns. A protein that is not recognisably related to the
/// others gets a row of [`Alignment::MISSING`].
pub fn align_family(proteins: &[&[u8]]) -> Alignment {
    align_to(proteins, proteins.len() / 2)
}

/// The same where many of the proteins may be fragments, so that a longer one lends the columns.
pub(crate) fn align_with_fragments(proteins: &[&[u8]]) -> Alignment {
    align_to(proteins, proteins.len() * 3 / 4)
}

/// The backbone is the protein that has so many shorter ones.
fn align_to(proteins: &[&[u8]], shorter: usize) -> Alignment {
    let mut by_length = proteins.to_vec();
    by_length.sort_unstable_by_key(|&protein| (protein.len(), protein));
    let backbone = by_length.get(shorter).copied().unwrap_or_default();
    let backbone = &backbone[..backbone.len().min(MOST_COLUMNS)];
    let mut alignment = Alignment::new(Alphabet::Protein, 1, backbone.to_vec());
    let mut aligner = Aligner::default();
    for _ in 0..2 {
        let profile = Profile::new(&alignment);
        let mut states = vec![Alignment::MISSING; proteins.len() * profile.columns()];
        let paths: Vec<Path> =
            proteins.iter().map(|protein| aligner.align(&profile, protein)).collect();
        let least = STRAY * median(paths.iter().map(Path::density));
        let rows = states.chunks_mut(profile.columns().max(1));
        for ((protein, path), row) in proteins.iter().zip(paths).zip(rows) {
            if path.is_significant(&profile) && path.density() >= least {
                path.project(protein, UNKNOWN, row);
            }
        }
        alignment = Alignment::new(Alphabet::Protein, proteins.len(), states);
    }
    let filled: Vec<u32> =
        residue_counts(&alignment).iter().map(|counts| counts.iter().sum()).collect();
    let fullest = filled.iter().copied().max().unwrap_or(0).max(1);
    let kept: Vec<usize> =
        (0..filled.len()).filter(|&column| 2 * filled[column] >= fullest).collect();
    alignment.select_columns(&kept)
}
