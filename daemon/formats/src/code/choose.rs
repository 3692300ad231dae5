//! Choosing the genetic code of coding sequences.

use std::ops::Range;

use super::{Coding, GeneticCode, spelled};

/// Stretches of the respiratory chain that mitochondria share. A letter stands where at least 80%
/// of a sample of RefSeq's animal and fungal mitochondria agree.
const CONSERVED: &[&str] = &[
    "W..STNHKDIGTLY",
    "YN..VTAHA..MIFF.VMP",
    "GGFGNW..PLM.GAPDMAFPR.NN.SFWLLPP",
    "AG.SSILG..NFI.T..NM",
    "LPVLAGAITMLLTDRN.NT.FFDP.GGGDP",
    "GM..AM..IG.LGF.VWAHHMFTVGMDVDTRAYFT.ATMIIA.PTG.K.FSWL",
    "GVN.TFFPQHFLGL.G.PRRY.DYPD",
    "DV.HS...P.L..K.DA.PGRLNQ",
    "GQCSEICG.NHSFMPI..E",
    "AF.GYVLPWGQMSFW.ATVITNL.SA.P",
    "I.PEWYFLFAYAILR.IP.K.GGV",
    "ERK.LG..Q.R.GPN.VG",
    "W.SNS.Y...G..R..AQ.ISYEV",
    "AE.NR.PFD..EGESELVSG.N.EY",
    "WLP.AHVEAP..GS..LA..LLKLG.YG",
    "LP.AM..PTPVS.L.H..T.V.AG..L..R",
    "D.KK..A.ST.SQLG.M",
];

/// No mitochondrion has more codons than this.
const MITOCHONDRION: usize = 50_000;

/// The code under which these genes make sense.
pub fn choose<'a>(genes: impl Iterator<Item = &'a Coding>) -> GeneticCode {
    let genes: Vec<&Coding> = genes.collect();
    // Tryptophan is about one residue in a hundred. Selenocysteine, also TGA, is far rarer.
    let tga = spelled("TGA");
    let codons = genes.iter().flat_map(|gene| gene.codons.iter().rev().skip(1));
    if 500 * codons.clone().filter(|&&codon| codon == tga).count() > codons.count() {
        choose_with_tga_as_tryptophan(&genes, |length| 0..length.saturating_sub(1))
    } else {
        choose_by_starts(&genes, 0)
    }
}

/// Tells codes 1 and 11 apart, by whether more than `tolerated` genes start with another codon
/// than ATG, as in prokaryotes and plastids.
pub fn choose_by_starts(genes: &[&Coding], tolerated: usize) -> GeneticCode {
    let (atg, bacterial) = (spelled("ATG"), GeneticCode::known(11));
    let starts = genes.iter().filter(|gene| gene.has_start).filter_map(|gene| gene.codons.first());
    let others = starts.filter(|&&start| start != atg && bacterial.is_start(start));
    if others.count() > tolerated { bacterial } else { GeneticCode::known(1) }
}

/// Tells codes 2, 3, 4, 5, 9, 13 and 25 apart. `sure` gives the codons that surely belong to a gene
/// of some length.
pub fn choose_with_tga_as_tryptophan(
    genes: &[&Coding],
    sure: fn(usize) -> Range<usize>,
) -> GeneticCode {
    let is_small = genes.iter().map(|gene| gene.codons.len()).sum::<usize>() <= MITOCHONDRION;
    if is_small && avoids_aga_and_agg(genes, sure) {
        return GeneticCode::known(2);
    }
    // These codes share their stops, so only the meaning of a codon at a conserved site can tell.
    let sites = if is_small { conserved_sites(genes) } else { Vec::new() };
    if sites.is_empty() {
        return GeneticCode::known(if has_too_much_tryptophan(genes, sure) { 25 } else { 4 });
    }
    let errors = |code: &GeneticCode| {
        let wrong = sites.iter().filter(|&&(codon, letter)| code.letter(codon) != letter).count();
        // One substitution must not outvote the commonest code.
        wrong + usize::from(code.number() != 5)
    };
    let [commonest, others @ ..] = [5, 4, 9, 13, 3].map(GeneticCode::known);
    others.into_iter().fold(commonest, |best, code| std::cmp::min_by_key(best, code, errors))
}

/// Whether TGA must be glycine. Tryptophan is under 2% of any proteome, and where TGA codes for it,
/// that is its usual codon.
fn has_too_much_tryptophan(genes: &[&Coding], sure: fn(usize) -> Range<usize>) -> bool {
    const ENOUGH_CODONS: usize = 20_000;
    let codons = genes.iter().flat_map(|gene| &gene.codons[sure(gene.codons.len())]);
    let count = |wanted: u8| codons.clone().filter(|&&codon| codon == wanted).count();
    let (all, tga, tgg) = (codons.clone().count(), count(spelled("TGA")), count(spelled("TGG")));
    all >= ENOUGH_CODONS && 50 * (tga + tgg) > all && 200 * tgg > all
}

/// Whether two long genes in three lack the two further stops of vertebrates. The rest may be
/// neighbours that were joined for want of those stops.
fn avoids_aga_and_agg(genes: &[&Coding], sure: fn(usize) -> Range<usize>) -> bool {
    let stops = ["AGA", "AGG"].map(spelled);
    let long = genes.iter().map(|gene| gene.codons.len()).max().unwrap_or(0).min(300);
    let long = genes.iter().filter(|gene| gene.codons.len() >= long);
    let is_free = |gene: &&&Coding| {
        !gene.codons[sure(gene.codons.len())].iter().any(|codon| stops.contains(codon))
    };
    3 * long.clone().filter(is_free).count() >= 2 * long.count()
}

/// The codon at each conserved site that the genes have, and the amino acid expected there.
fn conserved_sites(genes: &[&Coding]) -> Vec<(u8, u8)> {
    let codons: Vec<u8> = genes.iter().flat_map(|gene| &gene.codons).copied().collect();
    let neutral = GeneticCode::known(4);
    let letters: Vec<u8> = codons.iter().map(|&codon| neutral.letter(codon)).collect();
    let mut sites = Vec::new();
    for stretch in CONSERVED.iter().map(|stretch| stretch.as_bytes()) {
        let mut matches = vec![0u8; letters.len().saturating_sub(stretch.len() - 1)];
        for (offset, expected) in stretch.iter().enumerate() {
            let pairs = matches.iter_mut().zip(letters.iter().skip(offset));
            pairs.for_each(|(count, letter)| *count += u8::from(letter == expected));
        }
        let is_fixed = |letter: &u8| *letter != b'.';
        let needed = 2 * stretch.iter().filter(|letter| is_fixed(letter)).count() / 3;
        let best = matches.iter().enumerate().max_by_key(|(_, count)| **count);
        if let Some((start, _)) = best.filter(|(_, count)| usize::from(**count) >= needed) {
            let pairs = codons[start..].iter().copied().zip(stretch.iter().copied());
            sites.extend(pairs.filter(|(_, letter)| is_fixed(letter)));
        }
    }
    sites
}
