//! Words of bases as numbers, two bits a base and the last in the lowest.

/// The bases of a word. It is odd, so that no word is its own other strand.
pub const K: usize = 31;

pub const fn mask(bases: usize) -> u64 {
    (1 << (2 * bases)) - 1
}

/// The word of so many bases as the other strand has it.
#[inline]
pub fn other_strand(word: u64, bases: usize) -> u64 {
    const LOW_BITS: u64 = 0x5555_5555_5555_5555;
    let reversed = (!word).reverse_bits();
    (reversed >> 1 & LOW_BITS | (reversed & LOW_BITS) << 1) >> (64 - 2 * bases)
}

#[inline]
pub fn mix(word: u64) -> u64 {
    (word ^ word >> 29 ^ 0x5851_f42d).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

/// Each word of `N` known bases, on the strand that gives it the lower number.
#[inline]
pub fn canonical<const N: usize>(bases: &[u8]) -> impl Iterator<Item = u64> {
    let step = |(forward, reverse): &mut (u64, u64), &base: &u8| {
        *forward = (*forward << 2 | u64::from(base)) & mask(N);
        *reverse = *reverse >> 2 | u64::from(base ^ 3) << (2 * N - 2);
        (*forward).min(*reverse)
    };
    let (head, rest) = bases.split_at(bases.len().min(N - 1));
    let mut strands = (0, 0);
    head.iter().for_each(|base| _ = step(&mut strands, base));
    rest.iter().map(move |base| step(&mut strands, base))
}

/// The runs of known bases that hold a word.
pub fn runs(codes: &[u8]) -> impl Iterator<Item = &[u8]> {
    codes.split(|&code| code > 3).filter(|run| run.len() >= K)
}
