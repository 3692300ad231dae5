//! Single-linkage clusters, by SNPs or by ANI.

use std::cmp::Reverse;

use copep_lineages::Linkage;
use copep_model::options::Method;
use copep_store::{Record, Slot, Stored};

use super::groups::Level;
use super::measures::{ani_links, warn_of_proteins};
use super::register::{Member, News, Register};
use super::subtree::Grower;
use crate::key::{Derived, Key, encoded};
use crate::{Doubt, Engine, Error, Job};

/// How close two genomes must be to be in one cluster.
#[derive(Clone, Copy, PartialEq)]
pub enum Threshold {
    /// At most so many SNPs apart.
    Snps(u32),
    /// With at least this ANI, in percent.
    Ani(f64),
}

impl Threshold {
    fn slot(self) -> Slot {
        Slot::of_collection(&match self {
            Self::Snps(snps) => format!("clusters/snps/{snps}"),
            Self::Ani(ani) => format!("clusters/ani/{ani}"),
        })
    }
}

/// One cluster. Genomes go by their numbers.
pub struct Cluster {
    /// It keeps this as it grows.
    pub name: String,
    /// Its genomes, in the order of their names.
    pub members: Vec<usize>,
    /// The most complete: the one with most known bases, of those that seem clean if any does.
    pub representative: usize,
}

/// The clusters of all genomes that have DNA, largest first, and all that has happened to them.
pub struct Clustering {
    /// A genome that is near no other is a cluster by itself.
    pub clusters: Vec<Cluster>,
    /// Oldest first.
    pub news: Vec<News>,
}

/// Clusters the collection.
pub fn clusters(job: &Job<'_>, threshold: Threshold) -> Result<Clustering, Error> {
    if matches!(threshold, Threshold::Snps(_)) {
        warn_of_proteins(job);
    }
    let (named, news) = enter(job, threshold)?;
    let doubts = job.unheard(|| super::foreign_shares(job).map(|_| job.remarks().doubts))?;
    let cluster = |(name, members): (String, Vec<usize>)| {
        let bases = |&member: &usize| {
            let genome = &job.genomes()[member];
            let is_clean = !doubts.contains_key(&(Doubt::Contaminated, member))
                && !genome.facts().contains_key("flags");
            Ok(((is_clean, genome.contents.dna()?.layout.known_bases()), member))
        };
        let bases = members.iter().map(bases).collect::<Result<Vec<_>, Error>>()?;
        Ok(Cluster { name, representative: bases.into_iter().max().unwrap_or_default().1, members })
    };
    Ok(Clustering { clusters: named.into_iter().map(cluster).collect::<Result<_, Error>>()?, news })
}

/// Brings the register of the folder's own threshold up to date, so that no arrival goes unrecorded.
pub(crate) fn follow_clusters(job: &Job<'_>) -> Result<(), Error> {
    let threshold = Threshold::Snps(job.snapshot.settings.cluster_snps());
    let is_current = |stored: Stored| stored.stamp() == key(job).stamp();
    if job.genomes().iter().any(|it| it.has_dna())
        && !job.engine.store.get(&threshold.slot()).is_some_and(is_current)
    {
        job.unheard(|| enter(job, threshold))?;
    }
    Ok(())
}

impl Engine {
    /// All that has happened to the clusters of a threshold, oldest first.
    #[doc(hidden)]
    pub fn cluster_news(&self, threshold: Threshold) -> Result<Vec<News>, Error> {
        Ok(self.register(threshold)?.news)
    }

    fn register(&self, threshold: Threshold) -> Result<Register, Error> {
        let Some(stored) = self.store.get(&threshold.slot()) else {
            return Ok(Register::default());
        };
        serde_json::from_slice(stored.open()?.array(0)).map_err(Error::analysis)
    }
}

/// Stamps a register with what it was last told.
fn key(job: &Job<'_>) -> Key {
    let masks = (job.options.masking, job.mask_stamp());
    Key::new(Derived::Subtree, "clusters").with(&(
        job.snapshot.digest(),
        job.snapshot.names(),
        masks,
    ))
}

type Named = Vec<(String, Vec<usize>)>;

/// Finds the clusters and names them from the register. That learns of them, unless they come from
/// other masks than the folder's own, from an outdated snapshot or from a choice of genomes.
fn enter(job: &Job<'_>, threshold: Threshold) -> Result<(Named, Vec<News>), Error> {
    let genomes = job.genomes();
    let (mut linkage, mut nearest) = (Linkage::new(genomes.len()), vec![None; genomes.len()]);
    for ([a, b], value) in links(job, threshold)? {
        linkage.join(a, b);
        nearest[a].get_or_insert((&*genomes[b].name, value));
        nearest[b].get_or_insert((&*genomes[a].name, value));
    }
    let mut sets = linkage.sets();
    sets.retain(|set| genomes[set[0]].has_dna());
    sets.iter_mut().for_each(|set| set.sort_by_key(|&member| &genomes[member].name));
    sets.sort_by_key(|set| (Reverse(set.len()), &genomes[set[0]].name));
    let member =
        |&it: &usize| Member { name: &genomes[it].name, id: genomes[it].id, nearest: nearest[it] };
    let members = Vec::from_iter(sets.iter().map(|set| set.iter().map(member).collect()));

    let _pass = job.engine.gates.enter(&Key::new(Derived::Subtree, "clusters"), job)?;
    let (mut register, usual) =
        (job.engine.register(threshold)?, job.snapshot.settings.options_of(Method::Core));
    let is_lasting = register.generation <= job.snapshot.generation
        && (job.options.masking, &job.options.mask) == (usual.masking, &usual.mask)
        && !job.engine.store.is_read_only()
        && !job.snapshot.is_choice;
    let names = register.update(job.snapshot.generation, &members);
    if is_lasting {
        let batch = job.engine.store.batch();
        batch.add(
            threshold.slot(),
            key(job).stamp(),
            &Record::default().array(encoded(&register)),
        )?;
        batch.commit_soon()?;
    }
    Ok((names.into_iter().zip(sets).collect(), register.news))
}

/// Enough of the pairs within the threshold to give the clusters, the closest first.
fn links(job: &Job<'_>, threshold: Threshold) -> Result<Vec<([usize; 2], f64)>, Error> {
    let mut links = Vec::new();
    match threshold {
        Threshold::Snps(most) => {
            let lineages = Level::of_lineages(job)?.groups;
            for (lineage, subtree) in lineages.iter().zip(Grower::new(job)?.subtrees(&lineages)?) {
                let near = subtree.links.into_iter().filter(|link| link.snps <= most);
                links.extend(
                    near.map(|link| {
                        (link.ends.map(|it| lineage.members[it]), f64::from(link.snps))
                    }),
                );
            }
            links.sort_by(|a, b| a.1.total_cmp(&b.1));
        }
        Threshold::Ani(least) => {
            links = ani_links(job, least)?;
            links.sort_by(|a, b| b.1.total_cmp(&a.1));
        }
    }
    Ok(links)
}
