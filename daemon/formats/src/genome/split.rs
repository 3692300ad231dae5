//! One file, many genomes.

use std::collections::{BTreeMap, HashMap, HashSet};

use rayon::prelude::*;

use super::Reading;
use crate::error::{Error, Result, quoted};
use crate::sequence::Sequence;

/// The sequences or records of one genome, with its name if the file holds several.
pub type Part<T> = (Option<String>, Vec<T>);

/// Gathers items of one name. Where none has a name, they are one genome.
pub fn by_name<T>(
    items: Vec<T>,
    sequence: impl Fn(&T) -> &Sequence,
    name: impl Fn(&T) -> Option<&str>,
) -> Result<Vec<Part<T>>> {
    if items.iter().all(|item| name(item).is_none()) {
        return Ok(vec![(None, items)]);
    }
    let mut parts: BTreeMap<Option<String>, Vec<T>> = BTreeMap::new();
    for item in items {
        let Some(name) = name(&item) else {
            let fault = "does not say which genome it belongs to, as others in the file do";
            return Err(
                sequence(&item).error(format_args!("{fault}; add that, or set `split = \"file\"`"))
            );
        };
        parts.entry(Some(name.into())).or_default().push(item);
    }
    Ok(parts.into_iter().collect())
}

/// Makes each item a genome. A name that comes again gets a number.
pub fn singly<T>(items: Vec<T>, name: impl Fn(&T) -> &str) -> Vec<Part<T>> {
    let mut uses: HashMap<String, usize> = HashMap::new();
    let part = |item: T| {
        let name = Some(name(&item)).filter(|name| !name.is_empty()).unwrap_or("unnamed");
        let count = uses.entry(name.into()).and_modify(|count| *count += 1).or_insert(1);
        let name = if *count == 1 { name.into() } else { format!("{name} ({count})") };
        (Some(name), vec![item])
    };
    items.into_iter().map(part).collect()
}

/// Builds each part's genome. One that fails is left out with a warning, unless all do.
pub fn build<T: Send>(
    mut parts: Vec<Part<T>>,
    genome: impl Fn(Vec<T>) -> Result<Reading> + Sync,
) -> Result<Vec<Reading>> {
    if parts.len() == 1 {
        return Ok(vec![genome(parts.remove(0).1)?]);
    }
    let built: Vec<_> = parts.into_par_iter().map(|(part, items)| (part, genome(items))).collect();
    let (mut genomes, mut failures) = (Vec::new(), Vec::new());
    for (part, result) in built {
        match result {
            Ok(genome) => genomes.push(genome.named(part)),
            Err(error) => failures.push((quoted(&part.unwrap_or_default()), error)),
        }
    }
    let Some(first) = genomes.first_mut() else {
        return Err(failures
            .pop()
            .map_or_else(|| Error::new("it holds no record"), |(_, error)| error));
    };
    first
        .genome
        .warnings
        .extend(failures.iter().map(|(part, error)| format!("{part} is left out: {error}")));
    Ok(genomes)
}

/// A warning if no genus has more than half of the sequences that name their organism.
pub fn warn_of_mixture<'a>(organisms: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut genera: Vec<&str> = organisms.filter_map(|name| name.split(' ').next()).collect();
    genera.sort_unstable();
    let commonest = genera.chunk_by(|a, b| a == b).map(<[_]>::len).max()?;
    (2 * commonest <= genera.len()).then(|| {
        let cure = "set `split = \"organism\"` or `split = \"record\"` in copep.toml to part them";
        format!("it names several organisms and counts as one genome; {cure}")
    })
}

/// A warning if the long records of one file of DNA are copies of one another.
pub fn warn_of_copies(records: &[Sequence]) -> Option<String> {
    const WORD: usize = 16;
    const SHORTEST: usize = 1000;
    // Some start of each is enough, since genomes that were saved together mostly start alike.
    let words = |record: &'_ Sequence| {
        let start = record.letters[..record.letters.len().min(20_000)].to_ascii_uppercase();
        let words =
            start.windows(WORD).filter(|word| word.starts_with(b"GA") && !word.contains(&b'N'));
        HashSet::<Vec<u8>>::from_iter(words.map(<[u8]>::to_vec))
    };
    let [first, others @ ..] = &records[..records.len().min(4)] else { return None };
    let is_as_long = |other: &Sequence| {
        5 * other.letters.len().abs_diff(first.letters.len()) < first.letters.len()
    };
    (first.letters.len() >= SHORTEST && !others.is_empty() && others.iter().all(is_as_long))
        .then_some(())?;
    let ours = words(first);
    let is_copy = |other: &Sequence| 10 * words(other).intersection(&ours).count() > ours.len();
    others.iter().all(is_copy).then(|| {
        "its records look like separate genomes, and count as one; set `split = \"record\"` in copep.toml to part them".into()
    })
}
