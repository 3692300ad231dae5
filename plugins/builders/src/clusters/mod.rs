//! The clusters of an agglomerative builder, and the search for their best pair.
//!
//! The best pair minimises d(a,b) − offset(a) − offset(b). Each row remembers its least
//! d(a,b) − offset(b). Since that was found, it can have fallen by no more than the sum, over the
//! joins, of the largest rise of any offset. So only rows whose bound beats the best pair so far
//! are searched again, and the result is still exact. The same bound serves within a row.

mod lanes;
mod partner;
mod rows;

use copep_plugin_api::Matrix;

pub use self::lanes::sum;
use self::lanes::{STRETCH, least, position_of};
use self::partner::Partner;
use self::rows::Rows;

/// The weight of a slot whose cluster has been joined, which puts it infinitely far away.
pub const JOINED: f64 = f64::NEG_INFINITY;

/// The number of likely pairs whose columns are fetched together.
const FORESIGHT: usize = 64;

/// The clusters that are left, each with a builder's own `T`. They sit in slots, in the order of
/// their birth.
pub struct Clusters<'a, T> {
    rows: Rows<'a>,
    offsets: Vec<f64>,
    /// For each row, its least distance less offset when it was last searched, plus `drift` then.
    floors: Vec<f64>,
    drift: f64,
    partners: Vec<Partner>,
    /// The slots in use, ascending.
    live: Vec<usize>,
    /// By slot: a cluster's offset is a multiple of this.
    pub weights: Vec<f64>,
    /// By slot.
    pub data: Vec<T>,
}

impl<'a, T> Clusters<'a, T> {
    /// A cluster for each taxon.
    pub fn new(matrix: &Matrix<'a>, weights: Vec<f64>, data: Vec<T>) -> Self {
        Self {
            rows: Rows::new(matrix),
            offsets: weights.clone(),
            floors: vec![f64::NEG_INFINITY; matrix.taxa],
            drift: 0.0,
            partners: vec![Partner::default(); matrix.taxa],
            live: (0..matrix.taxa).collect(),
            weights,
            data,
        }
    }

    pub fn live(&self) -> &[usize] {
        &self.live
    }

    pub fn distance(&self, a: usize, b: usize) -> f64 {
        self.rows.older(a.max(b))[a.min(b)]
    }

    /// The slots of the best pair, the older first, where each offset is `scale` times a weight.
    ///
    /// Rows are searched in the order of their bounds, then of their slots, and of equally good pairs
    /// the first that is met wins.
    pub fn best_pair(&mut self, scale: f64) -> [usize; 2] {
        self.set_offsets(scale);
        let youngest = self.offsets.len() - 1;
        let mut best = (youngest, self.search(youngest));
        let bound = |floor: f64, offset: f64| floor - offset;
        let stretches = self.floors.chunks(STRETCH).zip(self.offsets.chunks(STRETCH));
        let bounds =
            Vec::from_iter(stretches.map(|(floors, offsets)| least(floors, offsets, bound)));

        let lowest = bounds.iter().enumerate().min_by(|a, b| a.1.total_cmp(b.1));
        let first = lowest.and_then(|(at, &it)| position_of(it, &self.floors, &self.offsets, at));
        self.challenge(first.unwrap_or(youngest), &mut best);

        let hopeful = (0..bounds.len()).filter(|&stretch| bounds[stretch] < best.1 + self.drift);
        let slots = hopeful.flat_map(|it| it * STRETCH..youngest.min((it + 1) * STRETCH));
        let rivals = slots.map(|slot| (bound(self.floors[slot], self.offsets[slot]), slot));
        let mut rivals = Vec::from_iter(rivals.filter(|rival| rival.0 < best.1 + self.drift));
        rivals.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (bound, slot) in rivals {
            if bound < best.1 + self.drift {
                self.challenge(slot, &mut best);
            }
        }
        // Distances whose sums overflow leave every pair as good as another.
        if best.1.is_finite() {
            [self.partners[best.0].slot, best.0]
        } else {
            [self.live[0], youngest]
        }
    }

    /// Lets a row take the place of the best one so far, if it has a better score.
    fn challenge(&mut self, slot: usize, best: &mut (usize, f64)) {
        let score = self.search(slot);
        if score < best.1 {
            *best = (slot, score);
        }
    }

    fn set_offsets(&mut self, scale: f64) {
        // The youngest is in no row, so its offset bears on no floor.
        let older = &self.offsets[..self.offsets.len() - 1];
        self.drift -= least(older, &self.weights, |old, weight| old - scale * weight);
        for (offset, weight) in self.offsets.iter_mut().zip(&self.weights) {
            *offset = scale * weight;
        }
    }

    /// Finds a row's best partner, and gives the score of the two.
    fn search(&mut self, slot: usize) -> f64 {
        let least = self.partners[slot].search(self.rows.older(slot), &self.offsets, self.drift);
        self.floors[slot] = least + self.drift;
        least - self.offsets[slot]
    }

    /// Takes a pair out, and gives the distances from each of them, by slot. Those to clusters that
    /// have been joined mean nothing.
    pub fn take(&mut self, pair: [usize; 2]) -> [Vec<f64>; 2] {
        if !pair.iter().all(|&slot| self.rows.is_at_hand(slot)) {
            let mut likely = self.likely_slots();
            likely.extend(pair);
            self.rows.fetch(likely);
        }
        for slot in pair {
            (self.weights[slot], self.floors[slot]) = (JOINED, f64::INFINITY);
            self.partners[slot] = Partner::default();
            self.live.remove(self.live.partition_point(|&other| other < slot));
        }
        pair.map(|slot| self.rows.take(slot))
    }

    /// The slots that will be joined soon, to judge by the partners that are known.
    fn likely_slots(&self) -> Vec<usize> {
        let mut pairs = Vec::from_iter(self.live.iter().map(|&slot| {
            let Partner { slot: partner, distance, .. } = self.partners[slot];
            (distance - self.offsets[slot] - self.offsets[partner], [partner, slot])
        }));
        if pairs.len() > FORESIGHT {
            pairs.select_nth_unstable_by(FORESIGHT, |a, b| a.0.total_cmp(&b.0));
            pairs.truncate(FORESIGHT);
        }
        let slots = pairs.into_iter().flat_map(|(_, pair)| pair);
        slots.filter(|&slot| self.weights[slot] != JOINED).collect()
    }

    /// Adds a cluster, with its distances by slot. Slots may be renumbered.
    pub fn push(&mut self, distances: Vec<f64>, weight: f64, data: T) {
        self.live.push(self.offsets.len());
        self.rows.push(distances);
        self.offsets.push(0.0);
        self.floors.push(f64::NEG_INFINITY);
        self.partners.push(Partner::default());
        self.weights.push(weight);
        self.data.push(data);
        if self.live.len() * 5 < self.offsets.len() * 3 {
            self.close_gaps();
        }
    }

    fn close_gaps(&mut self) {
        fn pick<V: Copy>(values: &[V], slots: &[usize]) -> Vec<V> {
            slots.iter().map(|&slot| values[slot]).collect()
        }
        let live = &self.live;
        self.rows.keep(live);
        for (new, &old) in live.iter().enumerate() {
            self.data.swap(new, old);
        }
        self.data.truncate(live.len());
        self.offsets = pick(&self.offsets, live);
        self.floors = vec![f64::NEG_INFINITY; live.len()];
        self.weights = pick(&self.weights, live);
        self.partners = vec![Partner::default(); live.len()];
        self.live = (0..live.len()).collect();
    }
}
