//! What can be asked of the sites, whatever their alphabet and precision.

use std::iter::Sum;

/// The likelihoods of a subtree's leaves, given each state at its top.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Subtree {
    Leaf(usize),
    /// Those that a [`Join`] left in this slot.
    Slot(usize),
    /// No leaves at all.
    Nothing,
}

/// A subtree, and the length of the branch above it.
pub type Branch = (Subtree, f64);

/// Fills a slot, which is none of its own operands, with the subtree that two branches make.
#[derive(Clone, Copy, Debug)]
pub struct Join {
    pub slot: usize,
    pub branches: [Branch; 2],
}

#[derive(Clone, Copy, Debug)]
pub enum Question {
    /// The log-likelihood of two subtrees that have the same top.
    Touching([Subtree; 2]),
    /// The [`Curve`] of a branch between two subtrees, at some length.
    Between([Subtree; 2], f64),
    /// The same for the last two subtrees, at another length.
    Again(f64),
}

/// A log-likelihood, and its derivatives by the length of a branch.
#[derive(Clone, Copy, Debug, Default)]
pub struct Curve {
    pub height: f64,
    pub slope: f64,
    pub bend: f64,
}

impl Sum for Curve {
    fn sum<I: Iterator<Item = Self>>(curves: I) -> Self {
        curves.fold(Self::default(), |a, b| Self {
            height: a.height + b.height,
            slope: a.slope + b.slope,
            bend: a.bend + b.bend,
        })
    }
}
