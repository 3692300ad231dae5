//! The kernels against the textbook sum, against finite differences, and against each other.

use copep_plugin_api::{Alignment, Alphabet, MISSING};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const TAXA: usize = 60;
const MODELS: [&str; 4] = ["mtVer+G4", "LG+F", "GTR+G4", "JC"];

/// Noisy copies of a sequence with gaps, in two families of which taxon 2 lacks the second. Column 0
/// is heavy.
fn sample(name: &str) -> (Patterns, Model) {
    let (name, random) =
        (name.parse::<crate::model::Name>().unwrap(), &mut ChaCha8Rng::seed_from_u64(1));
    let states = name.exchange.alphabet().states() as u8;
    let first = Vec::from_iter((0..110).map(|_| random.random_range(0..states)));
    let mut rows = Vec::from_iter((0..TAXA).map(|_| {
        Vec::from_iter(first.iter().map(|&state| match random.random_range(0..10) {
            0 => MISSING,
            1..4 => random.random_range(0..states),
            _ => state,
        }))
    }));
    rows[2][50..].fill(MISSING);
    let rows = Vec::from_iter(rows.iter().map(Vec::as_slice));
    let weights = Vec::from_iter((0..110).map(|column| if column == 0 { 5000 } else { 1 }));
    let mut alignment = Alignment::new(name.exchange.alphabet(), &rows);
    (alignment.block_ends, alignment.weights) = (&[50, 110][..], Some(&weights[..]));
    let patterns = Patterns::of(&alignment);
    let mut model = Model::new(name, &patterns).shifted([-0.5, 1.0, 0.3, -1.0].into_iter());
    model.family_rates = vec![0.6, 1.7];
    (patterns, model)
}

fn length(taxon: usize) -> f64 {
    [0.3, 1e-4, 0.02, 1.5][taxon % 4]
}

/// Taxa are added one by one to a caterpillar, and the last lies across a branch of length `last`.
fn curve(patterns: &Patterns, model: &Model, instructions: Instructions, last: f64) -> Curve {
    let mut pruner = Pruner::new(patterns, model, instructions);
    let rest = (1..TAXA - 1).fold(Subtree::Leaf(0), |rest, taxon| {
        pruner.join(taxon, [(rest, 0.05), (Subtree::Leaf(taxon), length(taxon))])
    });
    pruner.ask(Question::Between([rest, Subtree::Leaf(TAXA - 1)], last))
}

fn textbook<const N: usize>(patterns: &Patterns, model: &Model, last: f64) -> f64 {
    let (process, rates, mut height) = (model.process::<N>(), model.site_rates(), 0.0);
    for (family, speed) in patterns.families.iter().zip(&model.family_rates) {
        let mut likelihoods = vec![0.0; family.len()];
        for rate in &rates {
            let matrix = |length: f64| process.transition_probabilities(length * rate * speed);
            let (spine, tips) = (matrix(0.05), [0, 1, 2, 3].map(|taxon| matrix(length(taxon))));
            let end = matrix(last);
            for (likelihood, pattern) in likelihoods.iter_mut().zip(family) {
                let tip = |matrix: &[[f64; N]; N], taxon: usize, from: usize| {
                    matrix[from].get(usize::from(pattern.states[taxon])).copied().unwrap_or(1.0)
                };
                let first = pattern.states[0];
                let mut below: [f64; N] =
                    std::array::from_fn(|state| [state as u8, MISSING].contains(&first).into());
                for taxon in 1..TAXA - 1 {
                    below = std::array::from_fn(|from| {
                        let through: f64 = (0..N).map(|to| spine[from][to] * below[to]).sum();
                        through * tip(&tips[taxon % 4], taxon, from)
                    });
                }
                let root =
                    |at: usize| process.frequencies[at] * below[at] * tip(&end, TAXA - 1, at);
                *likelihood += (0..N).map(root).sum::<f64>() / rates.len() as f64;
            }
        }
        let logs =
            likelihoods.iter().zip(family).map(|(it, pattern)| it.ln() * pattern.weight as f64);
        height += logs.sum::<f64>();
    }
    height
}

#[test]
fn heights_and_derivatives_are_those_of_the_textbook_sum() {
    for (patterns, model) in MODELS.map(sample) {
        let expected = |last| match patterns.alphabet {
            Alphabet::Protein => textbook::<20>(&patterns, &model, last),
            Alphabet::Dna => textbook::<4>(&patterns, &model, last),
        };
        for last in [1e-4, 0.1, 2.0] {
            let found = curve(&patterns, &model, Instructions::fastest(), last);
            let step = last / 300.0;
            let [before, here, after] = [last - step, last, last + step].map(expected);
            let (slope, bend) =
                ((after - before) / (2.0 * step), (after - 2.0 * here + before) / step.powi(2));
            let context = format!("{} at {last}: {found:?}, not {here} {slope} {bend}", model.name);
            assert!((found.height - here).abs() < 0.01, "{context}");
            assert!((found.slope / slope - 1.0).abs() < 1e-3, "{context}");
            assert!((found.bend / bend - 1.0).abs() < 1e-3, "{context}");
        }
    }
}

#[test]
fn vector_instructions_agree_with_the_plain_ones_and_exactly_with_each_other() {
    for (patterns, model) in MODELS.map(sample) {
        let curves = Instructions::available().map(|it| curve(&patterns, &model, it, 0.1));
        let curves = Vec::from_iter(curves.map(|it| [it.height, it.slope, it.bend]));
        for found in &curves[1..] {
            assert!(
                found.iter().zip(curves[0]).all(|(a, b)| (a / b - 1.0).abs() < 1e-5),
                "{curves:?}"
            );
            assert_eq!(found, &curves[1]);
        }
    }
}

#[test]
fn the_best_length_between_two_sequences_is_that_of_jukes_and_cantor_from_any_guess() {
    let (a, b) = ([0; 100], std::array::from_fn::<u8, 100, _>(|site| (site < 30).into()));
    let patterns = Patterns::of(&Alignment::new(Alphabet::Dna, &[&a, &b]));
    let model = Model::new("JC".parse().unwrap(), &patterns);
    let mut pruner = Pruner::new(&patterns, &model, Instructions::fastest());
    for guess in [0.0, 1e-3, 0.4, 9.0] {
        let found = pruner.best_length([Subtree::Leaf(0), Subtree::Leaf(1)], guess).length;
        assert!((found + 0.75 * f64::ln(1.0 - 0.3 / 0.75)).abs() < 1e-3, "{found} from {guess}");
    }
}
