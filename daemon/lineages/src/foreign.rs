//! DNA that seems to come from another organism than the rest of its genome.

use copep_model::assembly::Assembly;

use crate::sketch::Sketch;

/// A smaller genome has too few words to judge, and may be a virus whose segments differ.
const SMALLEST_GENOME: usize = 300_000;
/// The same for a contig.
const SHORTEST_CONTIG: usize = 1000;
/// A contig is odd from this chi-square divergence of its words, beyond what its length explains.
const ODD: f64 = 0.15;

/// How often each word of four bases occurs. A word and that of the other strand count as one.
type Profile = [f64; 256];

/// The share of a genome that lies in contigs whose words of four bases are unlike those of the bulk.
pub fn odd_share(dna: &Assembly<'_>) -> f64 {
    if dna.layout.bases() < SMALLEST_GENOME {
        return 0.0;
    }
    let long = dna.layout.ranges().filter(|(_, range)| range.len() >= SHORTEST_CONTIG);
    let contigs =
        Vec::from_iter(long.map(|(_, it)| profile(&dna.packed[it.start.div_ceil(4)..it.end / 4])));
    let size = |profile: &Profile| profile.iter().sum::<f64>();
    // The bulk is first all of it, then the half that is most alike, and so on.
    let mut usual = Vec::from_iter(&contigs);
    let mut bulk = sum(&usual);
    let whole = size(&bulk);
    for _ in 0..2 {
        let mut ranked = Vec::from_iter(contigs.iter().map(|it| (divergence(it, &bulk), it)));
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut taken = 0.0;
        usual.clear();
        usual.extend(ranked.iter().map(|it| it.1).take_while(|it| {
            taken += size(it);
            taken - size(it) <= whole / 2.0
        }));
        bulk = sum(&usual);
    }
    let odd = contigs.iter().filter(|contig| divergence(contig, &bulk) > ODD);
    odd.map(size).sum::<f64>() / whole.max(1.0)
}

/// Each byte of packed DNA is a word. Unknown bases are packed as A, so AAAA is not counted.
fn profile(packed: &[u8]) -> Profile {
    let mut counts = [0u32; 256];
    packed.iter().for_each(|&word| counts[usize::from(word)] += 1);
    let mut profile = [0.0; 256];
    for word in 1..u8::MAX {
        let reversed = word.rotate_left(4);
        let other_strand = !(reversed >> 2 & 0x33 | (reversed & 0x33) << 2);
        profile[usize::from(word.min(other_strand))] += f64::from(counts[usize::from(word)]);
    }
    profile
}

fn sum(profiles: &[&Profile]) -> Profile {
    std::array::from_fn(|word| profiles.iter().map(|profile| profile[word]).sum())
}

fn divergence(contig: &Profile, bulk: &Profile) -> f64 {
    let (words, all) = (contig.iter().sum::<f64>().max(1.0), bulk.iter().sum::<f64>());
    let terms = contig.iter().zip(bulk).filter(|(_, usual)| **usual > 0.0).map(|(seen, usual)| {
        let expected = usual * words / all;
        // Chance adds 1 for each word.
        (seen - expected).powi(2) / expected - 1.0
    });
    terms.sum::<f64>() / words
}

/// The share of a lineage's member that none of some other members has, if there are two to ask.
pub fn private_share(member: &Sketch<'_>, others: &[&Sketch<'_>]) -> f64 {
    if others.len() < 2 || member.size() < SMALLEST_GENOME as f64 {
        return 0.0;
    }
    let held = others.iter().map(|other| member.likeness(other).overlap[0]);
    1.0 - held.fold(0.0, f64::max).min(1.0)
}
