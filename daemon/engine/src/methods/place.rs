//! Where genomes from outside would hang on the tree.
//!
//! The tree is built with them as guests, which do not shape the families, so that each is compared
//! at the depth that suits it. Their places there are carried over to the tree as it stands.

use std::path::PathBuf;

use copep_model::{Named, Tree};
use copep_trees::{Anchor, anchor, clamp_lengths, newick, paths_from, restrict, unroot};

use super::depths;
use crate::{Error, FileNote, Job, Snapshot, folder};

/// Confidence comes from so many replicates by default, of so many genomes around each guest.
const REPLICATES: usize = 100;
const NEIGHBOURS: usize = 40;
/// So many guests share their replicates.
const GUESTS_AT_ONCE: usize = 4;

/// Where one genome would hang.
pub struct Placement {
    /// Its name.
    pub name: String,
    /// Its place.
    pub anchor: Anchor,
    /// The leaf with the shortest path to it.
    pub nearest: usize,
    /// The share of the replicates in which it hangs there, if there were any.
    pub confidence: Option<f64>,
}

/// The tree that genomes were placed on, their places, and the files that gave no genome.
pub type Placed = (Named<Tree>, Vec<Placement>, Vec<FileNote>);

/// Places the genomes of some files on the job's `start` tree, or else on its own.
pub fn place(job: &Job<'_>, files: &[PathBuf]) -> Result<Placed, Error> {
    let mut options = job.options.clone();
    let (start, replicates) = (options.start.take(), options.support.unwrap_or(REPLICATES));
    options.support = job.snapshot.settings.options_of(job.method()).support;
    let (mut fixed, hosts) = match start {
        Some(text) => {
            let given = newick::read(&text)
                .map_err(|it| Error::analysis(format!("the start tree: {it}")))?;
            job.adopt_tree(&given, "the start tree")?
        }
        None => {
            let tree = job
                .engine
                .job(job.snapshot, &options, job.plugins, job)
                .in_private_if(!job.may_publish)
                .tree()?;
            (unroot(&tree), (0..tree.taxa()).collect())
        }
    };
    clamp_lengths(&mut fixed);
    let names = hosts.iter().map(|&host| job.genomes()[host].name.clone()).collect();

    let outside = folder::read_outsiders(job.engine, files, &job.snapshot.settings, job)?;
    let passed_over = outside.skipped.into_iter().filter(|_| outside.genomes.is_empty());
    let faults = outside.rejected.into_iter().chain(passed_over).collect();
    let company = job.snapshot.part(&hosts).with_guests(outside.genomes);
    options.support = Some(0);
    let placing = job.engine.job(&company, &options, job.plugins, job);
    let placements = placing.within_budget(|| place_guests(&placing, &fixed, replicates))?;
    say_of_guests(&company, &placing.remarks().warnings(&company))
        .for_each(|text| job.warn(None, text));
    Ok((Named { names, value: fixed }, placements, faults))
}

fn say_of_guests(company: &Snapshot, warnings: &[String]) -> impl Iterator<Item = String> {
    company.genomes.iter().filter(|genome| genome.is_guest).flat_map(|guest| {
        let own = guest.findings().1.into_iter().map(|text| format!("{}: {text}", guest.name));
        let names = |text: &&String| {
            [": ", " ("].iter().any(|after| text.contains(&format!("{}{after}", guest.name)))
        };
        own.chain(warnings.iter().filter(names).cloned())
    })
}

fn place_guests(job: &Job<'_>, fixed: &Tree, replicates: usize) -> Result<Vec<Placement>, Error> {
    let is_guest = |&genome: &usize| job.genomes()[genome].is_guest;
    let hosts = Vec::from_iter((0..job.genomes().len()).filter(|genome| !is_guest(genome)));
    if hosts.len() == job.genomes().len() {
        return Ok(Vec::new());
    }
    let (whole, mut placements) = (depths::tree(job)?, Vec::new());
    let guests =
        Vec::from_iter(whole.preorder().filter(|node| whole.is_leaf(*node) && is_guest(node)));
    let at_once =
        if hosts.len() <= GUESTS_AT_ONCE * NEIGHBOURS { NEIGHBOURS } else { GUESTS_AT_ONCE };
    for guests in guests.chunks(at_once) {
        let around = Vec::from_iter(guests.iter().map(|&guest| {
            let (paths, mut leaves) = (paths_from(&whole, guest), Vec::from_iter(0..hosts.len()));
            leaves.sort_by(|&a, &b| paths[hosts[a]].total_cmp(&paths[hosts[b]]));
            leaves.truncate(NEIGHBOURS);
            leaves
        }));
        let mut near = around.concat();
        near.sort_unstable();
        near.dedup();
        let (local, near) =
            (unroot(&restrict(fixed, &near)), Vec::from_iter(near.iter().map(|&it| hosts[it])));
        let mut part = [&near[..], guests].concat();
        part.sort_unstable();
        let within = |genome: &usize| part.partition_point(|it| it < genome);
        let resample = |part: &Job<'_>| depths::replicates(part, &Vec::from_iter(0..replicates));
        let trees = match job
            .unheard(|| if replicates > 0 { job.on_part(&part, resample) } else { Ok(Vec::new()) })
        {
            // Genomes that share no family have nothing to resample.
            Err(Error::Analysis(_)) => Vec::new(),
            trees => trees?,
        };
        let near_within = Vec::from_iter(near.iter().map(within));
        for (guest, around) in guests.iter().zip(around) {
            let found = anchor(&local, &whole, &near, *guest).node;
            let agreeing = trees
                .iter()
                .filter(|tree| anchor(&local, tree, &near_within, within(guest)).node == found);
            placements.push(Placement {
                name: job.genomes()[*guest].name.clone(),
                anchor: anchor(fixed, &whole, &hosts, *guest),
                nearest: around[0],
                confidence: Some(agreeing.count() as f64 / trees.len() as f64)
                    .filter(|it| !it.is_nan()),
            });
        }
    }
    placements.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(placements)
}
