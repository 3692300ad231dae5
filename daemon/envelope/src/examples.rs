//! Proteins as rows of numbers, with their classes.

use copep_model::residue::UNKNOWN;
use copep_model::spell;
use rand::Rng;
use rand::seq::SliceRandom;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::envelope::check_length;
use crate::{Envelope, Error};

const BANDS: usize = 100;

/// The fewest proteins of a class that leave one for testing in a 75/25 split.
pub(crate) const FEWEST: usize = 4;

/// Something that a classifier may see of a protein.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Features {
    /// The envelope's mean excess over its threshold in each of 100 bands.
    Envelope,
    /// The same for [`Envelope::of_hydrophobic_pattern`].
    Hydrophobic,
    /// The share of each amino acid.
    Composition,
}

spell!(Features { Envelope = "envelope", Hydrophobic = "hydrophobic", Composition = "composition" });

impl Features {
    pub(crate) fn count(self) -> usize {
        if self == Self::Composition { usize::from(UNKNOWN) } else { BANDS }
    }
}

/// A protein's features of each kind, end to end.
pub(crate) fn describe(protein: &[u8], kinds: &[Features], seed: u64) -> Result<Vec<f32>, Error> {
    check_length(protein)?;
    let count = |residue| protein.iter().filter(|&&code| code == residue).count();
    let mut row = Vec::new();
    for kind in kinds {
        row.extend(match kind {
            Features::Envelope => Envelope::of(protein, seed)?.band_means(BANDS),
            Features::Hydrophobic => {
                Envelope::of_hydrophobic_pattern(protein, seed)?.band_means(BANDS)
            }
            Features::Composition => {
                (0..UNKNOWN).map(|residue| count(residue) as f32 / protein.len() as f32).collect()
            }
        });
    }
    Ok(row)
}

/// The residue codes of a protein that is long enough to analyse.
#[derive(Clone, Copy, Debug)]
pub struct Usable<'a>(&'a [u8]);

impl<'a> Usable<'a> {
    /// Refuses a protein that is too short.
    pub fn new(protein: &'a [u8]) -> Result<Self, Error> {
        check_length(protein).map(|()| Self(protein))
    }
}

/// The proteins of one class.
#[derive(Clone, Debug)]
pub struct Class<'a> {
    /// The name of the class.
    pub name: String,
    /// Its proteins.
    pub proteins: Vec<Usable<'a>>,
}

/// The features and class of each protein. Samples of them are lists of row numbers.
pub(crate) struct Examples {
    pub rows: Vec<Vec<f32>>,
    pub labels: Vec<usize>,
    pub classes: usize,
}

impl Examples {
    pub fn new(classes: &[Class<'_>], features: &[Features], seed: u64) -> Result<Self, Error> {
        if classes.len() < 2 {
            return Err(Error::OneClass);
        }
        if let Some(class) = classes.iter().find(|class| class.proteins.len() < FEWEST) {
            return Err(Error::SmallClass {
                class: class.name.clone(),
                proteins: class.proteins.len(),
            });
        }
        let (labels, proteins): (Vec<usize>, Vec<&[u8]>) = (0..)
            .zip(classes)
            .flat_map(|(label, class)| class.proteins.iter().map(move |protein| (label, protein.0)))
            .unzip();
        let rows = proteins.par_iter().map(|protein| describe(protein, features, seed));
        Ok(Self { rows: rows.collect::<Result<_, _>>()?, labels, classes: classes.len() })
    }

    pub fn all(&self) -> Vec<usize> {
        (0..self.rows.len()).collect()
    }

    /// How many of a sample are in each class.
    pub fn counts(&self, sample: &[usize]) -> Vec<usize> {
        let mut counts = vec![0; self.classes];
        sample.iter().for_each(|&row| counts[self.labels[row]] += 1);
        counts
    }

    /// How many of a sample `predict` puts in the wrong class.
    pub fn mistakes(&self, sample: &[usize], predict: impl Fn(&[f32]) -> usize) -> usize {
        sample.iter().filter(|&&row| predict(&self.rows[row]) != self.labels[row]).count()
    }

    /// Deals a sample at random into folds that each have their share of every class, and gives
    /// each fold after the rest of the sample.
    pub fn folds(
        &self,
        sample: &[usize],
        folds: usize,
        random: &mut impl Rng,
    ) -> Vec<(Vec<usize>, Vec<usize>)> {
        let mut dealt = sample.to_vec();
        dealt.shuffle(random);
        dealt.sort_by_key(|&row| self.labels[row]);
        let part = |fold: usize, held_out: bool| {
            let wanted =
                dealt.iter().enumerate().filter(|(at, _)| (at % folds == fold) == held_out);
            wanted.map(|(_, &row)| row).collect()
        };
        (0..folds).map(|fold| (part(fold, false), part(fold, true))).collect()
    }
}

/// The class with the highest count, and the first of equals.
pub(crate) fn majority(counts: &[usize]) -> usize {
    (1..counts.len()).fold(0, |best, class| if counts[class] > counts[best] { class } else { best })
}
