//! The tree of more taxa than a matrix can hold, built region by region.
//!
//! The first few taxa make a backbone, and each of the others is routed to one of its branches, which
//! depends on that taxon and the backbone alone. The backbone is cut at long branches. Each part gets
//! the tree of its own taxa and of a few from beyond each cut, by the same means if it is still too
//! large, and the trees are joined where those few hang. Where taxa come in the order of their
//! hashes, a newcomer is seldom in a backbone, and otherwise changes one region.

mod cut;
mod memo;
mod stitch;

use copep_model::Tree;
use copep_model::options::Shard;
use cut::Part;
pub use memo::{Memo, Notes};
use rayon::prelude::*;

use crate::placement::best_branch;
use crate::{clamp_lengths, unroot};

/// The most taxa of a backbone, and those that are routed at a time.
const BACKBONE: usize = 256;

/// How to build and to measure. Taxa come in ascending order.
#[allow(clippy::type_complexity)]
pub struct Regions<'a, E> {
    /// The most taxa of a region; at least [`Self::SMALLEST`].
    pub most: usize,
    /// The tree of some taxa, numbered in their order.
    pub build: &'a (dyn Fn(&[usize]) -> Result<Tree, E> + Sync),
    /// For each of the first taxa in turn, its distance to each of the second, in the tree's unit.
    pub distances: &'a (dyn Fn(&[usize], &[usize]) -> Result<Vec<f64>, E> + Sync),
    /// Whether a taxon has enough data to guide others.
    pub is_sound: &'a (dyn Fn(usize) -> bool + Sync),
    /// What is known from earlier, and takes note of what is found.
    pub memo: Option<&'a Memo>,
}

impl<E: Send> Regions<'_, E> {
    /// Smaller regions would be mostly their neighbours.
    pub const SMALLEST: usize = 32;

    /// The tree of these taxa, numbered in their order.
    pub fn tree(&self, taxa: &[usize]) -> Result<Tree, E> {
        if taxa.len() <= self.most {
            return self.built(taxa);
        }
        let parts = self.parts(taxa)?;
        let trees = parts.par_iter().with_max_len(1).map(|part| {
            let places = part.places();
            Ok(part.trim(&self.tree(&Vec::from_iter(places.iter().map(|&it| taxa[it])))?, &places))
        });
        Ok(stitch::stitch(taxa.len(), &parts, &trees.collect::<Result<Vec<_>, _>>()?))
    }

    /// Does one share of that work, for the memo's sake.
    pub fn prepare(&self, taxa: &[usize], shard: Shard) -> Result<(), E> {
        let parts = if taxa.len() > self.most { self.parts(taxa)? } else { Vec::new() };
        shard.numbers(parts.len()).into_par_iter().try_for_each(|part| {
            self.tree(&Vec::from_iter(parts[part].places().iter().map(|&it| taxa[it]))).map(drop)
        })
    }

    fn built(&self, taxa: &[usize]) -> Result<Tree, E> {
        let build = || (self.build)(taxa);
        self.memo.map_or_else(build, |memo| memo.tree(taxa, build))
    }

    fn parts(&self, taxa: &[usize]) -> Result<Vec<Part>, E> {
        let with =
            |is_sound| (0..taxa.len()).filter(move |&it| (self.is_sound)(taxa[it]) == is_sound);
        let mut places = Vec::from_iter(with(true).take(BACKBONE.min(self.most)));
        places.extend(with(false).take(Self::SMALLEST.saturating_sub(places.len())));
        places.sort_unstable();
        let backbone = Vec::from_iter(places.iter().map(|&it| taxa[it]));
        let mut tree = unroot(&self.built(&backbone)?);
        clamp_lengths(&mut tree);

        let route = |taxa: &[usize]| self.route(taxa, &backbone, &tree);
        let mut branches = match self.memo {
            Some(memo) => memo.routes(taxa, &backbone, tree.nodes().len(), route)?,
            None => route(taxa)?,
        };
        places.iter().zip(0..).for_each(|(&place, leaf)| branches[place] = leaf);
        Ok(cut::cut(&tree, &places, &branches, self.most))
    }

    /// The node of the backbone above which each taxon belongs.
    fn route(&self, taxa: &[usize], backbone: &[usize], tree: &Tree) -> Result<Vec<u16>, E> {
        let of_some = |taxa: &[usize]| {
            let distances = (self.distances)(taxa, backbone)?;
            let branch = |(row, &taxon): (&[f64], &usize)| {
                // Copies are spread over their likes, or no part would be smaller than the whole.
                let likes = Vec::from_iter((0..row.len()).filter(|&leaf| row[leaf] == 0.0));
                let lot = self.memo.map_or(taxon, |memo| memo.lot(taxon) as usize);
                lot.checked_rem(likes.len()).map_or_else(|| best_branch(tree, row), |it| likes[it])
                    as u16
            };
            Ok(Vec::from_iter(distances.chunks(backbone.len()).zip(taxa).map(branch)))
        };
        Ok(taxa.par_chunks(BACKBONE).map(of_some).collect::<Result<Vec<_>, _>>()?.concat())
    }
}
