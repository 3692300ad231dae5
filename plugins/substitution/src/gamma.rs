//! The discrete gamma distribution of rates across sites (Yang 1994).

/// The mean rate in each of so many equally likely parts of a gamma distribution with mean 1.
pub fn gamma_rates(shape: f64, categories: usize) -> Vec<f64> {
    // x·f(x) is proportional to the density with one more unit of shape.
    let mean_below = |part: usize| match part {
        0 => 0.0,
        _ if part == categories => 1.0,
        _ => share_below(shape + 1.0, quantile(shape, part as f64 / categories as f64)),
    };
    let means = Vec::from_iter((0..=categories).map(mean_below));
    means.windows(2).map(|ends| (ends[1] - ends[0]) * categories as f64).collect()
}

/// The regularised lower incomplete gamma function, by its series.
fn share_below(shape: f64, x: f64) -> f64 {
    let (mut term, mut sum, mut divisor) = (1.0, 1.0, shape);
    while term > 1e-16 * sum {
        divisor += 1.0;
        term *= x / divisor;
        sum += term;
    }
    sum * libm::exp(shape * libm::log(x) - x - libm::lgamma(shape + 1.0))
}

/// By bisection of the logarithm, for a small shape has quantiles like 1e-30.
fn quantile(shape: f64, share: f64) -> f64 {
    let (mut low, mut high) = (1e-150, shape + 5.0 * shape.sqrt() + 5.0);
    for _ in 0..56 {
        let middle = f64::sqrt(low * high);
        *(if share_below(shape, middle) < share { &mut low } else { &mut high }) = middle;
    }
    high
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shape_of_one_gives_the_quarters_of_the_exponential() {
        // ∫ x·exp(−x) from the point beyond which a share s lies is s·(1 − ln s).
        let beyond = |share: f64| if share == 0.0 { 0.0 } else { share * (1.0 - share.ln()) };
        for (rate, share) in gamma_rates(1.0, 4).into_iter().zip([1.0, 0.75, 0.5, 0.25]) {
            assert!((rate - 4.0 * (beyond(share) - beyond(share - 0.25))).abs() < 1e-10);
        }
    }

    #[test]
    fn rates_rise_at_the_extremes_of_shape() {
        for shape in [0.02, 1000.0] {
            let rates = gamma_rates(shape, 4);
            assert!(rates[0] > 0.0 && rates.is_sorted() && rates[3] > 1.0, "{rates:?}");
        }
    }
}
