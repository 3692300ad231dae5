//! Chooses a model by the Bayesian information criterion, on the tree that the search starts from.

use copep_plugin_api::{Alphabet, Result};
use copep_substitution::matrices::JTT_DCMUT;

use crate::estimate;
use crate::fit::Fit;
use crate::model::{Exchange, Model, Name};

/// So many of the models that score best as they stand get parameters of their own.
const FINALISTS: usize = 3;

/// A finalist that trails by more than this share of the score cannot catch up.
const HOPELESS: f64 = 0.002;

/// The models that are compared first. `JTTDCMut` differs too little from `JTT` to be worth it.
pub fn candidates(alphabet: Alphabet) -> impl Iterator<Item = Name> {
    let is_tried =
        move |it: &Exchange| it.alphabet() == alphabet && *it != Exchange::Protein(&JTT_DCMUT);
    let name =
        |exchange: Exchange| Name { exchange, has_counts: exchange.allows(true), has_gamma: true };
    Exchange::all().filter(is_tried).map(name)
}

/// The criterion, which is lower for a better model.
pub fn criterion(fit: &Fit, model: &Model, height: f64) -> f64 {
    let branches = fit.tree.is_implied.iter().filter(|&&is_implied| !is_implied).count();
    (model.parameters() + branches) as f64 * (fit.patterns.sites() as f64).ln() - 2.0 * height
}

/// The criterion of a model with the lengths and parameters as they stand.
fn as_it_stands(fit: &mut Fit, model: &Model) -> Result<f64> {
    let height = fit.heights_under(model)?.iter().sum();
    Ok(criterion(fit, model, height))
}

/// Fits a rival, and keeps it if it beats the present model. Gives the criterion of the winner.
fn challenge(fit: &mut Fit, present: f64, rival: Model) -> Result<f64> {
    let (model, lengths) = (fit.model().clone(), fit.tree.lengths.clone());
    fit.set_model(rival);
    estimate::roughly(fit)?;
    let criterion = as_it_stands(fit, &fit.model().clone())?;
    if criterion >= present {
        fit.tree.lengths = lengths;
        fit.set_model(model);
    }
    Ok(criterion.min(present))
}

/// Chooses the matrix, its frequencies and gamma rates.
pub fn substitution(fit: &mut Fit) -> Result<()> {
    let (mut ranked, mut names) = (Vec::new(), Vec::from_iter(candidates(fit.patterns.alphabet)));
    // The second round is for the best matrices with their own frequencies.
    for _ in 0..2 {
        for name in names {
            ranked.push((as_it_stands(fit, &fit.model().renamed(name))?, name));
        }
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let best = ranked.iter().take(FINALISTS).map(|&(_, name)| name);
        let best = best.filter(|name| name.has_counts && name.exchange.allows(false));
        names = best.map(|name| Name { has_counts: false, ..name }).collect();
    }
    let is_hopeful = |criterion: f64, lowest: f64| criterion < lowest * (1.0 + HOPELESS) + 20.0;
    fit.set_model(fit.model().renamed(ranked[0].1));
    estimate::roughly(fit)?;
    let mut lowest = as_it_stands(fit, &fit.model().clone())?;
    // The rates between bases are still to be estimated, so every model of DNA has hope.
    let is_dna = fit.patterns.alphabet == Alphabet::Dna;
    for &(criterion, name) in ranked.iter().take(FINALISTS).skip(1) {
        if is_dna || is_hopeful(criterion, ranked[0].0) {
            lowest = challenge(fit, lowest, fit.model().renamed(name))?;
        }
    }
    let uniform = fit.model().renamed(Name { has_gamma: false, ..fit.model().name });
    if is_hopeful(as_it_stands(fit, &uniform)?, lowest) {
        challenge(fit, lowest, uniform)?;
    }
    Ok(())
}

/// Gives each family a rate of its own, if that pays.
pub fn family_rates(fit: &mut Fit) -> Result<()> {
    if fit.model().family_rates.len() > 1 {
        let present = as_it_stands(fit, &fit.model().clone())?;
        challenge(fit, present, fit.model().with_family_rates())?;
    }
    Ok(())
}
