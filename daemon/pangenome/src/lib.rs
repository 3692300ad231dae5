//! All the proteins of a collection, in families of like sequence. This crate is internal to copep,
//! and no API.
//!
//! The distinct sequences are taken in turn, the commonest first. Each joins the family whose
//! founder shares most of its peptides, or founds one. Two proteins that agree at a share `i` of
//! their sites have about `i^K` of their peptides in common, so nothing needs aligning.

#![doc(hidden)]

mod founders;

use std::cmp::Reverse;

use copep_model::{Cancelled, Progress, Proteins};
use founders::Founders;
use rustc_hash::FxHashMap;

/// One protein of one genome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub struct Member {
    pub genome: usize,
    pub protein: usize,
}

/// The distinct sequences of some genomes, each with the proteins that have it.
pub struct Alleles<'a>(Vec<(&'a [u8], Vec<Member>)>);

impl<'a> Alleles<'a> {
    /// Their order depends on the sequences alone, and so do the families.
    pub fn of(genomes: &[Proteins<'a>]) -> Self {
        let mut holders = FxHashMap::<&[u8], Vec<Member>>::default();
        for (genome, proteins) in genomes.iter().enumerate() {
            for protein in 0..proteins.len() {
                holders.entry(proteins.get(protein)).or_default().push(Member { genome, protein });
            }
        }
        let mut alleles = Vec::from_iter(holders);
        alleles.sort_unstable_by_key(|(sequence, members)| {
            (Reverse((members.len(), sequence.len())), *sequence)
        });
        Self(alleles)
    }

    fn residues(&self) -> usize {
        self.0.iter().map(|(sequence, _)| sequence.len()).sum()
    }

    /// The most bytes that [`Self::families`] can take.
    pub fn heap(&self) -> u64 {
        Founders::heap(self.residues())
    }

    /// The families at an identity from 0 to 1, each with the proteins of its founder first.
    pub fn families(
        self,
        identity: f64,
        progress: &dyn Progress,
    ) -> Result<Vec<Vec<Member>>, Cancelled> {
        const STEP: usize = 1024;
        progress.begin("grouping proteins", self.0.len().div_ceil(STEP) as u64);
        let (mut founders, mut families) =
            (Founders::new(self.residues(), identity), Vec::<Vec<_>>::new());
        for (number, (sequence, members)) in self.0.into_iter().enumerate() {
            match founders.join_or_found(sequence) {
                Some(family) => families[family].extend(members),
                None => families.push(members),
            }
            if number % STEP == 0 {
                progress.advance(1)?;
            }
        }
        Ok(families)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use copep_model::{Proteome, Silent};
    use rand::{Rng, SeedableRng};

    use super::*;

    /// Eight genomes, of which the n-th lacks every gene whose number it divides, with this share of
    /// each gene's sites drawn anew. A header is the gene's number.
    fn genomes(changed: f64) -> Vec<Proteome> {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut gene = |number: usize| {
            Vec::from_iter((0..150 + 5 * number).map(|_| random.random_range(0..20)))
        };
        let genes: Vec<Vec<u8>> = (0..60).map(&mut gene).collect();
        let genome = |divisor: usize| {
            let mut proteome = Proteome::default();
            for (number, gene) in
                genes.iter().enumerate().filter(|(number, _)| (number + 1) % divisor > 0)
            {
                let site = |&old: &u8| {
                    if random.random_bool(changed) { random.random_range(0..20) } else { old }
                };
                proteome.push(&number.to_string(), &Vec::from_iter(gene.iter().map(site)));
            }
            proteome
        };
        (2..10).map(genome).collect()
    }

    /// The headers in each family.
    fn headers(genomes: &[Proteome], identity: f64) -> Vec<BTreeSet<String>> {
        let genomes = Vec::from_iter(genomes.iter().map(Proteome::proteins));
        let header = |it: &Member| genomes[it.genome].header(it.protein).to_owned();
        let families = Alleles::of(&genomes).families(identity, &Silent).unwrap();
        families.iter().map(|family| family.iter().map(header).collect()).collect()
    }

    #[test]
    fn each_gene_is_one_family_above_the_identity_and_many_below() {
        // Two copies agree at about 87% of their sites.
        let genomes = genomes(0.07);
        let families = headers(&genomes, 0.7);
        assert!(families.len() == 60 && families.iter().all(|family| family.len() == 1));
        let proteins: usize = genomes.iter().map(|genome| genome.proteins().len()).sum();
        assert_eq!(headers(&genomes, 0.97).len(), proteins);
    }

    #[test]
    fn the_order_of_the_genomes_does_not_matter_even_at_the_threshold() {
        let mut genomes = genomes(0.17);
        let families = headers(&genomes, 0.7);
        genomes.reverse();
        assert!(families.len() > 60);
        assert_eq!(headers(&genomes, 0.7), families);
    }
}
