//! What the store holds of a genome: its proteins, its DNA, or both.
//!
//! The genes of a large genome of bare DNA are found only when something needs them, which nothing
//! does for most members of a lineage. Its identity is then that of its DNA.

use std::sync::{Arc, OnceLock};

use copep_formats::Facts;
use copep_model::assembly::Assembly;
use copep_model::{GenomeId, Hasher, Proteins, Proteome, residue};
use copep_store::{Mapped, Record, Store, Stored};

use crate::Error;
use crate::key::{Derived, Key};

/// The kind of the record that holds a genome's proteins.
pub(crate) const SEGMENT: &str = "segment";
/// The kind of the record that holds its DNA. Its stamp is the hash of the bases.
pub(crate) const DNA: &str = "dna";
/// The kind of the record that holds what else its files say of it.
pub(crate) const FACTS: &str = "facts";
/// The section of a [`Genes::record`] that follows those of a segment.
pub(crate) const FINDINGS: usize = 5;

/// The record of a genome's proteins.
pub(crate) fn segment(proteins: Proteins<'_>) -> Record<'_> {
    let Proteins { residues, ends, headers, header_ends, codons } = proteins;
    Record::default().array(residues).array(ends).array(headers).array(header_ends).array(codons)
}

fn proteins_in(segment: &Mapped) -> Proteins<'_> {
    Proteins {
        residues: segment.array(0),
        ends: segment.array(1),
        headers: segment.array(2),
        header_ends: segment.array(3),
        codons: segment.array(4),
    }
}

/// The record of a genome's DNA.
pub(crate) fn dna_record<'a>(dna: &'a Assembly<'_>) -> Record<'a> {
    Record::default().array(&dna.packed[..]).value(&dna.layout)
}

/// The identity of a genome. One without proteins yet will get them under this genetic code.
pub(crate) fn identity(
    proteins: Proteins<'_>,
    dna: Option<&Assembly<'_>>,
    code: Option<u8>,
) -> GenomeId {
    let Some((bases, labels)) = dna.map(Assembly::digests) else { return GenomeId::of(proteins) };
    let mut details = Hasher::default();
    details.with(labels.0);
    if proteins.is_empty() {
        return GenomeId { sequences: bases, details: details.with([code.unwrap_or(0)]).finish() };
    }
    let id = GenomeId::of(proteins);
    GenomeId { details: details.with(bases.0).with(id.details.0).finish(), ..id }
}

/// The genetic code that the gene finder used, and its warnings.
pub(crate) type Findings = (Option<u8>, Vec<String>);

/// Genes that were found after their genome was read.
pub(crate) enum Genes {
    Stored(Mapped),
    /// Found for a caller who had no job to store them.
    Loose(Proteome, Findings),
}

impl Genes {
    pub fn key() -> Key {
        Key::new(Derived::Genes, "finder")
    }

    /// Where there is none, the genome stays, with one unknown residue and a warning.
    pub fn find(dna: &Assembly<'_>, code: Option<u8>) -> (Proteome, Findings) {
        match copep_formats::find_genes(dna, code) {
            Ok(found) => (found.proteome, (found.genetic_code, found.warnings)),
            Err(error) => {
                let mut blank = Proteome::default();
                blank.push("none", &[residue::UNKNOWN]);
                (blank, (code, vec![error.reason()]))
            }
        }
    }

    pub fn record((proteome, findings): (Proteome, Findings)) -> Record<'static> {
        let Proteins { residues, ends, headers, header_ends, codons } = proteome.proteins();
        let proteins = Record::default().array(residues.to_vec()).array(ends.to_vec());
        let headers = proteins.array(headers.to_vec()).array(header_ends.to_vec());
        headers.array(codons.to_vec()).value(&findings)
    }

    pub fn proteins(&self) -> Proteins<'_> {
        match self {
            Self::Stored(record) => proteins_in(record),
            Self::Loose(proteome, _) => proteome.proteins(),
        }
    }

    pub fn findings(&self) -> Findings {
        match self {
            Self::Stored(record) => record.value(FINDINGS).unwrap_or_default(),
            Self::Loose(_, findings) => findings.clone(),
        }
    }
}

/// A stored record that is opened once, and then lends its arrays.
#[derive(Clone)]
struct Lazy(Stored, OnceLock<Mapped>);

impl Lazy {
    fn open(&self) -> Result<&Mapped, Error> {
        let mapped = self.0.open()?;
        Ok(self.1.get_or_init(|| mapped))
    }
}

/// A genome's records.
#[derive(Clone)]
pub(crate) struct Contents {
    segment: Option<Lazy>,
    dna: Option<Lazy>,
    facts: Option<Stored>,
    /// For a genome without a segment.
    pub genes: Arc<OnceLock<Genes>>,
}

impl Contents {
    /// None if the record that gave the genome its identity is lost.
    pub fn of(store: &Store, id: GenomeId) -> Option<Self> {
        let [segment, dna] = [SEGMENT, DNA].map(|kind| store.of_genome(id, kind));
        let is_bare = dna.as_ref().is_some_and(|dna| dna.stamp() == id.sequences);
        let [segment, dna] =
            [segment, dna].map(|it| it.map(|stored| Lazy(stored, OnceLock::new())));
        let facts = store.of_genome(id, FACTS);
        (segment.is_some() || is_bare).then(|| Self { segment, dna, facts, genes: Arc::default() })
    }

    /// There are none if their record is damaged, which `verify` will say.
    pub fn facts(&self) -> Facts {
        self.facts.as_ref().and_then(|stored| stored.open().ok()?.value(0).ok()).unwrap_or_default()
    }

    pub fn awaits_genes(&self) -> bool {
        self.segment.is_none() && self.genes.get().is_none()
    }

    /// The hash of the bases, where the genome was not given as proteins.
    pub fn dna_digest(&self) -> Option<copep_model::Digest> {
        self.dna.as_ref().map(|dna| dna.0.stamp())
    }

    /// The DNA, which is empty where there is none.
    pub fn dna(&self) -> Result<Assembly<'_>, Error> {
        let Some(record) = &self.dna else { return Ok(Assembly::default()) };
        let record = record.open()?;
        Ok(Assembly { packed: record.array(0).into(), layout: record.value(1)? })
    }

    pub fn proteins(&self, code: Option<u8>) -> Result<Proteins<'_>, Error> {
        match (&self.segment, self.genes.get()) {
            (Some(segment), _) => Ok(proteins_in(segment.open()?)),
            (None, Some(genes)) => Ok(genes.proteins()),
            (None, None) => {
                let (proteome, findings) = Genes::find(&self.dna()?, code);
                Ok(self.genes.get_or_init(|| Genes::Loose(proteome, findings)).proteins())
            }
        }
    }
}
