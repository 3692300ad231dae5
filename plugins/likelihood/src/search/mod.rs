//! Climbs to a tree that no interchange and no short regraft makes likelier.

pub mod interchange;
mod moves;
pub mod regraft;

use std::str::FromStr;

use copep_plugin_api::Result;
use copep_topology::{Side, Topology};

use self::interchange::Quartet;
pub use self::moves::Move;
use crate::fit::Fit;

/// A smaller gain is no reason to move. On a long alignment, nor is what rounding could give.
const LEAST_GAIN: f64 = 0.02;
const ROUNDING: f64 = 1e-6;

/// Even a random start needs far fewer moves for each edge. The limit makes sure of an end.
const MOST_MOVES: usize = 30;

/// New parameters do not make up for more than this.
const CLOSE: f64 = 2.0;

/// After a move, so many rings of edges around it are tried again.
const INTERCHANGE_RINGS: usize = 2;
const REGRAFT_RINGS: usize = 3;

/// How far below the tree's log-likelihood a trial is still followed up. Chance differences grow
/// with the root of the number of sites.
#[derive(Clone, Copy)]
pub struct Margins {
    pub refine: f64,
    pub walk: f64,
}

impl Margins {
    pub fn of(fit: &Fit) -> Self {
        let root = (fit.patterns.all().count() as f64).sqrt();
        Self { refine: 5.0 + 0.25 * root, walk: 20.0 + root }
    }
}

/// The rearrangements that a search may make.
#[derive(Clone, Copy, PartialEq)]
pub enum Moves {
    None,
    Interchanges,
    All,
}

impl FromStr for Moves {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match text {
            "none" => Ok(Self::None),
            "nni" => Ok(Self::Interchanges),
            "spr" => Ok(Self::All),
            _ => Err("it must be `spr`, `nni` or `none`"),
        }
    }
}

pub struct Search {
    allowed: Moves,
    margins: Margins,
    least_gain: f64,
    /// The edges at which an interchange is worth trying, and those whose sides are worth moving.
    to_interchange: Vec<bool>,
    to_regraft: Vec<bool>,
    /// The edges at which an interchange nearly won.
    is_close: Vec<bool>,
    pub moves: usize,
}

impl Search {
    pub fn new(fit: &Fit, allowed: Moves) -> Self {
        let all = vec![true; fit.tree.topology.edges()];
        Self {
            allowed,
            margins: Margins::of(fit),
            least_gain: LEAST_GAIN + ROUNDING * fit.patterns.all().count() as f64,
            to_interchange: all.clone(),
            to_regraft: all.clone(),
            is_close: all,
            moves: 0,
        }
    }

    /// Tries moves until none is left that is worth trying.
    pub fn climb(&mut self, fit: &mut Fit) -> Result<()> {
        while self.allowed != Moves::None {
            while self.to_interchange.contains(&true) {
                self.interchanges(fit)?;
            }
            if self.allowed != Moves::All || !self.to_regraft.contains(&true) {
                break;
            }
            self.regrafts(fit)?;
        }
        Ok(())
    }

    /// Makes the near misses worth trying again, as they are under new parameters.
    pub fn reopen(&mut self) {
        self.to_interchange.clone_from(&self.is_close);
    }

    fn interchanges(&mut self, fit: &mut Fit) -> Result<()> {
        for across in fit.tree.topology.preorder(Topology::TOP) {
            if !std::mem::take(&mut self.to_interchange[across.edge()]) {
                continue;
            }
            fit.context.advance(1)?;
            self.is_close[across.edge()] = false;
            if across.edge() < fit.tree.topology.leaves() {
                fit.fit_length(across);
                continue;
            }
            fit.focus(across);
            let own = Quartet::new(fit, across, 0);
            fit.tree.lengths[across.edge()] = own.middle;
            let [first, second] = [1, 2].map(|arrangement| {
                interchange::attempt(fit, across, arrangement, own.height, self.margins.refine)
            });
            let best = if second.height > first.height { second } else { first };
            self.is_close[across.edge()] = best.height > own.height - CLOSE;
            // Its lead may be due only to fresher lengths.
            if best.height > own.height + self.least_gain
                && best.height > own.settle(fit, best.height) + self.least_gain
            {
                self.make(fit, &best);
            }
        }
        Ok(())
    }

    fn regrafts(&mut self, fit: &mut Fit) -> Result<()> {
        let Margins { refine, walk } = self.margins;
        for side in fit.tree.topology.preorder(Topology::TOP) {
            if !std::mem::take(&mut self.to_regraft[side.edge()]) {
                continue;
            }
            fit.context.advance(1)?;
            for subtree in [side, side.opposite()] {
                if let Some((height, best)) = regraft::attempt(fit, subtree, walk, refine)
                    && best.height > height + self.least_gain
                {
                    self.make(fit, &best);
                    best.path.iter().for_each(|&side| _ = fit.fit_length(side));
                }
            }
        }
        Ok(())
    }

    fn make(&mut self, fit: &mut Fit, best: &Move) {
        best.make(fit);
        self.moves += 1;
        if self.moves > MOST_MOVES * self.is_close.len() {
            self.allowed = Moves::None;
            return;
        }
        let changed = best.lengths.iter().map(|&(edge, _)| Side::of(edge)).chain(best.path.clone());
        let mut ring = Vec::from_iter(changed.flat_map(|side| [side, side.opposite()]));
        for count in 0..REGRAFT_RINGS {
            for side in &ring {
                self.to_interchange[side.edge()] |= count < INTERCHANGE_RINGS;
                self.to_regraft[side.edge()] = true;
            }
            ring = ring.into_iter().filter_map(|side| fit.fork(side)).flatten().collect();
        }
    }
}
