//! SNP counts, ANI and AAI between pairs of genomes.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use copep_lineages::{Identity, Lineage, Peptides, Reference, ani, link_by};
use copep_model::{Alphabet, GenomeId, Progress};
use rayon::prelude::*;

use super::groups::{Group, Level, Sketches, sequences};
use super::subtree::Grower;
use crate::key::{Derived, Key};
use crate::{Error, Job};

/// Genomes that share fewer sampled words than this are too far apart for ANI.
const FEWEST_WORDS: usize = 8;
/// A pair of a lineage has a value if it shares this much of the lineage's usual bases.
const LEAST_SHARED: f64 = 0.1;

/// What is measured between two genomes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    /// The SNPs between two members of a lineage.
    Snps,
    /// Average nucleotide identity, in percent.
    Ani,
    /// Average amino acid identity, in percent.
    Aai,
}

/// A pair that has a value.
#[derive(Clone, Copy)]
pub struct Measured {
    /// The genomes' numbers.
    pub genomes: [usize; 2],
    /// The count or the percentage.
    pub value: f64,
    /// The percentage of the smaller genome that the value rests on.
    pub aligned: f64,
    /// For SNPs, the further differences that were put down to recombination.
    pub recombined: Option<u32>,
}

/// Measures each pair that can be measured, or those of `only` one genome, and gives those whose
/// value `is_wanted`.
pub fn measure(
    job: &Job<'_>,
    measure: Measure,
    only: Option<usize>,
    is_wanted: impl Fn(f64) -> bool + Sync,
) -> Result<Vec<Measured>, Error> {
    let is_kept =
        |pair: &Measured| is_wanted(pair.value) && only.is_none_or(|it| pair.genomes.contains(&it));
    if measure == Measure::Aai {
        job.find_genes()?;
        let earlier = |genome| (0..genome).collect();
        let pairs =
            across(job, Alphabet::Protein, &Vec::from_iter(0..job.genomes().len()), earlier)?;
        return Ok(pairs.into_iter().filter(is_kept).collect());
    }
    warn_of_proteins(job);
    let (lineages, grower) = (Level::of_lineages(job)?.groups, Grower::new(job)?);
    let within = grower.each(&lineages, |keeper, group| {
        let only = match only.map(|genome| group.members.binary_search(&genome)) {
            Some(Err(_)) => return Ok(Vec::new()),
            found => found.and_then(Result::ok),
        };
        let mut aligned = grower.align(keeper, group)?;
        if measure == Measure::Ani {
            aligned.masking = Default::default();
        }
        Ok(within(group, &aligned.lineage(group), measure, only, is_kept))
    })?;
    let mut pairs = within.concat();
    if measure == Measure::Ani {
        let mut lineage_of = vec![None; job.genomes().len()];
        for (number, lineage) in lineages.iter().enumerate() {
            lineage.members.iter().for_each(|&member| lineage_of[member] = Some(number));
        }
        let sketches = Sketches::of_dna(job)?;
        let (genomes, views) = (&sketches.genomes, sketches.views());
        let partners = |place: usize| {
            let own = lineage_of[genomes[place]];
            let others =
                (0..place).filter(|&other| own.is_none() || lineage_of[genomes[other]] != own);
            let near =
                others.filter(|&other| views[place].likeness(&views[other]).shared >= FEWEST_WORDS);
            near.map(|other| genomes[other]).collect()
        };
        pairs.extend(across(job, Alphabet::Dna, genomes, partners)?.into_iter().filter(is_kept));
    }
    Ok(pairs)
}

/// Names the genomes that have no DNA to compare.
pub(super) fn warn_of_proteins(job: &Job<'_>) {
    let names = Vec::from_iter(job.genomes().iter().filter(|it| !it.has_dna()).map(|it| &it.name));
    if !names.is_empty() {
        let names = copep_model::words::some_of(names);
        job.warn(None, format!("given as proteins alone, and so without SNPs or ANI: {names}"));
    }
}

fn within(
    group: &Group,
    lineage: &Lineage,
    measure: Measure,
    only: Option<usize>,
    is_kept: impl Fn(&Measured) -> bool + Sync,
) -> Vec<Measured> {
    let sizes =
        Vec::from_iter((0..group.members.len()).map(|it| f64::from(lineage.known(it).size())));
    let least = LEAST_SHARED * f64::from(lineage.bases().max(1));
    let pair = |a: usize, b: usize| {
        let shared = Some(f64::from(lineage.shared(a, b))).filter(|&shared| shared >= least)?;
        let pair = lineage.pair(a, b);
        let (value, recombined) = match measure {
            Measure::Snps => (pair.snps.into(), Some(pair.recombined)),
            _ => (100.0 * (1.0 - f64::from(pair.snps) / shared), None),
        };
        let (genomes, aligned) =
            ([a, b].map(|it| group.members[it]), 100.0 * shared / sizes[a].min(sizes[b]));
        Some(Measured { genomes, value, aligned, recombined })
    };
    let rows = (0..sizes.len()).into_par_iter();
    let partners = |a: usize| only.map_or(0..a, |only| only..only + usize::from(only != a));
    rows.flat_map_iter(|a| partners(a).filter_map(move |b| pair(a, b))).filter(&is_kept).collect()
}

/// Enough of the pairs with at least this ANI, over half of the smaller genome, to link all such.
pub(super) fn ani_links(job: &Job<'_>, least: f64) -> Result<Vec<([usize; 2], f64)>, Error> {
    /// No pair's ANI is this much over what its sketches say.
    const MARGIN: f64 = 4.0;
    warn_of_proteins(job);
    let (sketches, key) = (Sketches::of_dna(job)?, Key::new(Derived::Identities, "links"));
    let (views, id) = (sketches.views(), |genome: usize| job.genomes()[genome].id);
    job.begin("aligning pairs", 0);
    job.keeping(|keeper| {
        let (mut links, mut outcome) = (Vec::new(), Ok(()));
        let mut link = |[genome, other]: [usize; 2]| {
            let mut known: BTreeMap<GenomeId, Option<Identity>> =
                keeper.find(id(genome), &key).unwrap_or_default();
            if let Entry::Vacant(place) = known.entry(id(other)) {
                place.insert(identities(job, Alphabet::Dna, genome, &[other])?[0]);
                keeper.keep(id(genome), &key, &known)?;
            }
            let near =
                known[&id(other)].filter(|it| 100.0 * it.identity >= least && it.aligned >= 0.5);
            links.extend(near.map(|it| ([genome, other], 100.0 * it.identity)));
            Ok(near.is_some())
        };
        link_by(&views, |a, b| {
            let likeness = views[a].likeness(&views[b]);
            let may_be =
                likeness.shared >= FEWEST_WORDS && 100.0 * likeness.identity + MARGIN >= least;
            let is_linked = may_be
                && outcome.is_ok()
                && link([a, b].map(|it| sketches.genomes[it])).unwrap_or_else(|error| {
                    outcome = Err(error);
                    false
                });
            is_linked
                .then_some(())
                .ok_or(100.0 * (1.0 - likeness.identity) / (100.0 + MARGIN - least))
        });
        outcome.map(|()| links)
    })
}

/// The identity of each of some genomes with its `partners`, which are asked for by its place.
/// A genome's record holds those that were measured before.
fn across(
    job: &Job<'_>,
    alphabet: Alphabet,
    genomes: &[usize],
    partners: impl Fn(usize) -> Vec<usize> + Sync,
) -> Result<Vec<Measured>, Error> {
    let key =
        Key::new(Derived::Identities, if alphabet == Alphabet::Dna { "dna" } else { "proteins" });
    let id = |genome: usize| job.genomes()[genome].id;
    job.begin("aligning pairs", genomes.len() as u64);
    job.keeping(|keeper| {
        let mut pairs = Vec::new();
        for (place, &genome) in genomes.iter().enumerate() {
            let partners = partners(place);
            let mut known: BTreeMap<GenomeId, Option<Identity>> =
                keeper.find(id(genome), &key).unwrap_or_default();
            let new =
                Vec::from_iter(partners.iter().copied().filter(|&it| !known.contains_key(&id(it))));
            if !new.is_empty() {
                known.extend(
                    new.iter().map(|&it| id(it)).zip(identities(job, alphabet, genome, &new)?),
                );
                known = partners.iter().map(|&it| (id(it), known[&id(it)])).collect();
                keeper.keep(id(genome), &key, &known)?;
            }
            pairs.extend(partners.into_iter().filter_map(|other| {
                let Identity { identity, aligned } = known[&id(other)]?;
                let (value, aligned) = (100.0 * identity, 100.0 * aligned);
                Some(Measured { genomes: [genome, other], value, aligned, recombined: None })
            }));
            job.advance(1)?;
        }
        Ok(pairs)
    })
}

fn identities(
    job: &Job<'_>,
    alphabet: Alphabet,
    genome: usize,
    others: &[usize],
) -> Result<Vec<Option<Identity>>, Error> {
    let genome = &job.genomes()[genome];
    let others = others.par_iter().map(|&other| job.advance(0).map(|()| &job.genomes()[other]));
    if alphabet == Alphabet::Protein {
        let peptides = Peptides::new(genome.proteins()?);
        return others.map(|other| Ok(peptides.aai(other?.proteins()?))).collect();
    }
    let reference = Reference::new(&[sequences(genome, alphabet)?]);
    let bases = genome.contents.dna()?.layout.known_bases();
    let identity = |other: &crate::Genome| {
        let dna = other.contents.dna()?;
        Ok(ani(&reference, &(&dna).into(), bases.min(dna.layout.known_bases())))
    };
    others.map(|other| identity(other?)).collect()
}
