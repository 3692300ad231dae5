//! A line for each pair, as Mash, FastANI, skani and snp-dists write them.

use std::collections::HashMap;

use copep_model::{DistanceMatrix, Named};

use super::lines::{Line, Lines, separators};
use super::row::number;
use super::values::{FULL_SIMILARITIES, Read, Values, is_on_diagonal, triangle};
use crate::error::{Error, Result, quoted};
use crate::limits;

/// The most lines of titles above the pairs, and the lines by which a list is known.
const TITLES: usize = 3;
const SAMPLE: usize = 24;

/// A list has few columns, and a matrix may have a great many.
const LONGEST_LINE: usize = 1 << 13;

/// The words in the title of a column of values, and what they say of those.
const TITLE_WORDS: [(Values, &[&str]); 2] = [
    (Values::Distances, &["distance", "dist", "snps", "snp", "differences"]),
    (Values::Similarities, &["ani", "aai", "identity", "similarity", "pident"]),
];

/// Where the lines of a list have their value. The two names come first.
pub struct Columns {
    separator: char,
    value: usize,
    titled: Option<Values>,
    header: Vec<String>,
}

/// One line of the list.
struct Pair {
    /// The numbers of the taxa, with the greater first.
    taxa: (u32, u32),
    is_reversed: bool,
    value: f64,
    line: usize,
}

impl Columns {
    /// The columns of a file that is a list of pairs. Whatever stands above the list is then taken.
    pub fn of(lines: &mut Lines<'_>) -> Result<Option<Self>> {
        let is_of_matrix = |line: &Line| {
            line.text.len() > LONGEST_LINE || line.text.trim().parse::<usize>().is_ok()
        };
        if lines.peek(2)?.iter().any(is_of_matrix) {
            return Ok(None);
        }
        for separator in separators() {
            let rows = Vec::from_iter(lines.peek(SAMPLE)?.iter().map(|line| line.cells(separator)));
            let is_data = |row: &Vec<String>| row.iter().skip(2).any(|cell| number(cell).is_some());
            let Some(start) = rows.iter().take(TITLES + 1).position(is_data) else { continue };
            let header = start.checked_sub(1).map(|above| rows[above].clone()).unwrap_or_default();
            let header = if header.len() == rows[start].len() { header } else { Vec::new() };
            let (value, titled) =
                titled_column(&header).map_or((2, None), |(at, values)| (at, Some(values)));
            if are_pairs(&rows[start..], value) {
                (0..start).try_for_each(|_| lines.next().map(drop))?;
                return Ok(Some(Self { separator, value, titled, header }));
            }
        }
        Ok(None)
    }

    pub fn read(self, mut lines: Lines<'_>) -> Result<Read> {
        let (mut numbers, mut pairs) = (HashMap::new(), Vec::new());
        while let Some(line) = lines.next()? {
            let cells = line.cells(self.separator);
            if cells != self.header {
                pairs.push(self.pair(cells, line.number, &mut numbers)?);
            }
        }
        let mut names = vec![String::new(); numbers.len()];
        numbers.into_iter().for_each(|(name, taxon)| names[taxon as usize] = name);
        pairs.sort_by_key(|pair| (pair.taxa, pair.is_reversed));
        let own = Vec::from_iter(pairs.extract_if(.., |pair| pair.taxa.0 == pair.taxa.1));
        let diagonal = diagonal(&own, &names)?;
        let (lower, warnings) = lower_triangle(&pairs, &names)?;
        let matrix = Named { value: DistanceMatrix::from_lower(names.len(), lower), names };
        Ok(Read { matrix, diagonal, titled: self.titled, warnings })
    }

    fn pair(
        &self,
        cells: Vec<String>,
        line: usize,
        numbers: &mut HashMap<String, u32>,
    ) -> Result<Pair> {
        let cell = cells.get(self.value).map_or("", String::as_str);
        let Some(value) = number(cell).filter(|&value| value > -1e-9) else {
            let cause = format!(
                "the pair has {} for a value; give two names and a number that is not negative",
                quoted(cell)
            );
            return Err(Error::at(line, cause));
        };
        let mut taxa = cells.into_iter().map(|name| {
            let next = numbers.len() as u32;
            *numbers.entry(name).or_insert(next)
        });
        let [a, b] = [taxa.next(), taxa.next()].map(Option::unwrap_or_default);
        if numbers.len() > limits::MATRIX_TAXA {
            return Err(Error::at(
                line,
                format!("a matrix has at most {} taxa", limits::MATRIX_TAXA),
            ));
        }
        Ok(Pair { taxa: (a.max(b), a.min(b)), is_reversed: a < b, value: value.max(0.0), line })
    }
}

/// The first column whose title says that it holds values.
fn titled_column(header: &[String]) -> Option<(usize, Values)> {
    header.iter().enumerate().skip(2).find_map(|(at, title)| {
        let title = title.to_lowercase();
        let words = || title.split(|letter: char| !letter.is_alphanumeric());
        let found = TITLE_WORDS.iter().find(|(_, known)| words().any(|word| known.contains(&word)));
        found.map(|&(values, _)| (at, values))
    })
}

/// Whether rows are two names and a value. A matrix has a number where the second name would be, and
/// so, if names are numbers, it is their return in both columns that tells.
fn are_pairs(rows: &[Vec<String>], value: usize) -> bool {
    let has_value = |row: &Vec<String>| row.get(value).is_some_and(|cell| number(cell).is_some());
    let rows = &rows[..rows.iter().take_while(|row| row.len() == rows[0].len()).count()];
    let is_named = |row: &Vec<String>| number(&row[1]).is_none();
    let is_fraction = |row: &Vec<String>| number(&row[1]).is_some_and(|it| 0.0 < it && it < 1.0);
    let returns = |column: usize| {
        (1..rows.len()).any(|at| rows[..at].iter().any(|row| row[column] == rows[at][column]))
    };
    let crosses = || rows.iter().any(|row| rows.iter().any(|other| row[0] == other[1]));
    let are_taxa = match rows.iter().all(is_named) {
        true => returns(0) || returns(1) || crosses(),
        // Taxa may be numbered, but a fraction is a distance.
        false => {
            !rows.iter().any(is_fraction) && returns(0) && crosses() && rows.len() >= rows[0].len()
        }
    };
    rows.len() > 2 && has_value(&rows[0]) && are_taxa
}

/// What each taxon is to itself, if the list says.
fn diagonal(own: &[Pair], names: &[String]) -> Result<Option<f64>> {
    let Some(first) = own.first() else { return Ok(None) };
    let expected = FULL_SIMILARITIES
        .into_iter()
        .find(|&full| is_on_diagonal(first.value, full))
        .unwrap_or(0.0);
    match own.iter().find(|pair| !is_on_diagonal(pair.value, expected)) {
        None => Ok(Some(expected)),
        Some(Pair { taxa, value, line, .. }) => {
            let name = quoted(&names[taxa.0 as usize]);
            Err(Error::at(*line, format!("{name} is {value} from itself, not {expected}")))
        }
    }
}

/// The value of every pair, from sorted lines. One that is given both ways round has their mean.
fn lower_triangle(pairs: &[Pair], names: &[String]) -> Result<(Vec<f64>, Vec<String>)> {
    let both = |(a, b): (u32, u32)| {
        format!("{} and {}", quoted(&names[b as usize]), quoted(&names[a as usize]))
    };
    let is_repeat = |a: &Pair, b: &Pair| (a.taxa, a.is_reversed) == (b.taxa, b.is_reversed);
    if let Some([a, b]) = pairs.array_windows().find(|[a, b]| is_repeat(a, b) && a.value != b.value)
    {
        let cause = format!("{} have another value on line {}; keep one", both(b.taxa), a.line);
        return Err(Error::at(b.line, cause));
    }
    let given = || pairs.chunk_by(|a, b| a.taxa == b.taxa);
    let (mut found, missing) = (given(), DistanceMatrix::pairs(names.len()) - given().count());
    let mut wanted = (1..names.len() as u32).flat_map(|a| (0..a).map(move |b| (a, b)));
    if let Some(taxa) = wanted.find(|&taxa| found.next().is_none_or(|lines| lines[0].taxa != taxa))
    {
        return Err(Error::new(format!(
            "pairs without a line: {missing}, such as {}. A tree needs every pair, and programs leave out \
             those that are too distant: remove such taxa, or use another measure",
            both(taxa)
        )));
    }
    let (mut lower, mut widest) = (triangle(names.len())?, 0.0_f64);
    for (value, lines) in lower.iter_mut().zip(given()) {
        let (one_way, other_way) = (lines[0].value, lines[lines.len() - 1].value);
        (*value, widest) = (one_way.midpoint(other_way), widest.max((one_way - other_way).abs()));
    }
    let warning = || {
        format!(
            "pairs that are given both ways round differ by up to {widest:.4}, and have their mean"
        )
    };
    Ok((lower, Vec::from_iter((widest > 1e-6).then(warning))))
}
