//! Finding the genes of organelles and prokaryotes in unannotated DNA.
//!
//! The finder trains itself on each genome. It scores every open reading frame from each of its
//! starts, keeps the best set that hardly overlaps, learns from that set what the genome's genes
//! and starts look like, and goes round again.

mod model;
mod select;
mod start;
mod strand;

use model::{Background, Model, Score, pair};
use rayon::prelude::*;
use start::Starts;
pub use strand::Contig;
use strand::{Frame, SHORTEST_GENE, Strand};

use crate::code::{self, Coding, GeneticCode};

/// The log odds that a frame must have to pass for a gene, there being so many frames.
const GENE_COST: Score = 5_500;
/// The further cost of a gene whose start lies beyond the end of its contig.
const EDGE_COST: Score = 2_000;
/// The cost of going on through a run of N, after which the frame may be another.
const GAP_COST: Score = 3_000;
/// The same as [`GENE_COST`], for a frame that is judged by its length alone.
const PIECE_COST: i64 = 9_000;
/// How far below a frame's best start another may score and stay a candidate, in case the best
/// runs into a neighbour.
const START_SLACK: Score = 8_000;
/// The times that the model is learned anew.
const ROUNDS: usize = 2;

/// A gene or a candidate for one, as positions on its strand.
#[derive(Clone, Copy)]
struct Gene<'a> {
    strand: &'a Strand<'a>,
    start: usize,
    end: usize,
    /// Where it stops looking like a gene. Many mitochondrial genes get their stop only from the
    /// poly-A tail, so their frame runs on into what follows.
    solid_end: usize,
    has_start: bool,
    score: Score,
}

impl Gene<'_> {
    fn codons(&self) -> impl Iterator<Item = u8> {
        self.strand.read(self.start, self.end)
    }

    fn place(&self) -> usize {
        self.strand.place(self.start, self.end - self.start)
    }

    fn coding(&self) -> Coding {
        let contig = self.strand.contig;
        let last = (self.place() + self.end - self.start - 1) % contig.len();
        let sign = if self.strand.is_reverse { '-' } else { '+' };
        let header = format!("{}:{}-{}({sign})", contig.name, self.place() + 1, last + 1);
        Coding::new(header, &self.strand.bases[self.start..self.end], self.has_start)
    }
}

/// The genes of a genome, and its genetic code, which is chosen unless given.
pub fn find_genes(
    contigs: &[Contig<'_>],
    code: Option<&GeneticCode>,
) -> (Vec<Coding>, GeneticCode) {
    let usable = contigs.par_iter().filter(|contig| contig.len() >= 3 * SHORTEST_GENE);
    let strands: Vec<_> = usable
        .flat_map(|&contig| [false, true].map(|reverse| (contig, reverse)))
        .map(|(contig, reverse)| Strand::new(contig, reverse))
        .collect();
    let genome = Dna { background: Background::new(&strands), strands: &strands };
    if let Some(code) = code {
        return (genome.genes(code, &genome.frames(code)), code.clone());
    }
    let [common, other] = [11, 4].map(GeneticCode::known);
    let common_frames = genome.frames(&common);
    let is_tga_a_stop = genome.genes_end_at_tga(&common, &common_frames).unwrap_or_else(|| {
        // A polyprotein would hold TGA if that were tryptophan.
        common_frames.iter().flatten().any(|frame| frame.len() >= 1500)
            || genome.surprise(&common, &common_frames)
                >= genome.surprise(&other, &genome.frames(&other))
    });
    let as_other = || genome.genes(&other, &genome.frames(&other));
    let genes = if is_tga_a_stop {
        let genes = genome.genes(&common, &common_frames);
        // Where TGA is glycine it is so common that few frames are long enough to tell by.
        let is_broken = (0.2..0.6).contains(&genome.coding_share(&genes));
        let Some(whole) = is_broken.then(as_other).filter(|it| genome.coding_share(it) > 0.75)
        else {
            let code = code::choose_by_starts(&genes.iter().collect::<Vec<_>>(), genes.len() / 100);
            return (genes, code);
        };
        whole
    } else {
        as_other()
    };
    // Under a code with too few stops, a gene may reach well beyond its true ends.
    let middle = |length| length / 6..3 * length / 4;
    let code = code::choose_with_tga_as_tryptophan(&genes.iter().collect::<Vec<_>>(), middle);
    if code.number() == other.number() {
        return (genes, code);
    }
    (genome.genes(&code, &genome.frames(&code)), code)
}

/// A genome's strands, the two of each contig together.
struct Dna<'a> {
    strands: &'a [Strand<'a>],
    background: Background,
}

impl<'a> Dna<'a> {
    fn frames(&self, code: &GeneticCode) -> Vec<Vec<Frame>> {
        self.strands.par_iter().map(|strand| strand.frames(code)).collect()
    }

    fn bases(&self) -> usize {
        self.strands.iter().step_by(2).map(|strand| strand.contig.len()).sum()
    }

    fn coding_share(&self, genes: &[Coding]) -> f64 {
        genes.iter().map(|gene| 3.0 * gene.codons.len() as f64).sum::<f64>() / self.bases() as f64
    }

    /// Whether long frames go on after TGA no more often than after TAA or TAG, if there are enough
    /// of both to tell. Where TGA is tryptophan, about half of them do.
    fn genes_end_at_tga(&self, code: &GeneticCode, frames: &[Vec<Frame>]) -> Option<bool> {
        const LONG: usize = 100;
        const ENOUGH: f64 = 50.0;
        let tga = code::spelled("TGA");
        let (mut ended, mut going_on) = ([0.0; 2], [0.0; 2]);
        for (strand, frames) in self.strands.iter().zip(frames) {
            for frame in frames.iter().filter(|frame| frame.len() >= LONG) {
                let mut after =
                    strand.read(frame.end.min(strand.codons.len()), frame.end + 3 * LONG / 2);
                let kind = usize::from(after.next() == Some(tga));
                ended[kind] += 1.0;
                going_on[kind] += f64::from(!after.any(|codon| code.is_stop(codon)));
            }
        }
        let excess = going_on[1] / ended[1] - going_on[0] / ended[0];
        ended.iter().all(|&count| count >= ENOUGH).then_some(excess < 0.2)
    }

    /// The log odds of the long frames against chance. A stop too many breaks genes into pieces,
    /// each of which pays for its place; a stop too few makes long frames less of a surprise.
    fn surprise(&self, code: &GeneticCode, frames: &[Vec<Frame>]) -> i64 {
        let of_strand = |(strand, frames): (&Strand<'_>, &Vec<Frame>)| -> i64 {
            let stop = self.background.stop_chance(strand, code);
            let per_codon = -(1.0 - stop).ln();
            let odds = frames.iter().map(|frame| 1000.0 * per_codon * frame.len() as f64);
            odds.map(|odds| (odds as i64 - PIECE_COST).max(0)).sum()
        };
        self.strands.iter().zip(frames).map(of_strand).sum()
    }

    fn genes(&self, code: &GeneticCode, frames: &[Vec<Frame>]) -> Vec<Coding> {
        /// No mitochondrion that reads TGA as tryptophan is much longer.
        const MITOCHONDRION: usize = 100_000;
        let is_mitochondrial =
            self.bases() < MITOCHONDRION && code.letter(code::spelled("TGA")) == b'W';
        let (mut model, mut starts) = (Model::typical(is_mitochondrial), Starts::typical(code));
        let mut genes = self.best_set(code, frames, &model, &starts);
        for _ in 0..ROUNDS {
            model = Model::learn(&genes, code, &self.background);
            starts = starts.learn(&genes);
            genes = self.best_set(code, frames, &model, &starts);
        }
        genes.iter().map(Gene::coding).collect()
    }

    fn best_set(
        &self,
        code: &GeneticCode,
        frames: &[Vec<Frame>],
        model: &Model,
        starts: &Starts,
    ) -> Vec<Gene<'a>> {
        let of_strand = |(strand, frames): (&'a Strand<'a>, &Vec<Frame>)| {
            let table = model.table(strand, code, &self.background);
            let mut candidates = Vec::new();
            frames
                .iter()
                .for_each(|&frame| add_candidates(&mut candidates, strand, frame, &table, starts));
            candidates
        };
        let contigs = self.strands.par_chunks(2).zip(frames.par_chunks(2));
        let of_contig = |(strands, frames): (&'a [Strand<'a>], &[Vec<Frame>])| {
            select::select(strands.par_iter().zip(frames).flat_map_iter(of_strand).collect())
        };
        contigs.flat_map_iter(of_contig).collect()
    }
}

/// Scores a frame from its stop backwards, and adds a candidate for each good start.
fn add_candidates<'a>(
    candidates: &mut Vec<Gene<'a>>,
    strand: &'a Strand<'a>,
    frame: Frame,
    table: &[Score],
    starts: &Starts,
) {
    let end = frame.end;
    let (mut sum, mut best) = (0, 0);
    let (mut lowest, mut solid_end) = (0, end);
    let first = candidates.len();
    let mut consider = |start: usize, solid_end: usize, score: Score, has_start: bool| {
        if score > 0 && score > best - START_SLACK {
            best = best.max(score);
            let solid_end = solid_end.max(start + 3 * SHORTEST_GENE);
            candidates.push(Gene { strand, start, end, solid_end, has_start, score });
        }
    };
    for start in (frame.reach..end - 3).step_by(3).rev() {
        let codon = strand.codons[start];
        sum += table[pair(codon, strand.codons[start + 3])];
        if sum < lowest {
            (lowest, solid_end) = (sum, start + 3);
        }
        if sum > 0
            && end - start >= 3 * SHORTEST_GENE
            && let Some(weight) = starts.codon(codon)
        {
            let score = sum + weight + starts.upstream(strand, start) - GENE_COST;
            consider(start, solid_end, score, true);
        }
        if start <= frame.start && strand.is_edge(start) {
            consider(start, solid_end, sum - GENE_COST - EDGE_COST, false);
            sum -= GAP_COST;
        }
    }
    candidates.extract_if(first.., |gene| gene.score <= best - START_SLACK).for_each(drop);
}
