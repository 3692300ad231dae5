//! From counted words to contigs, and what is to be said of them.

use std::cmp::Reverse;

use copep_model::assembly::{ANY_BASE, Assembly, Shape};
use copep_model::{Cancelled, Progress};

use crate::Refusal;
use crate::cleaning::Graph;
use crate::survey::CELLULAR;
use crate::unitig::{DOUBT, Unitig};
use crate::words::K;

/// A shorter contig may be an adapter, or a leftover of errors.
const SHORTEST_CONTIG: usize = 100;
/// Under this depth of reads, much of a genome goes unseen.
const LEAST_DEPTH: f64 = 10.0;
/// A pure sample seldom has so many sites with two alleles.
const MIXTURE: usize = 5;
/// Contigs under this share of the genome's depth are another species, if they are this share of its size.
const SECOND_SPECIES: (f64, f64) = (0.55, 0.1);
/// Without such a species, only those under this share are left out.
const STRAY: f64 = 0.25;

/// What the survey has learned.
#[derive(Clone, Copy)]
pub(crate) enum Outlook {
    /// `depth` is that of the words that are counted, and `reads` that of all reads.
    Genome { size: f64, depth: f64, reads: f64 },
    /// This turns the one depth into the other.
    Organelle { reads_a_sighting: f64 },
}

/// The words that were seen often enough, with their counts.
pub struct Solid {
    pub(crate) bins: Vec<Vec<(u64, u32)>>,
    pub(crate) least: u32,
    pub(crate) outlook: Outlook,
}

/// A sample's genome.
pub struct Draft {
    /// The contigs, longest first, with N where the reads disagree.
    pub dna: Assembly<'static>,
    /// The mean number of reads over a base.
    pub depth: f64,
    /// The bases that the genome seems to have.
    pub size: f64,
    /// The share of those that the contigs give, from 0 to 1.
    pub called: f64,
    /// The places outside repeats where the reads have two alleles.
    pub mixed_sites: usize,
    /// A flag and a warning for each thing that is amiss.
    pub faults: Vec<(&'static str, String)>,
}

impl Solid {
    /// Joins the words into contigs.
    pub fn assemble(self, progress: &dyn Progress) -> Result<Result<Draft, Refusal>, Cancelled> {
        progress.begin("joining reads into contigs", 0);
        let unitigs = Unitig::of_words(&Vec::from_iter(self.bins.into_iter().flatten()));
        let depth = match self.outlook {
            Outlook::Genome { depth, .. } => depth,
            Outlook::Organelle { .. } => f64::INFINITY,
        };
        let Graph { unitigs: mut contigs, mixed_sites, .. } =
            Graph::cleaned(unitigs, depth, progress)?;
        contigs.retain(|contig| contig.bases.len() >= SHORTEST_CONTIG);
        contigs.sort_by_key(|contig| Reverse(contig.bases.len()));
        Ok(match self.outlook {
            Outlook::Genome { size, depth, reads } => {
                let second =
                    (size >= CELLULAR).then(|| drop_second_species(&mut contigs, depth, reads));
                let (size, second) =
                    second.flatten().map_or((size, None), |it| (words(&contigs), Some(it)));
                Draft::new(contigs, reads, size, mixed_sites, second)
            }
            Outlook::Organelle { reads_a_sighting } => keep_organelle(&mut contigs, self.least)
                .and_then(|depth| {
                    let size = words(&contigs);
                    Draft::new(contigs, depth * reads_a_sighting, size, 0, None)
                }),
        })
    }
}

fn words<'a>(contigs: impl IntoIterator<Item = &'a Unitig>) -> f64 {
    contigs.into_iter().map(Unitig::words).sum::<usize>() as f64
}

/// Leaves out the contigs that are much shallower than the genome, with a warning if they are many.
fn drop_second_species(contigs: &mut Vec<Unitig>, depth: f64, reads: f64) -> Option<String> {
    let shallow = contigs.iter().filter(|contig| contig.depth() < SECOND_SPECIES.0 * depth);
    let (size, sightings) = (words(shallow.clone()), shallow.map(|it| it.sightings).sum::<u64>());
    let is_species = size > SECOND_SPECIES.1 * (words(&*contigs) - size);
    contigs.retain(|contig| {
        contig.depth() >= depth * if is_species { SECOND_SPECIES.0 } else { STRAY }
    });
    is_species.then(|| {
        format!(
            "its reads seem to hold a second species, whose {:.0} kb at a depth of about {:.0} are left out",
            size / 1e3,
            reads * sightings as f64 / size / depth
        )
    })
}

/// Keeps the long contig with most reads, and those of about its depth unless it is a whole circle.
/// A plastid's inverted repeat is twice as deep as the rest. Gives that depth.
fn keep_organelle(contigs: &mut Vec<Unitig>, least: u32) -> Result<f64, Refusal> {
    const LONG: usize = 1000;
    contigs.retain(|contig| contig.depth() >= 1.5 * f64::from(least));
    let long = contigs.iter().filter(|contig| contig.words() >= LONG);
    let best = long.max_by_key(|contig| contig.sightings).ok_or(Refusal::NoOrganelle)?.clone();
    let depth = best.depth();
    contigs.retain(|it| it.words() >= LONG / 2 && (0.4 * depth..2.6 * depth).contains(&it.depth()));
    if best.is_circle {
        *contigs = vec![best];
    }
    Ok(depth)
}

impl Draft {
    fn new(
        contigs: Vec<Unitig>,
        depth: f64,
        size: f64,
        mixed_sites: usize,
        second_species: Option<String>,
    ) -> Result<Self, Refusal> {
        let (mut dna, called) = (Assembly::default(), (words(&contigs) / size).min(1.0));
        contigs.first().ok_or(Refusal::Shallow)?;
        for (number, contig) in (1..).zip(contigs) {
            let (overlap, shape) =
                if contig.is_circle { (K - 1, Shape::Circle) } else { (0, Shape::Line) };
            let bases =
                contig.bases[overlap..].iter().map(|&it| if it < DOUBT { it } else { ANY_BASE });
            dna.push(
                &format!("contig{number}_depth_{:.2}", contig.depth()),
                &Vec::from_iter(bases),
                shape,
            );
        }
        let shallow = (depth < LEAST_DEPTH).then(|| {
            format!(
                "its reads have too little depth: {depth:.1}, which gives {:.0}% of its genome",
                100.0 * called
            )
        });
        let mixed = (mixed_sites >= MIXTURE).then(|| {
            format!(
                "its reads seem to be a mixture of strains: {mixed_sites} sites have two alleles"
            )
        });
        let faults =
            [("low-depth", shallow), ("mixture", mixed), ("second-species", second_species)];
        let faults = faults.into_iter().filter_map(|(flag, text)| Some((flag, text?))).collect();
        Ok(Self { dna, depth, size, called, mixed_sites, faults })
    }
}
