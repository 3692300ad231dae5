//! An index of the peptides of each family's first sequence, which grows as families are founded.

use copep_model::residue::peptides;

const K: usize = 6;
/// Fewer peptides in common than this happen by chance.
const FEWEST_SHARED: u32 = 4;
const NONE: u32 = u32::MAX;

/// One peptide of one founder, in a chain of those with the same hash.
struct Entry {
    peptide: u32,
    founder: u32,
    next: u32,
}

pub(crate) struct Founders {
    /// The last entry of each chain.
    chains: Vec<u32>,
    entries: Vec<Entry>,
    /// The number of distinct peptides of each founder.
    sizes: Vec<u32>,
    /// The share of the larger one's peptides that two members must have in common.
    least_share: f64,
    /// How many each founder has in common with the present sequence. All zero between calls.
    shared: Vec<u32>,
}

impl Founders {
    fn chain_count(residues: usize) -> usize {
        (residues / 2).next_power_of_two().min(1 << 26)
    }

    pub fn heap(residues: usize) -> u64 {
        (size_of::<Entry>() * residues + size_of::<u32>() * Self::chain_count(residues)) as u64
    }

    /// For sequences of so many residues in all.
    pub fn new(residues: usize, identity: f64) -> Self {
        Self {
            chains: vec![NONE; Self::chain_count(residues)],
            entries: Vec::new(),
            sizes: Vec::new(),
            least_share: identity.powi(K as i32),
            shared: Vec::new(),
        }
    }

    fn chain(&self, peptide: u32) -> usize {
        (u64::from(peptide).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as usize
            & (self.chains.len() - 1)
    }

    /// The number of the founder that a sequence is most like. If it is like none, it becomes the next.
    pub fn join_or_found(&mut self, sequence: &[u8]) -> Option<usize> {
        let mut own = Vec::from_iter(peptides(sequence, K).map(|peptide| peptide as u32));
        own.sort_unstable();
        own.dedup();
        let best = self.best(&own);
        if best.is_none() {
            let founder = self.sizes.len() as u32;
            self.sizes.push(own.len() as u32);
            self.shared.push(0);
            for peptide in own {
                let chain = self.chain(peptide);
                let next = std::mem::replace(&mut self.chains[chain], self.entries.len() as u32);
                self.entries.push(Entry { peptide, founder, next });
            }
        }
        best
    }

    fn best(&mut self, own: &[u32]) -> Option<usize> {
        let mut met = Vec::new();
        for &peptide in own {
            let mut at = self.chains[self.chain(peptide)];
            while let Some(entry) = self.entries.get(at as usize) {
                if entry.peptide == peptide {
                    let founder = entry.founder as usize;
                    met.extend((self.shared[founder] == 0).then_some(founder));
                    self.shared[founder] += 1;
                }
                at = entry.next;
            }
        }
        let alike = met.into_iter().filter_map(|founder| {
            let shared = std::mem::take(&mut self.shared[founder]);
            let share = f64::from(shared) / f64::from(self.sizes[founder].max(own.len() as u32));
            (shared >= FEWEST_SHARED && share >= self.least_share).then_some((share, founder))
        });
        alike.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1))).map(|(_, founder)| founder)
    }
}
