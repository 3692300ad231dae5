//! Support from resampled site likelihoods (RELL; Kishino, Miyata and Hasegawa 1990).
//!
//! The tree's rivals are both interchanges at every edge, and each subtree's best regraft. How much
//! likelier a rival is at each pattern is found once; a replicate only weighs those differences.

use copep_plugin_api::Result;
use copep_topology::{Side, Topology};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::Binomial;
use rayon::prelude::*;

use crate::fit::Fit;
use crate::lanes::{Instructions, Kernel, LANES, Lanes, keep_in_order};
use crate::patterns::Patterns;
use crate::search::{Margins, Move, interchange, regraft};

/// Log-likelihoods this close are a tie, which chance decides.
const TIE: f64 = 0.05;

/// What a replicate must fall short of the observed statistic by (Guindon et al. 2010).
const SH_ALLOWANCE: f64 = 0.05;

/// A pattern of more sites than this is drawn at once, and not site by site.
const COMMON: u64 = 32;

/// Percentages by edge; NaN for those of leaves.
pub struct Support {
    pub bootstrap: Vec<f64>,
    pub sh_alrt: Vec<f64>,
}

/// A neighbouring tree.
struct Rival {
    /// The edges whose splits it lacks.
    crossed: Vec<usize>,
    /// Its log-likelihood less the tree's, for each pattern and for the alignment.
    differences: Vec<f32>,
    lead: f64,
}

impl Rival {
    /// The move must be the last that was tried.
    fn new(fit: &mut Fit, tried: &Move, own: &[f64]) -> Self {
        let logs = fit.pruner.logs(tried.edge.0, tried.edge.1);
        let differences = Vec::from_iter(logs.iter().zip(own).map(|(log, own)| (log - own) as f32));
        let weighed = differences.iter().zip(fit.patterns.all());
        let lead = weighed.map(|(&difference, it)| f64::from(difference) * it.weight as f64).sum();
        Self {
            crossed: tried.crossed().iter().map(|side| side.edge()).collect(),
            differences,
            lead,
        }
    }
}

pub fn support(fit: &mut Fit, replicates: usize) -> Result<Support> {
    let (edges, leaves) = (fit.tree.topology.edges(), fit.tree.topology.leaves());
    let (interchanges, regrafts) = rivals(fit)?;
    let all = Vec::from_iter(interchanges.iter().flatten().chain(&regrafts));
    let (context, sites) = (fit.context, Sites::new(&fit.patterns));

    context.begin("resampling", replicates as u64);
    let batch = |first: usize| -> Result<Vec<[u32; 2]>> {
        let mut randoms = Vec::from_iter((first..replicates.min(first + LANES)).map(|number| {
            let mut random = ChaCha8Rng::seed_from_u64(context.seed());
            random.set_stream(number as u64);
            random
        }));
        let mut weights = vec![Lanes::default(); sites.weights.len()];
        for (lane, random) in randoms.iter_mut().enumerate() {
            sites.draw(random, |pattern, count| weights[pattern].0[lane] += count as f32);
        }
        let leads = Instructions::fastest().run(Weigh { rivals: &all, weights: &weights });
        let mut counts = vec![[0; 2]; edges];
        for (lane, random) in randoms.iter_mut().enumerate() {
            let leads = Vec::from_iter(leads.iter().map(|lead| f64::from(lead.0[lane])));
            for (count, is_lost) in counts.iter_mut().zip(lost_edges(&all, &leads, edges, random)) {
                count[0] += u32::from(!is_lost);
            }
            for (pair, leads) in interchanges.iter().zip(leads.as_chunks().0) {
                counts[pair[0].crossed[0]][1] += u32::from(passes_sh_test(pair, leads));
            }
        }
        context.advance(randoms.len() as u64).map(|()| counts)
    };
    let add = |sums: Vec<[u32; 2]>, counts: Vec<[u32; 2]>| {
        Ok(sums.iter().zip(counts).map(|(a, b)| [a[0] + b[0], a[1] + b[1]]).collect())
    };
    let firsts = (0..replicates).into_par_iter().step_by(LANES);
    let counts = firsts.map(batch).try_reduce(|| vec![[0; 2]; edges], add)?;
    let [bootstrap, sh_alrt] = [0, 1].map(|test| {
        let share = |edge: usize| 100.0 * f64::from(counts[edge][test]) / replicates as f64;
        (0..edges).map(|edge| if edge < leaves { f64::NAN } else { share(edge) }).collect()
    });
    Ok(Support { bootstrap, sh_alrt })
}

fn rivals(fit: &mut Fit) -> Result<(Vec<[Rival; 2]>, Vec<Rival>)> {
    let sides = fit.tree.topology.preorder(Topology::TOP);
    fit.context.begin("trying other trees", sides.len() as u64);
    let (ends, margins) = (fit.focus(Topology::TOP), Margins::of(fit));
    let own = fit.pruner.logs(ends, fit.branch(Side::of(0)).1);
    let height = own.iter().zip(fit.patterns.all()).map(|(log, it)| log * it.weight as f64).sum();
    let (mut interchanges, mut regrafts) = (Vec::new(), Vec::new());
    for side in sides {
        fit.context.advance(1)?;
        if side.edge() >= fit.tree.topology.leaves() && !fit.tree.is_implied[side.edge()] {
            fit.focus(side);
            interchanges.push([1, 2].map(|arrangement| {
                let tried = interchange::attempt(fit, side, arrangement, height, f64::INFINITY);
                Rival::new(fit, &tried, &own)
            }));
        }
        for subtree in [side, side.opposite()] {
            if let Some((_, tried)) = regraft::attempt(fit, subtree, margins.walk, margins.walk) {
                regrafts.push(Rival::new(fit, &tried, &own));
            }
        }
    }
    Ok((interchanges, regrafts))
}

/// The edges that a replicate's tree lacks. It takes the rivals that lead, the best first, as long
/// as they cross different edges: the gains of such moves nearly add up.
fn lost_edges(rivals: &[&Rival], leads: &[f64], edges: usize, random: &mut impl Rng) -> Vec<bool> {
    let leads = leads.iter().map(|lead| lead + random.random_range(-TIE..TIE));
    let mut leading = Vec::from_iter(leads.zip(rivals).filter(|&(lead, _)| lead > 0.0));
    leading.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut is_lost = vec![false; edges];
    for (_, rival) in leading {
        if rival.crossed.iter().all(|&edge| !is_lost[edge]) {
            rival.crossed.iter().for_each(|&edge| is_lost[edge] = true);
        }
    }
    is_lost
}

/// Whether the tree's lead over its two interchanges exceeds that of the best of the three in a
/// replicate, once each is centred on its expectation.
fn passes_sh_test([a, b]: &[Rival; 2], leads: &[f64; 2]) -> bool {
    let mut centred = [0.0, leads[0] - a.lead, leads[1] - b.lead];
    centred.sort_by(f64::total_cmp);
    -a.lead.max(b.lead) > centred[2] - centred[1] + SH_ALLOWANCE
}

/// The sites, to draw from with replacement.
struct Sites {
    weights: Vec<u64>,
    common: Vec<usize>,
    /// The pattern of each site whose pattern is not common.
    rare: Vec<usize>,
}

impl Sites {
    fn new(patterns: &Patterns) -> Self {
        let weights = Vec::from_iter(patterns.all().map(|pattern| pattern.weight));
        let (common, rare): (Vec<_>, Vec<_>) =
            (0..weights.len()).partition(|&it| weights[it] > COMMON);
        let rare = rare.into_iter().flat_map(|it| std::iter::repeat_n(it, weights[it] as usize));
        Self { rare: rare.collect(), weights, common }
    }

    fn draw(&self, random: &mut impl Rng, mut take: impl FnMut(usize, u64)) {
        let mut sites: u64 = self.weights.iter().sum();
        let mut draws = sites;
        for &pattern in &self.common {
            let share = self.weights[pattern] as f64 / sites as f64;
            let count = random.sample(Binomial::new(draws, share).expect("a share is at most 1"));
            take(pattern, count);
            (sites, draws) = (sites - self.weights[pattern], draws - count);
        }
        (0..draws).for_each(|_| take(self.rare[random.random_range(0..self.rare.len())], 1));
    }
}

/// The lead of each rival in sixteen replicates.
struct Weigh<'a> {
    rivals: &'a [&'a Rival],
    weights: &'a [Lanes<f32>],
}

impl Kernel for Weigh<'_> {
    type Output = Vec<Lanes<f32>>;

    #[inline(always)]
    fn run<const FUSED: bool>(self) -> Self::Output {
        /// So many patterns' weights stay in the first cache while every rival passes.
        const TILE: usize = 256;
        let mut leads = vec![Lanes::default(); self.rivals.len()];
        for (tile, weights) in self.weights.chunks(TILE).enumerate() {
            for (lead, rival) in leads.iter_mut().zip(self.rivals) {
                let mut sum = Lanes::default();
                for (weights, &difference) in weights.iter().zip(&rival.differences[tile * TILE..])
                {
                    keep_in_order();
                    sum.add_scaled::<FUSED>(difference, weights);
                }
                lead.add_scaled::<FUSED>(1.0, &sum);
            }
        }
        leads
    }
}
