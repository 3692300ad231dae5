//! From a listing to samples, before any sequence is read: which files are one genome, which of
//! them to use, and what to call it.

mod layouts;
mod paths;

use std::collections::BTreeMap;

use layouts::{Form, LAYOUTS, Layout};
use paths::{Candidate, matches, sample_path};
use rustc_hash::FxHashMap;

use crate::file_names::strip_compression;

/// Beyond this size DNA is that of a nuclear genome, whose proteins serve better if they are there.
const SMALL_DNA_BYTES: u64 = 64 << 20;

/// What counts as one sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sampling {
    /// Whatever the names of the files show.
    #[default]
    Auto,
    /// Each file.
    File,
    /// All that lies under each subfolder.
    Folder,
}

copep_model::spell!(Sampling { Auto = "auto", File = "file", Folder = "folder" });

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

/// Files that are, or are forms of, one genome.
struct Group<'a> {
    used: Vec<&'a str>,
    others: Vec<&'a str>,
    named_as: String,
    /// Of groups with one name, the lowest is taken.
    rank: (u8, usize),
}

impl Plan {
    /// The plan for these paths and sizes. Its time is in proportion to their number.
    pub fn of<'a>(files: impl IntoIterator<Item = (&'a str, u64)>, sampling: Sampling) -> Self {
        let (mut plan, files) = (Self::default(), Vec::from_iter(files));
        let groups = match sampling {
            Sampling::File => Vec::new(),
            Sampling::Auto | Sampling::Folder => {
                let (mut groups, rest) = plan.of_programs(files);
                let rest = rest.into_iter().filter_map(|(path, bytes)| Candidate::of(path, bytes));
                groups.extend(of_names(rest, sampling));
                groups
            }
        };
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

/// The groups that the names of files show.
fn of_names<'a>(files: impl Iterator<Item = Candidate<'a>>, sampling: Sampling) -> Vec<Group<'a>> {
    let mut folders: FxHashMap<&str, Vec<Candidate<'a>>> = FxHashMap::default();
    for file in files {
        let top = file.folder.split('/').next().filter(|_| sampling == Sampling::Folder);
        folders.entry(top.unwrap_or(file.folder)).or_default().push(file);
    }
    let mut groups = Vec::new();
    for (folder, mut files) in folders {
        // A folder of nothing but plasmids is more likely a collection of them.
        let are_pieces = files.len() > 1
            && files.iter().all(Candidate::is_piece)
            && !files.iter().all(|file| file.stem.to_lowercase().starts_with("plasmid"));
        let is_one = sampling == Sampling::Folder || are_pieces;
        if !folder.is_empty() && is_one && !files.iter().all(Candidate::is_of_assembly) {
            groups.extend(
                of_forms(files, true).map(|it| Group { named_as: sample_path(folder), ..it }),
            );
            continue;
        }
        let stem = |file: &Candidate<'a>| if file.is_of_assembly() { "" } else { file.stem };
        files.sort_unstable_by_key(stem);
        for forms in files.chunk_by(|a, b| stem(a) == stem(b)) {
            let nameless = forms[0]
                .nameless_rank()
                .filter(|_| !folder.is_empty() && !forms[0].is_of_assembly());
            if forms.len() == 1 && nameless.is_none() {
                continue;
            }
            let are_pieces = forms[0].is_of_assembly() && forms.iter().any(Candidate::is_piece);
            groups.extend(of_forms(forms.to_vec(), are_pieces).map(|group| match nameless {
                Some(rank) => {
                    Group { named_as: sample_path(folder), rank: (group.rank.0, rank), ..group }
                }
                None => group,
            }));
        }
    }
    groups
}

/// The best of the forms of one genome: both genes and DNA if that can be had. With `are_pieces`, all
/// files of a form are joined; otherwise one of each is taken.
fn of_forms(mut files: Vec<Candidate<'_>>, are_pieces: bool) -> Option<Group<'_>> {
    use Form::{Dna, Fasta, Features, Genes, Graph, Proteins, Records};
    const CHOICES: [&[Form]; 10] = [
        &[Records],
        &[Features, Dna],
        &[Features, Fasta],
        &[Proteins, Dna],
        &[Genes],
        &[Proteins],
        &[Dna],
        &[Fasta],
        &[Features],
        &[Graph],
    ];
    files.sort_unstable_by_key(|file| (file.form, file.rank, file.path));
    let of = |form: Form| files.iter().filter(move |file| file.form == form);
    let is_small = |form| of(form).map(|file| file.bytes).sum::<u64>() <= SMALL_DNA_BYTES;
    let has_genes_alone = of(Proteins).chain(of(Genes)).next().is_some();
    let is_there = |&form: &Form| {
        let is_lean = matches!(form, Proteins | Genes) || is_small(form) || !has_genes_alone;
        of(form).next().is_some() && is_lean
    };
    let rank = CHOICES.iter().position(|forms| forms.iter().all(is_there))?;
    let most = if are_pieces { usize::MAX } else { 1 };
    let used = Vec::from_iter(
        CHOICES[rank].iter().flat_map(|&form| of(form).take(most)).map(|it| it.path),
    );
    // Only its contents say whether `a.fasta` is the genome of `a.faa`, or of `a.fa`.
    let is_unknown =
        |file: &Candidate<'_>| file.form == Fasta && !are_pieces && file.nameless_rank().is_none();
    let is_used = |file: &Candidate<'_>| {
        CHOICES[rank].contains(&file.form) && (are_pieces || used.contains(&file.path))
    };
    let others =
        files.iter().filter(|file| !is_used(file) && !is_unknown(file)).map(|it| it.path).collect();
    let named_as = match files[0].is_of_assembly() {
        true => format!("{}/genomic", files[0].folder),
        false => files[0].path.to_owned(),
    };
    Some(Group { used, others, named_as, rank: (rank as u8, 0) })
}
