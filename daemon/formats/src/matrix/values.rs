//! Whether the numbers of a matrix are distances or similarities.

use copep_model::{DistanceMatrix, Named};

use crate::error::{Error, Result, quoted};

/// The similarity of a taxon to itself, as a share and as a percentage.
pub const FULL_SIMILARITIES: [f64; 2] = [1.0, 100.0];

/// Programs give no identity of whole genomes under this share.
const LEAST_IDENTITY: f64 = 0.6;

/// The most quartets that are looked at.
const QUARTETS: usize = 1000;

/// What the numbers of a matrix are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Values {
    /// They grow as taxa part.
    Distances,
    /// They fall, from 1 or from 100, as ANI does.
    Similarities,
}

copep_model::spell!(Values { Distances = "distances", Similarities = "similarities" });

/// Whether a taxon's value for itself is the expected one. An estimate of 100 may be 99.9999.
pub fn is_on_diagonal(value: f64, expected: f64) -> bool {
    (value - expected).abs() <= 1e-6 + 1e-3 * expected
}

/// Zeros for every pair of so many taxa.
pub fn triangle(taxa: usize) -> Result<Vec<f64>> {
    let pairs = DistanceMatrix::pairs(taxa);
    // Only tried, since zeros that come from the system take no memory until they are written.
    Vec::<f64>::new().try_reserve_exact(pairs).map_err(|_| {
        Error::new(format!("there is no memory for {taxa} taxa, which take {} MB", pairs / 125_000))
    })?;
    Ok(vec![0.0; pairs])
}

/// The numbers of a file, and what it says of them.
pub struct Read {
    pub matrix: Named<DistanceMatrix>,
    /// What each taxon is to itself.
    pub diagonal: Option<f64>,
    /// What the title of their column says that they are.
    pub titled: Option<Values>,
    pub warnings: Vec<String>,
}

impl Read {
    /// The distances, and the warnings. `stated` is the user's word on what the numbers are.
    pub fn into_distances(
        mut self,
        stated: Option<Values>,
    ) -> Result<(Named<DistanceMatrix>, Vec<String>)> {
        let shown = self
            .diagonal
            .map(|own| if own == 0.0 { Values::Distances } else { Values::Similarities });
        if let (Some(own), Some(stated)) = (self.diagonal, stated.filter(|&it| Some(it) != shown)) {
            return Err(Error::new(format!(
                "each taxon is {own} to itself, so these are no {stated}"
            )));
        }
        let known = stated.or(shown).or(self.titled);
        if known == Some(Values::Distances) {
            return Ok((self.matrix, self.warnings));
        }
        let greatest = self.matrix.value.lower().iter().copied().fold(0.0, f64::max);
        let full = self.diagonal.unwrap_or(if greatest > 1.0 { 100.0 } else { 1.0 });
        if known.is_none() && !seems_similar(&self.matrix.value, full) {
            return Ok((self.matrix, self.warnings));
        }
        if stated.is_none() {
            let (are, cure) = match known {
                Some(_) => ("are", ""),
                None => ("seem to be", "; if they are distances, add --values distances"),
            };
            self.warnings.push(format!(
                "the values {are} similarities such as ANI, so the distances are 1 − value/{full}{cure}"
            ));
        }
        self.convert(full)?;
        Ok((self.matrix, self.warnings))
    }

    fn convert(&mut self, full: f64) -> Result<()> {
        let Named { names, value: matrix } = &mut self.matrix;
        let pairs = (1..names.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let mut unrelated = 0;
        for ((a, b), value) in pairs.zip(matrix.lower_mut()) {
            if *value > full && !is_on_diagonal(*value, full) {
                let (a, b) = (quoted(&names[a]), quoted(&names[b]));
                return Err(Error::new(format!(
                    "{b} and {a} have {value}, and a similarity is at most {full}"
                )));
            }
            unrelated += usize::from(*value == 0.0);
            *value = (1.0 - *value / full).max(0.0);
        }
        self.warnings.extend((unrelated > 0).then(|| format!(
            "pairs with a similarity of 0: {unrelated}. If that means too distant to measure, the \
             deep branches mean nothing"
        )));
        Ok(())
    }
}

/// Whether numbers with no diagonal and no title are identities. They must lie where those do. Counts
/// of SNPs and k-mer distances can lie there too, but they fit a tree as they are.
fn seems_similar(matrix: &DistanceMatrix, full: f64) -> bool {
    let measured = || matrix.lower().iter().filter(|&&value| value != 0.0);
    if measured().nth(1).is_none()
        || !measured().all(|value| (LEAST_IDENTITY..=1.0).contains(&(value / full)))
    {
        return false;
    }
    let (as_distances, as_similarities) = votes(matrix);
    if full == 100.0 && measured().any(|value| value.fract() != 0.0) {
        as_distances <= 2 * as_similarities || measured().count() < matrix.lower().len()
    } else {
        as_similarities >= 5 + 4 * as_distances
    }
}

/// How many quartets fit a tree better as distances, and how many as similarities. Of the three sums
/// of opposite pairs, a tree's distances make the two largest equal.
fn votes(matrix: &DistanceMatrix) -> (usize, usize) {
    let taxa = matrix.taxa();
    let strides = 1..=(taxa.saturating_sub(1) / 3);
    let quartets = strides.flat_map(|stride| {
        (0..taxa).map(move |first| [0, 1, 2, 3].map(|at| (first + at * stride) % taxa))
    });
    quartets.take(QUARTETS).fold((0, 0), |(upright, inverted), [a, b, c, d]| {
        let mut sums =
            [(b, c, d), (c, b, d), (d, b, c)].map(|(b, c, d)| matrix.get(a, b) + matrix.get(c, d));
        sums.sort_by(f64::total_cmp);
        let (low_gap, high_gap) = (sums[1] - sums[0], sums[2] - sums[1]);
        (
            upright + usize::from(low_gap > 2.0 * high_gap),
            inverted + usize::from(high_gap > 2.0 * low_gap),
        )
    })
}
