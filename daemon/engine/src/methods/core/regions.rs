//! The tree of a large collection, region by region.

use copep_families::Coverage;
use copep_host::Plugin;
use copep_model::options::{Method, Shard};
use copep_model::{DistanceMatrix, Progress, Tree};
use copep_store::Record;
use copep_trees::{Memo, Regions, attach_beside};

use super::placing::{Graft, Plan, is_full};
use super::rows::Core;
use super::sites::Sites;
use crate::key::Derived;
use crate::methods::pairs::Comparable;
use crate::methods::provisional::renumber;
use crate::{Error, Job};

/// So many genomes tell whether most are partial.
const SAMPLE: usize = 256;

/// All that a tree is made from.
#[derive(Clone, Copy)]
pub(super) struct Building<'a> {
    pub job: &'a Job<'a>,
    pub core: &'a Core,
    pub sites: &'a Sites<'a>,
    pub distance: &'a Plugin,
    pub builder: &'a Plugin,
}

impl Building<'_> {
    pub fn is_in_regions(self) -> bool {
        self.sites.rows.len() > self.job.region_size()
    }

    /// The genomes whose rows give distances.
    fn aligned(self) -> Vec<usize> {
        let quality = self.core.quality();
        (0..quality.len()).filter(|&genome| quality[genome].coverage != Coverage::Scant).collect()
    }

    pub fn distances(self, genomes: &[usize]) -> Result<DistanceMatrix, Error> {
        let unknown = DistanceMatrix::from_fn(genomes.len(), |_, _| f64::NAN);
        Ok(self.sites.complete(self.distance, genomes, unknown, self.job.call().quiet())?.value)
    }

    /// About how many genomes are partial.
    pub fn partial(self) -> Result<usize, Error> {
        let mut sample = self.aligned();
        sample.truncate(SAMPLE);
        let plan = Plan::new(self.core, &sample, &self.distances(&sample)?, Vec::new());
        Ok(plan.partial * self.sites.rows.len() / sample.len())
    }

    fn with_regions<T>(
        self,
        memo: Option<&Memo>,
        work: impl FnOnce(&Regions<'_, Error>) -> T,
    ) -> T {
        let Self { job, core, sites, distance, builder } = self;
        let build = |genomes: &[usize]| {
            let mut matrix = self.distances(genomes)?;
            let plan = Plan::new(core, genomes, &matrix, Vec::new());
            plan.fill(&mut matrix);
            job.advance(if memo.is_some() { genomes.len() as u64 } else { 0 })?;
            Ok(plan.build(builder, matrix, job.call().quiet())?.value)
        };
        let distances = |from: &[usize], to: &[usize]| sites.between(job, distance, from, to);
        let is_sound = |genome: usize| is_full(&core.quality()[genome]);
        work(&Regions {
            most: job.region_size(),
            build: &build,
            distances: &distances,
            is_sound: &is_sound,
            memo,
        })
    }

    /// Does some work from what the store has of the regions, and keeps what it makes.
    fn remembering<T>(
        self,
        work: impl FnOnce(&Regions<'_, Error>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let Self { job, core, sites, distance, builder } = self;
        let key = job.key(Derived::Regions, Method::Core, |it| {
            let plugins = [distance, builder].map(|plugin| plugin.fingerprint(&it.plugin_options));
            (it.distance.clone(), plugins, it.seed.unwrap_or(0), it.region_size)
        });
        let key = key.with(&sites.basis());
        let lots = job.genomes().iter().zip(core.quality()).map(|(genome, quality)| {
            // Codons are among the details, and so are headers, which must have no bearing.
            let own = genome.dna_digest().map_or(0, |bases| u128::from_le_bytes(bases.0));
            let role = quality.coverage as u64 * 2 + u64::from(is_full(quality));
            ((u128::from_le_bytes(genome.id.sequences.0) ^ own.rotate_left(1)) as u64)
                .wrapping_add(role)
        });
        let earlier =
            job.all_of(Derived::Regions).iter().filter_map(|it| it.value(0).ok()).collect();
        let memo = Memo::new(key.stamp(), lots.collect(), earlier);
        job.begin("building regions", 0);
        let result = self.with_regions(Some(&memo), work)?;
        if let (notes, 1..) = memo.finish() {
            job.put_soon(&key, &Record::default().value(&notes))?;
        }
        Ok(result)
    }

    /// The tree of the job's own sites.
    pub fn tree(self, grafts: &[Graft]) -> Result<Tree, Error> {
        self.remembering(|regions| self.grafted(regions, grafts))
    }

    /// That of sites that were drawn from them.
    pub fn replicate(self, grafts: &[Graft]) -> Result<Tree, Error> {
        self.with_regions(None, |regions| self.grafted(regions, grafts))
    }

    /// Builds and stores one share of the regions.
    pub fn prepare(self, shard: Shard) -> Result<(), Error> {
        self.remembering(|regions| regions.prepare(&self.aligned(), shard))
    }

    fn grafted(self, regions: &Regions<'_, Error>, grafts: &[Graft]) -> Result<Tree, Error> {
        let mut order = self.aligned();
        let mut tree = regions.tree(&order)?;
        for &Graft { genome, host, length } in grafts {
            tree =
                attach_beside(&tree, order.iter().position(|&it| it == host).unwrap_or(0), length);
            order.push(genome);
        }
        Ok(if grafts.is_empty() { tree } else { renumber(&tree, &order) })
    }
}
