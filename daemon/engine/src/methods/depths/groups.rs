//! Which genomes form lineages and clades, and who stands for each at the depth above.

use copep_formats::Source;
use copep_lineages::{
    Depth, Sequences, Sketch, donors, groups, groups_within, odd_share, outsiders,
};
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
            // The contigs of coding sequences are single genes, each with a taste of its own.
            let has_contigs =
                alphabet == Alphabet::Dna && genome.source.parse() != Ok(Source::Coding);
            let odd = if has_contigs { odd_share(&genome.contents.dna()?) } else { 0.0 };
            Ok(Record::default()
                .array(Sketch::of(&sequences(genome, alphabet)?).entries)
                .value(&odd))
        })?;
        Ok(Self { alphabet, genomes, records })
    }

    pub fn views(&self) -> Vec<Sketch<'_>> {
        let view =
            |record| Sketch { alphabet: self.alphabet, entries: Mapped::array(record, 0).into() };
        self.records.iter().map(view).collect()
    }

    /// The share of each genome that lies in contigs unlike the rest.
    pub fn odd_shares(&self) -> Result<Vec<f64>, Error> {
        Ok(self.records.iter().map(|record| record.value(1)).collect::<Result<_, _>>()?)
    }

    /// A genome's place among these.
    pub fn place(&self, genome: usize) -> usize {
        self.genomes.partition_point(|&it| it < genome)
    }

    /// The level of these sets of places, as far as they are large enough to be groups. The genomes
    /// are some of those that are `seen`.
    fn level(&self, depth: Depth, mut sets: Vec<Vec<usize>>, seen: &[usize]) -> Level {
        let sketches = self.views();
        // Two genomes branch in one way only, so they are no clade; as a lineage they have SNPs.
        sets.retain(|set| set.len() >= if depth == Depth::Clade { 3 } else { 2 });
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
        let (dna, all) = (Sketches::of_dna(job)?, Vec::from_iter(0..job.genomes().len()));
        Ok(dna.level(Depth::Lineage, groups(&dna.views(), Depth::Lineage), &all))
    }

    /// These lineages, cut into their tighter parts where other genomes may belong within them.
    ///
    /// A tree shows each as a clade. That is safe only if its members are linked by steps that are
    /// short beside the way to the nearest outsider.
    pub fn narrowed(self, job: &Job<'_>) -> Result<Self, Error> {
        const STEPS: f64 = 5.0;
        let (dna, mut sets) = (Sketches::of_dna(job)?, Vec::new());
        let bases = dna.views();
        for (lineage, step) in self.groups.iter().zip(self.steps_among_proteins(job, &dna)?) {
            let places = Vec::from_iter(lineage.members.iter().map(|&it| dna.place(it)));
            let middle = &bases[places[lineage.donors[0]]];
            let reach = Depth::Lineage.reach(middle.size());
            // A mixture or a plasmid may be an outsider at no distance.
            let way = lineage.outsider.map_or(f64::INFINITY, |outsider| {
                reach.max(1.0 - middle.likeness(&bases[dna.place(outsider)]).identity)
            });
            let step = step.min(way / STEPS);
            if step >= reach {
                sets.push(places);
                continue;
            }
            let members = Vec::from_iter(places.iter().map(|&it| bases[it].clone()));
            let parts = groups_within(&members, Depth::Lineage, step);
            sets.extend(parts.iter().map(|part| part.iter().map(|&it| places[it]).collect()));
        }
        Ok(match sets.len() == self.groups.len() {
            true => self,
            false => dna.level(Depth::Lineage, sets, &Vec::from_iter(0..job.genomes().len())),
        })
    }

    /// The longest step that each lineage may have, for the sake of genomes without DNA.
    ///
    /// Those can only hang beside a lineage. Where many belong within one, and its members differ
    /// enough for their proteins to tell, just its tightest parts stay lineages.
    fn steps_among_proteins(&self, job: &Job<'_>, dna: &Sketches) -> Result<Vec<f64>, Error> {
        const TELLING_DIFFERENCES: f64 = 100.0;
        let genomes = job.genomes();
        let lone = Vec::from_iter((0..genomes.len()).filter(|&it| !genomes[it].has_dna()));
        if self.groups.iter().all(|lineage| lineage.members.len() > 4 * lone.len()) {
            return Ok(vec![f64::INFINITY; self.groups.len()]);
        }
        let mut delegates = Vec::from_iter(self.groups.iter().map(Group::delegate));
        delegates.sort_unstable();
        job.find_genes_of(delegates.iter().map(|&delegate| &genomes[delegate]))?;
        let [delegates, lone] =
            [delegates, lone].map(|it| Sketches::of(job, it, Alphabet::Protein));
        let (delegates, lone) = (delegates?, lone?);
        let (bases, proteins, others) = (dna.views(), delegates.views(), lone.views());

        let step = |lineage: &Group| {
            let places = Vec::from_iter(lineage.members.iter().map(|&it| dna.place(it)));
            let middle = &bases[places[lineage.donors[0]]];
            let apart =
                places.iter().map(|&it| middle.likeness(&bases[it])).filter(|it| it.shared > 0);
            let radius = apart.map(|it| 1.0 - it.identity).fold(0.0, f64::max);
            let own = &proteins[delegates.place(lineage.delegate())];
            // A changed base changes at most one residue, of a third as many.
            let is_within = |other: &&Sketch<'_>| {
                let likeness = own.likeness(other);
                likeness.overlap[0] > 0.5 && 1.0 - likeness.identity <= 3.0 * radius
            };
            let is_open = radius * middle.size() >= TELLING_DIFFERENCES
                && 4 * others.iter().filter(is_within).count() >= places.len();
            if is_open { TELLING_DIFFERENCES / 4.0 / middle.size() } else { f64::INFINITY }
        };
        Ok(self.groups.iter().map(step).collect())
    }

    /// The clades among what the lineages leave.
    pub fn of_clades(job: &Job<'_>, lineages: &Self) -> Result<Self, Error> {
        let genomes = job.genomes();
        let mut large = Vec::new();
        if lineages.above.len() >= 3 {
            job.find_genes_of(lineages.above.iter().map(|&genome| &genomes[genome]))?;
            large.extend(
                lineages.above.iter().filter(|&&it| genomes[it].size().residues >= CLADE_RESIDUES),
            );
        }
        let proteins = Sketches::of(job, large, Alphabet::Protein)?;
        let sets = groups(&proteins.views(), Depth::Clade);
        let mut level = proteins.level(Depth::Clade, sets, &lineages.above);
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
