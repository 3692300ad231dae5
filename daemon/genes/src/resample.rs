//! The replicates behind branch support.

use rand::Rng;
use rand::seq::SliceRandom;

/// Long enough to keep four turns of an α-helix together.
const BLOCK: usize = 14;

/// Single columns of a gene, drawn with replacement.
pub(crate) fn bootstrap(length: usize, random: &mut impl Rng) -> Vec<usize> {
    (0..length).map(|_| random.random_range(0..length)).collect()
}

/// Its runs of columns in a new order, for distances that depend on the order of the columns.
pub(crate) fn permute_blocks(length: usize, random: &mut impl Rng) -> Vec<usize> {
    let mut starts: Vec<usize> = (0..length).step_by(BLOCK).collect();
    starts.shuffle(random);
    starts.into_iter().flat_map(|start| start..length.min(start + BLOCK)).collect()
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn block_permutation_keeps_every_column_and_breaks_only_between_blocks() {
        let mut columns = permute_blocks(100, &mut ChaCha8Rng::seed_from_u64(0));
        assert!(!columns.is_sorted());
        assert!(columns.windows(2).all(|two| two[1] == two[0] + 1 || two[1] % 14 == 0));
        columns.sort_unstable();
        assert_eq!(columns, Vec::from_iter(0..100));
    }

    #[test]
    fn the_bootstrap_misses_one_column_in_e() {
        let mut columns = bootstrap(10_000, &mut ChaCha8Rng::seed_from_u64(0));
        assert_eq!(columns.len(), 10_000);
        columns.sort_unstable();
        columns.dedup();
        assert!(columns.len().abs_diff(6321) < 100);
    }
}
