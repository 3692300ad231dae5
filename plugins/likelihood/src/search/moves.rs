//! A rearrangement that has been tried beside the tree, and can be made in it.

use copep_topology::Side;

use crate::fit::Fit;
use crate::pruning::Subtree;

/// Takes `subtree` along `path`, from its neighbour to the side on whose edge it ends.
pub struct Move {
    pub subtree: Side,
    pub path: Vec<Side>,
    /// New lengths, by edge.
    pub lengths: Vec<(usize, f64)>,
    /// The log-likelihood after the move.
    pub height: f64,
    /// The ends and length of one of its edges. They hold until the next trial.
    pub edge: ([Subtree; 2], f64),
}

impl Move {
    /// The edges whose splits it undoes.
    pub fn crossed(&self) -> &[Side] {
        &self.path[..self.path.len() - 1]
    }

    /// The focus must be where the trial left it.
    pub fn make(&self, fit: &mut Fit) {
        fit.forget(self.subtree.opposite());
        for &side in self.crossed() {
            fit.forget(side);
            fit.forget(side.opposite());
        }
        fit.tree.topology.regraft(self.subtree, self.path[0], self.path[self.path.len() - 1]);
        for &(edge, length) in &self.lengths {
            fit.tree.lengths[edge] = length;
        }
    }
}
