//! The collection at one moment.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use copep_model::assembly::Assembly;
use copep_model::{Digest, GenomeId, Proteins};

use crate::contents::{Contents, Genes};
use crate::{Error, Settings};

/// The fewest genomes that have a tree.
pub(crate) const FEWEST_GENOMES: usize = 3;

/// The collection at one moment. It never changes, whatever happens to the folder or the store.
#[non_exhaustive]
pub struct Snapshot {
    /// The number of times that the set of genomes has changed.
    pub generation: u64,
    /// The genomes, by id and then by name. A genome's place here is its number in any result.
    pub genomes: Vec<Genome>,
    /// Files that look like genomes and cannot be read.
    pub rejected: Vec<FileNote>,
    /// Files that are not genomes, or that repeat one in another form.
    pub skipped: Vec<FileNote>,
    /// Files that are still being written.
    pub pending: Vec<String>,
    /// Samples of reads that a daemon has yet to assemble, by their first files.
    pub assembling: Vec<String>,
    /// Files and subfolders that are out of reach for now. What they held before still counts.
    pub unreachable: Vec<FileNote>,
    /// The last good settings.
    pub settings: Settings,
    /// Whether it holds only the genomes that one query chose, and so is no generation.
    pub(crate) is_choice: bool,
    names: OnceLock<Vec<String>>,
    digest: OnceLock<Digest>,
}

impl Snapshot {
    /// The collection of these genomes, which are in order, with nothing to say of other files.
    pub(crate) fn of(genomes: Vec<Genome>, settings: Settings) -> Self {
        Self {
            generation: 0,
            genomes,
            rejected: Vec::new(),
            skipped: Vec::new(),
            pending: Vec::new(),
            assembling: Vec::new(),
            unreachable: Vec::new(),
            settings,
            is_choice: false,
            names: OnceLock::new(),
            digest: OnceLock::new(),
        }
    }

    /// The name of each genome, by its number.
    pub fn names(&self) -> &[String] {
        self.names.get_or_init(|| self.genomes.iter().map(|genome| genome.name.clone()).collect())
    }

    pub(crate) fn ids(&self) -> Vec<GenomeId> {
        self.genomes.iter().map(|genome| genome.id).collect()
    }

    /// The hash of the genomes, whatever their names.
    pub(crate) fn digest(&self) -> Digest {
        *self.digest.get_or_init(|| {
            let ids = self.genomes.iter().flat_map(|it| [it.id.sequences.0, it.id.details.0]);
            Digest::of(Vec::from_iter(ids).as_flattened())
        })
    }

    /// For each genome, its number among the ids of an `earlier` snapshot. Copies of one genome are
    /// paired off one to one.
    pub(crate) fn numbers_among(&self, earlier: &[GenomeId]) -> Vec<Option<usize>> {
        let mut rest = earlier.iter().enumerate().peekable();
        let number = |genome: &Genome| {
            while rest.next_if(|(_, id)| **id < genome.id).is_some() {}
            rest.next_if(|(_, id)| **id == genome.id).map(|(number, _)| number)
        };
        self.genomes.iter().map(number).collect()
    }

    /// Whether another snapshot of the same genomes has the same settings and metadata.
    #[doc(hidden)]
    pub fn is_described_as(&self, other: &Self) -> bool {
        let mut pairs = self.genomes.iter().zip(&other.genomes);
        self.settings == other.settings
            && pairs.all(|(ours, theirs)| ours.metadata == theirs.metadata)
    }

    /// The collection of some genomes alone, given by their ascending numbers.
    pub(crate) fn part(&self, genomes: &[usize]) -> Self {
        let genomes = genomes.iter().map(|&genome| self.genomes[genome].clone()).collect();
        let Self { generation, is_choice, .. } = *self;
        Self { generation, is_choice, ..Self::of(genomes, self.settings.clone()) }
    }

    /// The collection with some genomes from outside.
    pub(crate) fn with_guests(mut self, guests: Vec<Genome>) -> Self {
        self.genomes.extend(guests.into_iter().map(|genome| Genome { is_guest: true, ..genome }));
        self.genomes.sort_by_cached_key(|genome| genome.id);
        Self { is_choice: true, ..Self::of(self.genomes, self.settings) }
    }

    /// The sets of genomes that have the same sequences. The same proteins make two the same, unless
    /// the DNA of both is known to differ.
    #[doc(hidden)]
    pub fn twins(&self) -> Vec<Vec<usize>> {
        let numbers = Vec::from_iter(0..self.genomes.len());
        let sequences = |&genome: &usize| self.genomes[genome].id.sequences;
        let dna = |&genome: &usize| self.genomes[genome].dna_digest();
        let mut twins = Vec::new();
        for same in numbers.chunk_by(|a, b| sequences(a) == sequences(b)).filter(|it| it.len() > 1)
        {
            let mut same = same.to_vec();
            same.sort_by_key(dna);
            let is_any_unknown = dna(&same[0]).is_none();
            let sets = same.chunk_by(|a, b| is_any_unknown || dna(a) == dna(b));
            twins.extend(sets.filter(|set| set.len() > 1).map(<[_]>::to_vec));
        }
        twins
    }

    /// The number of the genome with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.genomes.iter().position(|genome| genome.name == name)
    }
}

/// A file that gave no genome, and why.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileNote {
    /// Its path within the folder.
    pub file: String,
    /// The cause.
    pub reason: String,
}

/// One genome of a snapshot.
#[derive(Clone)]
pub struct Genome {
    /// Its identity. Two files with the same contents share one.
    pub id: GenomeId,
    /// Its name in every output, unique in the snapshot.
    pub name: String,
    /// Its file, within the folder.
    pub file: String,
    /// What the proteins were taken from.
    pub source: String,
    /// The genetic code, where we translated the genes.
    pub genetic_code: Option<u8>,
    /// The number of its proteins. For a large genome of bare DNA this and the next are estimates:
    /// see [`Self::size`].
    pub protein_count: u64,
    /// Their summed length.
    pub residue_count: u64,
    /// What was noticed on reading it.
    pub warnings: Vec<String>,
    /// Its row of the names table and of NCBI's reports, by column.
    pub metadata: BTreeMap<String, String>,
    pub(crate) contents: Contents,
    /// Whether it is not of the folder, and only there to be placed.
    pub(crate) is_guest: bool,
}

/// How much protein a genome has.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Size {
    /// The number of its proteins.
    pub proteins: u64,
    /// Their summed length.
    pub residues: u64,
}

impl Genome {
    /// Views the proteins in the store. The first call tests their checksum, or finds the genes of a
    /// genome that [awaits](Self::awaits_genes) them.
    pub fn proteins(&self) -> Result<Proteins<'_>, Error> {
        self.contents.proteins(self.genetic_code)
    }

    /// Whether it is bare DNA whose genes nothing has needed yet.
    pub fn awaits_genes(&self) -> bool {
        self.contents.awaits_genes()
    }

    /// Its size, which is an estimate only while it awaits its genes.
    pub fn size(&self) -> Size {
        match self.contents.genes.get().map(Genes::proteins) {
            Some(found) => {
                Size { proteins: found.len() as u64, residues: found.residues.len() as u64 }
            }
            None => Size { proteins: self.protein_count, residues: self.residue_count },
        }
    }

    /// The genetic code and the warnings, with what the finder has had to say since it was read.
    pub fn findings(&self) -> (Option<u8>, Vec<String>) {
        let (code, warnings) = self.contents.genes.get().map(Genes::findings).unwrap_or_default();
        (code.or(self.genetic_code), [&self.warnings[..], &warnings].concat())
    }

    /// The hash of its bases, unless it was given as proteins alone.
    pub fn dna_digest(&self) -> Option<Digest> {
        static NONE: LazyLock<Digest> = LazyLock::new(|| Assembly::default().digests().0);
        self.contents.dna_digest().filter(|digest| *digest != *NONE)
    }

    /// What its own files say of it, such as its `organism`.
    #[doc(hidden)]
    pub fn facts(&self) -> BTreeMap<String, String> {
        self.contents.facts()
    }

    /// Those facts and its metadata, which has the last word.
    #[doc(hidden)]
    pub fn description(&self) -> BTreeMap<String, String> {
        self.facts().into_iter().chain(self.metadata.clone()).collect()
    }

    /// Whether its DNA is known.
    pub fn has_dna(&self) -> bool {
        self.dna_digest().is_some()
    }
}
