//! A tree and a model on the sites.
//!
//! Each node holds the likelihoods of one of its three sides: the one that faces the edge in
//! focus. A change at that edge leaves all of them true, and moving the focus redoes only the
//! nodes on its way.

use std::mem;

use copep_plugin_api::{Context, Result};
use copep_topology::{Side, Topology};

use crate::lanes::Instructions;
use crate::model::{Model, Name};
use crate::patterns::Patterns;
use crate::pruning::{Branch, LONGEST, Pruner, Subtree};
use crate::tree::Tree;

/// The slots below this are for trials, and hold no side of the tree.
pub const TRIAL_SLOTS: usize = 32;

pub struct Fit<'a> {
    pub context: &'a Context,
    pub patterns: Patterns,
    /// For lengths and moves. It leaves out the categories of rate that do not matter.
    pub pruner: Pruner,
    /// For models, under which any category may come to matter. It holds few subtrees at a time.
    exact: Pruner,
    pub tree: Tree,
    model: Model,
    /// The slot of each side that is held.
    slots: Vec<Option<usize>>,
    /// The slot that was freed last is likeliest to be in the cache, and is used first.
    free: Vec<usize>,
}

impl<'a> Fit<'a> {
    pub fn new(context: &'a Context, patterns: Patterns, tree: Tree, name: Name) -> Self {
        let model = Model::new(name, &patterns);
        let [pruner, exact] =
            [(); 2].map(|()| Pruner::new(&patterns, &model, Instructions::fastest()));
        let slots = vec![None; 2 * tree.topology.edges()];
        let mut fit =
            Self { context, patterns, pruner, exact, tree, model, slots, free: Vec::new() };
        fit.scale_lengths(1.0);
        fit
    }

    pub fn model(&self) -> &Model {
        &self.model
    }

    pub fn set_model(&mut self, model: Model) {
        self.pruner.set_model(&model);
        self.model = model;
        self.forget_all();
    }

    pub fn scale_lengths(&mut self, factor: f64) {
        for (length, &is_implied) in self.tree.lengths.iter_mut().zip(&self.tree.is_implied) {
            if !is_implied {
                *length = (*length * factor).clamp(self.pruner.shortest, LONGEST);
            }
        }
        self.forget_all();
    }

    fn forget_all(&mut self) {
        self.slots.fill(None);
        self.free = (TRIAL_SLOTS..TRIAL_SLOTS + self.tree.topology.leaves()).rev().collect();
    }

    /// Frees the slot of a side that is about to change.
    pub fn forget(&mut self, side: Side) {
        self.free.extend(self.slots[side.index()].take());
    }

    pub fn fork(&self, side: Side) -> Option<[Side; 2]> {
        self.tree.topology.fork(side)
    }

    /// A side that faces the focus, with its edge.
    pub fn branch(&self, side: Side) -> Branch {
        let subtree = match self.fork(side) {
            None => Subtree::Leaf(side.edge()),
            Some(_) => Subtree::Slot(self.slots[side.index()].expect("it faces the focus")),
        };
        (subtree, self.tree.lengths[side.edge()])
    }

    /// Turns every node toward an edge, and gives `side` and its opposite.
    pub fn focus(&mut self, side: Side) -> [Subtree; 2] {
        [side, side.opposite()].map(|side| {
            self.work_out(side, |_, _| {});
            self.branch(side).0
        })
    }

    fn work_out(&mut self, top: Side, after_use: impl Fn(&mut Self, Side)) {
        let is_known = |side: Side| self.slots[side.index()].is_some() || self.fork(side).is_none();
        for side in self.tree.topology.missing(top, is_known) {
            let Some(halves) = self.fork(side) else { continue };
            halves.into_iter().for_each(|half| self.forget(half.opposite()));
            let slot = self.free.pop().expect("a node holds one side at most");
            self.pruner.join(slot, halves.map(|half| self.branch(half)));
            self.slots[side.index()] = Some(slot);
            halves.into_iter().for_each(|half| after_use(self, half));
        }
    }

    /// Asks about the two ends of the first edge under another model. This needs few slots, and so
    /// runs in the cache.
    fn under<T>(&mut self, model: &Model, ask: fn(&mut Pruner, [Subtree; 2]) -> T) -> Result<T> {
        self.context.advance(1)?;
        self.exact.set_model(model);
        mem::swap(&mut self.pruner, &mut self.exact);
        self.forget_all();
        self.work_out(Topology::TOP, Self::forget);
        let leaf = self.pruner.join(0, [self.branch(Side::of(0)), (Subtree::Nothing, 0.0)]);
        let ends = [leaf, self.branch(Topology::TOP).0];
        let answer = ask(&mut self.pruner, ends);
        mem::swap(&mut self.pruner, &mut self.exact);
        self.forget_all();
        Ok(answer)
    }

    /// The log-likelihood of each family under another model.
    pub fn heights_under(&mut self, model: &Model) -> Result<Vec<f64>> {
        self.under(model, Pruner::touching_by_family)
    }

    /// The log-likelihood.
    pub fn height(&mut self) -> Result<f64> {
        Ok(self.heights_under(&self.model.clone())?.iter().sum())
    }

    /// From now on, works out for each pattern only the categories of rate that matter under this
    /// tree and model.
    pub fn narrow(&mut self) -> Result<()> {
        if !self.model.name.has_gamma {
            return Ok(());
        }
        let uniform = self.model.renamed(Name { has_gamma: false, ..self.model.name });
        let rates = self.model.site_rates();
        let logs = |rate| self.under(&uniform.faster(rate), |pruner, ends| pruner.logs(ends, 0.0));
        let by_category: Vec<_> = rates.into_iter().map(logs).collect::<Result<_>>()?;
        self.patterns.narrow(&by_category);
        self.pruner = Pruner::new(&self.patterns, &self.model, Instructions::fastest());
        Ok(())
    }

    /// Gives an edge its best length, and returns the gain.
    pub fn fit_length(&mut self, side: Side) -> f64 {
        if self.tree.is_implied[side.edge()] {
            return 0.0;
        }
        let ends = self.focus(side);
        let best = self.pruner.best_length(ends, self.tree.lengths[side.edge()]);
        self.tree.lengths[side.edge()] = best.length;
        best.gain
    }

    /// The same for every edge in turn.
    pub fn fit_lengths(&mut self) -> Result<f64> {
        let mut gain = 0.0;
        for side in self.tree.topology.preorder(Topology::TOP) {
            self.context.advance(1)?;
            gain += self.fit_length(side);
        }
        Ok(gain)
    }
}
