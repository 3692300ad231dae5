//! From a listing to samples, before any sequence is read: which files are one genome, which of
//! them to use, and what to call it.

mod forms;
mod group;
mod layouts;
mod paths;
mod read_names;
mod reads;
mod sampling;
mod sheet;

use std::collections::BTreeMap;

use group::Group;
use layouts::{Form, LAYOUTS, Layout};
use paths::{Candidate, matches, sample_path};
pub use read_names::mate_of;
use rustc_hash::FxHashMap;
pub use sampling::Sampling;
pub use sheet::Sheet;

use crate::file_names::{promises_reads, strip_compression};

/// A genome that is not simply one file under its own name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    /// The further files that are read with it.
    pub companions: Vec<String>,
    /// The path whose last name, less any endings, is the genome's.
    pub named_as: String,
}

/// What becomes of the files of a listing. Each that is not here is read alone.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Plan {
    /// By the first file of each.
    pub samples: BTreeMap<String, Sample>,
    /// Files that are not read, or not alone, each with the reason.
    pub passed_over: Vec<(String, String)>,
}

impl Plan {
    /// The plan for these paths and sizes. Its time is in proportion to their number.
    pub fn of<'a>(
        files: impl IntoIterator<Item = (&'a str, u64)>,
        sampling: Sampling,
        sheet: &Sheet,
    ) -> Self {
        let (mut plan, mut files) = (Self::default(), Vec::from_iter(files));
        files.sort_unstable();
        let mut groups = of_sheet(sheet, &mut files);
        if sampling != Sampling::File {
            let (outputs, rest) = plan.of_programs(files);
            let rest = rest.into_iter().filter_map(|(path, bytes)| Candidate::of(path, bytes));
            let (reads, rest): (Vec<_>, Vec<_>) = rest.partition(|file| file.form == Form::Reads);
            groups
                .extend(outputs.into_iter().chain(forms::of_names(rest.iter().copied(), sampling)));
            let of_reads = plan.of_reads(reads, &groups, &rest, sampling);
            groups.extend(of_reads);
        }
        plan.choose_among(groups);
        plan.passed_over.sort();
        plan
    }

    /// Whether every file is read alone.
    pub fn is_empty(&self) -> bool {
        self.samples.is_empty() && self.passed_over.is_empty()
    }

    /// How the path of every file starts that could share a sample with this one, if all else is
    /// read alone.
    pub fn kin_prefix(file: &str) -> &str {
        let Some(Candidate { folder, stem, .. }) = Candidate::of(file, 0) else { return file };
        &file[..folder.len() + usize::from(!folder.is_empty()) + stem.len()]
    }

    /// The genomes in the output folders of known programs, and the files that lie in none.
    fn of_programs<'a>(
        &mut self,
        files: Vec<(&'a str, u64)>,
    ) -> (Vec<Group<'a>>, Vec<(&'a str, u64)>) {
        let parts = |path: &'a str| {
            path.match_indices('/').map(move |(at, _)| (&path[..at], &path[at + 1..]))
        };
        let mut programs: FxHashMap<&str, usize> = FxHashMap::default();
        for (folder, within) in files.iter().flat_map(|(path, _)| parts(path)) {
            let is_mark = |layout: &Layout| layout.marks.iter().any(|mark| matches(mark, within));
            if let Some(layout) = LAYOUTS.iter().position(is_mark) {
                programs.entry(folder).and_modify(|it| *it = layout.min(*it)).or_insert(layout);
            }
        }
        let (mut outputs, mut rest) = (BTreeMap::<&str, Vec<&str>>::new(), Vec::new());
        for (path, bytes) in files {
            match parts(path).find(|(folder, _)| programs.contains_key(folder)) {
                Some((folder, _)) => outputs.entry(folder).or_default().push(path),
                None => rest.push((path, bytes)),
            }
        }
        let mut groups = Vec::new();
        for (folder, paths) in outputs {
            let Layout { program, genomes, .. } = LAYOUTS[programs[folder]];
            let fits = |pattern, path: &str| {
                matches(pattern, strip_compression(&path[folder.len() + 1..]))
            };
            let best = genomes.iter().find(|it| paths.iter().any(|path| fits(it, path)));
            let (used, others) =
                paths.into_iter().partition(|path| best.is_some_and(|it| fits(it, path)));
            if best.is_some() {
                // Single genes are the last resort, and an assembly ranks as DNA does.
                let rank = (if Vec::len(&used) > 1 { u8::MAX } else { 6 }, 0);
                groups.push(Group { used, others, named_as: sample_path(folder), rank });
            } else {
                let reason = format!("{program} has not written {folder}/{} yet", genomes[0]);
                self.pass_over(others, &reason);
            }
        }
        (groups, rest)
    }

    /// The samples of reads, but for those that have an assembly of their name.
    fn of_reads<'a>(
        &mut self,
        mut reads: Vec<Candidate<'a>>,
        groups: &[Group<'_>],
        others: &[Candidate<'_>],
        sampling: Sampling,
    ) -> Vec<Group<'a>> {
        let discarded = reads.extract_if(.., |file| read_names::is_discarded(file.path));
        self.pass_over(discarded.map(|file| file.path), "reads that the sequencer set aside");
        let mut samples = reads::groups(&reads, sampling);
        if !samples.is_empty() {
            let names = others.iter().map(|file| (file.stem, file.path));
            let assembled =
                FxHashMap::from_iter(names.chain(groups.iter().map(|it| (it.name(), it.used[0]))));
            samples.retain(|sample| {
                let Some(assembly) = assembled.get(sample.name()) else { return true };
                let files = sample.used.iter().chain(&sample.others).copied();
                self.pass_over(files, &format!("the reads of {assembly}, which is used"));
                false
            });
        }
        samples
    }

    fn choose_among(&mut self, mut groups: Vec<Group<'_>>) {
        groups.iter_mut().for_each(|group| group.used[1..].sort_unstable());
        groups.sort_by(|a, b| {
            (&a.named_as, a.rank, a.used[0]).cmp(&(&b.named_as, b.rank, b.used[0]))
        });
        for rivals in groups.chunk_by(|a, b| a.named_as == b.named_as) {
            let [Group { used, others, named_as, .. }, losers @ ..] = rivals else { continue };
            let (first, companions) = (used[0], &used[1..]);
            let others =
                losers.iter().flat_map(|it| it.used.iter().chain(&it.others)).chain(others);
            self.pass_over(others.copied(), &format!("the same genome as {first}, which is used"));
            self.pass_over(
                companions.iter().copied(),
                &format!("read with {first}, as one genome"),
            );
            if !companions.is_empty() || named_as != first {
                let companions = companions.iter().map(|&it| it.to_owned()).collect();
                self.samples
                    .insert(first.into(), Sample { companions, named_as: named_as.clone() });
            }
        }
    }

    fn pass_over<'a>(&mut self, files: impl IntoIterator<Item = &'a str>, reason: &str) {
        self.passed_over.extend(files.into_iter().map(|file| (file.to_owned(), reason.to_owned())));
    }
}

/// Takes the files that a sheet names out of the listing, as its samples.
fn of_sheet<'a>(sheet: &Sheet, files: &mut Vec<(&'a str, u64)>) -> Vec<Group<'a>> {
    let mut listed: FxHashMap<&str, Option<&'a str>> =
        sheet.files().map(|it| (&**it, None)).collect();
    files.retain(|&(path, _)| listed.get_mut(path).map(|found| *found = Some(path)).is_none());
    let group = |(name, files): (&String, &Vec<String>)| {
        let mut used = Vec::from_iter(files.iter().filter_map(|file| listed[&**file]));
        let is_assembled = !used.iter().all(|file| promises_reads(file));
        let others = used.extract_if(.., |file| is_assembled && promises_reads(file)).collect();
        let named_as = name.clone();
        (!used.is_empty()).then_some(Group { used, others, named_as, rank: (0, 0) })
    };
    sheet.0.iter().filter_map(group).collect()
}
