//! Following a match along its diagonal.

use copep_model::Alphabet;

use crate::sequences::states;

/// An extension ends once it has lost this much since its best.
const DROP: i32 = 20;
/// Letters are compared this many at a time, which compiles to vector instructions.
const LANES: usize = 32;

/// The number of equal letters at the start of both.
#[inline]
pub fn equal_start(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0);
    let whole = LANES * blocks.take_while(|(a, b)| a == b).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}

#[inline]
fn equal_end(a: &[u8], b: &[u8]) -> usize {
    let blocks = a.as_rchunks::<LANES>().1.iter().rev().zip(b.as_rchunks::<LANES>().1.iter().rev());
    let whole = LANES * blocks.take_while(|(a, b)| a == b).count();
    let rest = a.iter().rev().skip(whole).zip(b.iter().rev().skip(whole));
    whole + rest.take_while(|(a, b)| a == b).count()
}

/// The length and the score of the best gapless alignment of the starts of two sequences.
pub fn forwards(alphabet: Alphabet, a: &[u8], b: &[u8]) -> (usize, i32) {
    extend(
        alphabet,
        a.len().min(b.len()),
        |at| equal_start(&a[at..], &b[at..]),
        |at| a[at].max(b[at]),
    )
}

/// The same for their ends.
pub fn backwards(alphabet: Alphabet, a: &[u8], b: &[u8]) -> (usize, i32) {
    let run = |at| equal_end(&a[..a.len() - at], &b[..b.len() - at]);
    extend(alphabet, a.len().min(b.len()), run, |at| a[a.len() - 1 - at].max(b[b.len() - 1 - at]))
}

/// A match scores 1, and a letter that is not known nothing.
#[inline]
fn extend(
    alphabet: Alphabet,
    length: usize,
    equal_from: impl Fn(usize) -> usize,
    higher_letter: impl Fn(usize) -> u8,
) -> (usize, i32) {
    let mismatch = if alphabet == Alphabet::Dna { 2 } else { 1 };
    let (mut at, mut score, mut best) = (0, 0, (0, 0));
    loop {
        let run = equal_from(at);
        (at, score) = (at + run, score + run as i32);
        if score > best.1 {
            best = (at, score);
        }
        if at == length || score < best.1 - DROP {
            return best;
        }
        score -= if higher_letter(at) < states(alphabet) { mismatch } else { 0 };
        at += 1;
    }
}
