//! Which genomes form lineages and clades, and who stands for each at the depth above.

use copep_lineages::{Depth, Sequences, Sketch, donors, groups, outsiders};
use copep_model::Alphabet;
use copep_store::{Mapped, Record};

use crate::key::{Derived, Key};
use crate::{Error, Genome, Job};

/// Under this many residues the collection's families are all that a genome has, so a clade would
/// have nothing to add.
const CLADE_RESIDUES: u64 = 100_000;

/// Genomes that get a tree of their own. All numbers are the snapshot's.
pub(super) struct Group {
    pub depth: Depth,
    /// What its members are compared on.
    pub alphabet: Alphabet,
    /// Ascending.
    pub members: Vec<usize>,
    /// The places among the members of those that make the reference.
    pub donors: Vec<usize>,
    /// The nearest genome outside it, which roots its tree.
    pub outsider: Option<usize>,
}

impl Group {
    /// The member that stands for it at the depth above.
    pub fn delegate(&self) -> usize {
        self.members[self.donors[0]]
    }
}

/// The groups of one depth, and the genomes that the next one sees: delegates, and those in no group.
pub(super) struct Level {
    pub groups: Vec<Group>,
    pub above: Vec<usize>,
}

pub(super) fn sequences(genome: &Genome, alphabet: Alphabet) -> Result<Sequences<'_>, Error> {
    Ok(match alphabet {
        Alphabet::Dna => Sequences::from(&genome.contents.dna()?),
        Alphabet::Protein => Sequences::from(genome.proteins()?),
    })
}

/// The stored sketches of some genomes.
pub(super) struct Sketches {
    alphabet: Alphabet,
    pub genomes: Vec<usize>,
    records: Vec<Mapped>,
}

impl Sketches {
    /// Those of all genomes that have DNA.
    pub fn of_dna(job: &Job<'_>) -> Result<Self, Error> {
        let genomes = (0..job.genomes().len()).filter(|&it| job.genomes()[it].has_dna());
        Self::of(job, genomes.collect(), Alphabet::Dna)
    }

    fn of(job: &Job<'_>, genomes: Vec<usize>, alphabet: Alphabet) -> Result<Self, Error> {
        let key =
            Key::new(Derived::Sketch, if alphabet == Alphabet::Dna { "dna" } else { "proteins" });
        let chosen = genomes.iter().map(|&genome| &job.genomes()[genome]);
        let records = job.per_genome(chosen, &key, "sketching genomes", |genome| {
            Ok(Record::default().array(Sketch::of(&sequences(genome, alphabet)?).entries))
        })?;
        Ok(Self { alphabet, genomes, records })
    }

    pub fn views(&self) -> Vec<Sketch<'_>> {
        let view =
            |record| Sketch { alphabet: self.alphabet, entries: Mapped::array(record, 0).into() };
        self.records.iter().map(view).collect()
    }

    /// Sorts these genomes into groups of at least `fewest`. They are some of those that are `seen`.
    fn level(&self, depth: Depth, fewest: usize, seen: &[usize]) -> Level {
        let sketches = self.views();
        let mut sets = groups(&sketches, depth);
        sets.retain(|set| set.len() >= fewest);
        let donors_of =
            |set: &Vec<usize>| donors(&Vec::from_iter(set.iter().map(|&it| sketches[it].size())));
        let donors = Vec::from_iter(sets.iter().map(donors_of));
        let delegates =
            Vec::from_iter(sets.iter().zip(&donors).map(|(set, donors)| set[donors[0]]));

        let mut is_hidden = vec![false; sketches.len()];
        sets.iter().flatten().for_each(|&member| is_hidden[member] = true);
        delegates.iter().for_each(|&delegate| is_hidden[delegate] = false);
        let shown = Vec::from_iter((0..sketches.len()).filter(|&it| !is_hidden[it]));
        let outsiders = outsiders(&sketches, &delegates, &shown);

        let groups =
            sets.into_iter().zip(donors).zip(outsiders).map(|((set, donors), outsider)| Group {
                depth,
                alphabet: self.alphabet,
                members: set.iter().map(|&member| self.genomes[member]).collect(),
                donors,
                outsider: outsider.map(|outsider| self.genomes[outsider]),
            });
        let is_shown =
            |genome: &usize| !self.genomes.binary_search(genome).is_ok_and(|it| is_hidden[it]);
        Level { groups: groups.collect(), above: seen.iter().copied().filter(is_shown).collect() }
    }
}

impl Level {
    pub fn of_lineages(job: &Job<'_>) -> Result<Self, Error> {
        Ok(Sketches::of_dna(job)?.level(Depth::Lineage, 2, &Vec::from_iter(0..job.genomes().len())))
    }

    /// The clades among what the lineages leave. Two genomes branch in one way only, and are none.
    pub fn of_clades(job: &Job<'_>, lineages: &Self) -> Result<Self, Error> {
        let genomes = job.genomes();
        let mut large = Vec::new();
        if lineages.above.len() >= 3 {
            job.find_genes_of(lineages.above.iter().map(|&genome| &genomes[genome]))?;
            large.extend(
                lineages.above.iter().filter(|&&it| genomes[it].size().residues >= CLADE_RESIDUES),
            );
        }
        let mut level =
            Sketches::of(job, large, Alphabet::Protein)?.level(Depth::Clade, 3, &lineages.above);
        for clade in &mut level.groups {
            // An outsider without DNA can root the tree only on proteins; DNA resolves it better.
            if clade.members.iter().all(|&member| genomes[member].has_dna()) {
                clade.alphabet = Alphabet::Dna;
                clade.outsider.take_if(|&mut outsider| !genomes[outsider].has_dna());
            }
        }
        Ok(level)
    }
}
