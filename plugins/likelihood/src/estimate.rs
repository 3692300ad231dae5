//! Estimates a model's parameters on a tree, by Newton's method on finite differences.

use copep_plugin_api::Result;

use crate::fit::Fit;
use crate::model::Model;

/// The step of the differences, in the logarithm of a parameter: near the top, and far from it.
/// Four categories of rate make the way to a family's rate bumpy, which the coarse one overlooks.
const FINE: f64 = 0.04;
const COARSE: f64 = 0.35;

/// The longest step that is taken, likewise.
const STRIDE: f64 = 1.0;

/// A step gains about a hundredth of the one before. Gains under this leave parameters good enough
/// for a comparison or a search, and for a result.
const ROUGHLY: f64 = 50.0;
const NEARLY: f64 = 0.5;

/// Lengths are fitted until a round gains less than this.
const SETTLED: f64 = 0.02;

const MOST_ROUNDS: usize = 100;

/// Fits the parameters well enough for a comparison, and the lengths only by a common factor.
pub fn roughly(fit: &mut Fit) -> Result<()> {
    while step(fit, COARSE)? > ROUGHLY {}
    Ok(())
}

/// Fits lengths and parameters in turn, until neither gains.
pub fn everything(fit: &mut Fit) -> Result<()> {
    // What has been gained since the parameters were last at their best.
    let mut drift = f64::INFINITY;
    // The rate of a change that hardly occurs sinks toward 0 by many small steps.
    let nearly = if fit.model().dimensions() > 1 { SETTLED } else { NEARLY };
    for _ in 0..MOST_ROUNDS {
        let gain = fit.fit_lengths()?;
        drift += gain;
        if drift > nearly {
            drift = step(fit, FINE)?;
            if drift > NEARLY {
                fit.narrow()?;
            } else if gain + drift < SETTLED {
                break;
            }
        } else if gain < SETTLED {
            break;
        }
    }
    Ok(())
}

/// Takes one step in the model's parameters and in the scale of the tree, or the rate of each
/// family if they have their own. Returns the gain.
fn step(fit: &mut Fit, probe: f64) -> Result<f64> {
    let (model, surface) = (fit.model().clone(), Surface::around(fit, probe)?);
    let (mut steps, expected) = surface.summit();
    if expected < 1e-3 {
        return Ok(0.0);
    }
    for _ in 0..4 {
        let moved = steps.applied_to(&model);
        let gain = fit.heights_under(&moved)?.iter().sum::<f64>() - surface.height;
        if gain > 0.0 {
            // The mean rate stays 1, so that lengths stay in substitutions a site.
            let mean = moved.mean_family_rate();
            fit.set_model(moved.faster(mean.recip()));
            fit.scale_lengths(mean);
            return Ok(gain);
        } else if gain > -0.01 {
            break;
        }
        steps.rates.iter_mut().chain(&mut steps.shared).for_each(|step| *step /= 3.0);
    }
    Ok(0.0)
}

struct Steps {
    /// One for all families, or one for each.
    rates: Vec<f64>,
    /// For the parameters that all families share.
    shared: Vec<f64>,
}

impl Steps {
    fn applied_to(&self, model: &Model) -> Model {
        let mut moved = model.shifted(self.shared.iter().copied());
        for (rate, step) in moved.family_rates.iter_mut().zip(self.rates.iter().cycle()) {
            *rate = (*rate * step.exp()).clamp(1e-3, 1e3);
        }
        moved
    }
}

/// The first and second derivatives of a log-likelihood: by a rate, and then by the shared
/// parameters.
struct Quadratic {
    slopes: Vec<f64>,
    bends: Vec<Vec<f64>>,
}

impl Quadratic {
    /// The slope along one axis, where that is not moved and the others are.
    fn slope(&self, axis: usize, rate: f64, shared: &[f64]) -> f64 {
        let steps = [&rate].into_iter().chain(shared).zip(&self.bends[axis]).enumerate();
        let pulls = steps.filter(|&(other, _)| other != axis).map(|(_, (step, bend))| step * bend);
        self.slopes[axis] + pulls.sum::<f64>()
    }
}

/// The log-likelihood near the present parameters, as a sum over the parts that have a rate of
/// their own. A part knows nothing of the others' rates, so one probe serves them all.
struct Surface {
    height: f64,
    parts: Vec<Quadratic>,
}

impl Surface {
    fn around(fit: &mut Fit, probe: f64) -> Result<Self> {
        let model = fit.model().clone();
        let size = 1 + model.dimensions();
        let mut heights = |moves: &[(usize, f64)]| -> Result<Vec<f64>> {
            let mut rates = vec![0.0; size];
            moves.iter().for_each(|&(axis, step)| rates[axis] = step * probe);
            let shared = rates.split_off(1);
            let heights = fit.heights_under(&Steps { rates, shared }.applied_to(&model))?;
            Ok(if model.has_family_rates { heights } else { vec![heights.iter().sum()] })
        };
        let (here, mut ahead) = (heights(&[])?, Vec::<Vec<f64>>::new());
        let flat = |_| Quadratic { slopes: vec![0.0; size], bends: vec![vec![0.0; size]; size] };
        let mut parts = Vec::from_iter(here.iter().map(flat));
        for a in 0..size {
            let (up, down) = (heights(&[(a, 1.0)])?, heights(&[(a, -1.0)])?);
            for (at, part) in parts.iter_mut().enumerate() {
                part.slopes[a] = (up[at] - down[at]) / (2.0 * probe);
                part.bends[a][a] = (up[at] - 2.0 * here[at] + down[at]) / probe.powi(2);
            }
            for (b, earlier) in ahead.iter().enumerate() {
                let both = heights(&[(a, 1.0), (b, 1.0)])?;
                for (at, part) in parts.iter_mut().enumerate() {
                    let mixed = (both[at] - up[at] - earlier[at] + here[at]) / probe.powi(2);
                    (part.bends[a][b], part.bends[b][a]) = (mixed, mixed);
                }
            }
            ahead.push(up);
        }
        Ok(Self { height: here.iter().sum(), parts })
    }

    /// The way to the top within a stride, one axis at a time, and the gain that it promises.
    fn summit(&self) -> (Steps, f64) {
        // Where the curve does not bend down, it goes uphill for a stride.
        let newton = |slope: f64, bend: f64| (slope / (-bend).max(1e-3)).clamp(-STRIDE, STRIDE);
        let size = self.parts[0].slopes.len();
        let (mut rates, mut shared) = (vec![0.0; self.parts.len()], vec![0.0; size - 1]);
        for _ in 0..200 {
            for (rate, part) in rates.iter_mut().zip(&self.parts) {
                *rate = newton(part.slope(0, 0.0, &shared), part.bends[0][0]);
            }
            for axis in 1..size {
                let slopes =
                    self.parts.iter().zip(&rates).map(|(it, &rate)| it.slope(axis, rate, &shared));
                let bend = self.parts.iter().map(|part| part.bends[axis][axis]).sum();
                shared[axis - 1] = newton(slopes.sum(), bend);
            }
        }
        let rises = self.parts.iter().zip(&rates).flat_map(|(part, rate)| {
            [rate].into_iter().chain(&shared).zip(&part.slopes).map(|(step, slope)| step * slope)
        });
        let expected = rises.sum::<f64>() / 2.0;
        (Steps { rates, shared }, expected)
    }
}
