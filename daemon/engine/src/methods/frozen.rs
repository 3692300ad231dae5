//! A tree that stays as it is, with the genomes that it lacks placed on it.

use std::collections::HashMap;
use std::path::PathBuf;

use copep_model::steps::Step;
use copep_model::words::some_of;
use copep_model::{Digest, Named, Tree};
use copep_trees::{hang_guests, newick, restrict, unroot};

use super::depths;
use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Job};

impl Job<'_> {
    fn frozen_file(&self) -> Option<PathBuf> {
        self.options.frozen.as_ref().map(|file| self.engine.folder().join(file))
    }

    /// The hash of the frozen tree's text, and the names that it is read against.
    pub(crate) fn frozen_stamp(&self) -> Option<(Option<Digest>, &[String])> {
        let text = copep_formats::read_text(&self.frozen_file()?);
        Some((text.ok().map(Digest::of), self.snapshot.names()))
    }

    fn frozen_tree(&self) -> Result<Option<Named<Tree>>, Error> {
        let read = |file: PathBuf| {
            let text = copep_formats::read_text(&file)
                .map_err(|it| Error::analysis(format!("the frozen tree {it}")))?;
            newick::read(&text)
                .map_err(|it| Error::analysis(format!("the frozen tree {}: {it}", file.display())))
        };
        self.frozen_file().map(read).transpose()
    }

    /// For each genome, whether it may shape the families: no guest may, and none that a frozen tree lacks.
    pub(crate) fn hosts(&self) -> Result<Vec<bool>, Error> {
        let mut frozen = self.frozen_tree()?.map(|tree| tree.names);
        frozen.iter_mut().for_each(|names| names.sort_unstable());
        let is_in = |name| frozen.as_ref().is_none_or(|names| names.binary_search(name).is_ok());
        Ok(self.genomes().iter().map(|genome| !genome.is_guest && is_in(&genome.name)).collect())
    }

    /// Someone's tree, cut down to the genomes that are here, and their numbers.
    pub(super) fn adopt_tree(
        &self,
        given: &Named<Tree>,
        what: &str,
    ) -> Result<(Tree, Vec<usize>), Error> {
        let numbers: HashMap<&String, usize> = self.snapshot.names().iter().zip(0..).collect();
        let leaves = (0..given.names.len())
            .filter_map(|leaf| Some((*numbers.get(&given.names[leaf])?, leaf)));
        let mut leaves = Vec::from_iter(leaves);
        leaves.sort_unstable();
        let absent = some_of(given.names.iter().filter(|name| !numbers.contains_key(name)));
        if leaves.len() < FEWEST_GENOMES {
            return Err(Error::analysis(format!(
                "under three leaves of {what} are named as genomes are: the folder has no {absent}"
            )));
        } else if !absent.is_empty() {
            self.warn(
                None,
                format!("{what} is given without the leaves that the folder lacks: {absent}"),
            );
        }
        let (genomes, leaves): (_, Vec<_>) = leaves.into_iter().unzip();
        Ok((unroot(&restrict(&given.value, &leaves)), genomes))
    }
}

/// The default tree, frozen or not.
pub(super) fn tree(job: &Job<'_>) -> Result<Tree, Error> {
    let Some(frozen) = job.frozen_tree()? else { return depths::tree(job) };
    let (fixed, hosts) = job.adopt_tree(&frozen, "the frozen tree")?;
    let placed = job.genomes().len() - hosts.len();
    let whole = depths::tree(job)?;
    job.used("placed", placed);
    job.took([Step::Frozen { placed }]);
    // They are those of a tree that is not shown.
    crate::lock(&job.remarks).branches.clear();
    Ok(hang_guests(&fixed, &whole, &hosts))
}
