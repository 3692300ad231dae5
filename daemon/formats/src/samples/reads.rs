//! Which files of reads are one sample.

use std::collections::{BTreeMap, HashSet};

use super::group::Group;
use super::paths::{Candidate, sample_path};
use super::read_names::{counted_past_two, holds_chunks, sample_of};
use super::sampling::Sampling;

/// Joins mates, lanes and chunks.
pub fn groups<'a>(files: &[Candidate<'a>], sampling: Sampling) -> Vec<Group<'a>> {
    let counted = files.iter().filter_map(|file| Some((file.folder, counted_past_two(file.stem)?)));
    let counted: HashSet<_> = counted.filter(|(_, rest)| !rest.contains("_pass_")).collect();
    let mut samples: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for file in files {
        let is_counted = file
            .stem
            .rsplit_once(['_', '.', '-'])
            .is_some_and(|it| counted.contains(&(file.folder, it.0)));
        let stem = if is_counted { file.stem } else { sample_of(file.stem) };
        let is_nameless = Candidate { stem, ..*file }.nameless_rank().is_some();
        let named_as = match file.folder {
            "" => if stem.is_empty() { "reads" } else { stem }.to_owned(),
            folder if sampling == Sampling::Folder => {
                folder.split('/').next().unwrap_or(folder).into()
            }
            folder if is_nameless || holds_chunks(folder) => sample_path(folder),
            folder => format!("{folder}/{stem}"),
        };
        samples.entry(named_as).or_default().push(file.path);
    }
    let group = |(named_as, mut used): (String, Vec<&'a str>)| {
        used.sort_unstable();
        // A sequencer may write the same reads in both forms.
        let has_fastq = used.iter().any(|path| !path.ends_with("bam"));
        let others = used.extract_if(.., |path| has_fastq && path.ends_with("bam")).collect();
        Group { used, others, named_as, rank: (u8::MAX, 0) }
    };
    samples.into_iter().map(group).collect()
}
