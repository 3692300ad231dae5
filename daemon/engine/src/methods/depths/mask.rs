//! The positions that a user wants lineages to leave out.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::path::PathBuf;

use copep_lineages::Spans;
use copep_model::Digest;

use crate::{Error, Genome, Job};

/// For each genome that the mask names, by its number, the bases to leave out.
pub(super) type Mask = BTreeMap<usize, Spans>;

/// What a contig is called in a mask and in exported files. Drafts all have a `contig1`.
pub(super) fn full_name(genome: &Genome, contig: &str) -> String {
    format!("{}/{contig}", genome.name.replace(char::is_whitespace, "_"))
}

impl Job<'_> {
    fn mask_file(&self) -> Option<PathBuf> {
        self.options.mask.as_ref().map(|file| self.engine.folder().join(file))
    }

    /// The hash of the mask's text, and the names that it is read against.
    pub(crate) fn mask_stamp(&self) -> Option<(Option<Digest>, &[String])> {
        let text = copep_formats::read_text(&self.mask_file()?);
        Some((text.ok().map(Digest::of), self.snapshot.names()))
    }
}

/// Reads the job's mask, which is empty if it has none.
pub(super) fn read(job: &Job<'_>) -> Result<Mask, Error> {
    let Some(file) = job.mask_file() else { return Ok(Mask::new()) };
    let text =
        copep_formats::read_text(&file).map_err(|it| Error::analysis(format!("the mask {it}")))?;
    let mut contigs: HashMap<String, Vec<(usize, Range<usize>)>> = HashMap::new();
    for (number, genome) in job.genomes().iter().enumerate() {
        for (contig, range) in genome.contents.dna()?.layout.ranges() {
            for name in [contig.name.clone(), full_name(genome, &contig.name)] {
                contigs.entry(name).or_default().push((number, range.clone()));
            }
        }
    }
    let (mut ranges, mut strangers) = (BTreeMap::<usize, Vec<_>>::new(), Vec::new());
    for (number, line) in (1..).zip(text.lines()) {
        let fail =
            |cause: String| Error::analysis(format!("{}, line {number}: {cause}", file.display()));
        let Some((name, part)) = parse(line).map_err(|cause| fail(cause.into()))? else { continue };
        match contigs.get(name).map(Vec::as_slice) {
            None => strangers.push(name),
            Some([(genome, contig)]) if part.end <= contig.len() => {
                let [start, end] = [part.start, part.end].map(|it| (contig.start + it) as u32);
                ranges.entry(*genome).or_default().push(start..end);
            }
            Some([(_, contig)]) => {
                return Err(fail(format!("{name} has only {} bases", contig.len())));
            }
            Some(_) => {
                return Err(fail(format!(
                    "several contigs are called {name}: write GENOME/{name}"
                )));
            }
        }
    }
    strangers.dedup();
    if !strangers.is_empty() {
        let names = copep_model::words::some_of(strangers);
        job.warn(
            None,
            format!("the mask names contigs that no genome has, and is not used there: {names}"),
        );
    }
    Ok(ranges.into_iter().map(|(genome, ranges)| (genome, ranges.into_iter().collect())).collect())
}

/// The contig and the range of a line of BED, unless it is blank or a header.
fn parse(line: &str) -> Result<Option<(&str, Range<usize>)>, &'static str> {
    let mut fields = line.split_whitespace();
    let is_header = |word: &&str| word.starts_with('#') || ["track", "browser"].contains(word);
    let Some(name) = fields.next().filter(|word| !is_header(word)) else { return Ok(None) };
    let mut number = || fields.next().and_then(|field| field.parse::<usize>().ok());
    match (number(), number()) {
        (Some(start), Some(end)) if start <= end => Ok(Some((name, start..end))),
        _ => Err("a line of BED is a contig, a start counted from 0, and an end"),
    }
}
