//! Which files are forms or pieces of one genome, and which of them to use.

use rustc_hash::FxHashMap;

use super::group::Group;
use super::layouts::Form;
use super::paths::{Candidate, sample_path};
use super::sampling::Sampling;

/// Beyond this size DNA is that of a nuclear genome, whose proteins serve better if they are there.
const SMALL_DNA_BYTES: u64 = 64 << 20;

/// The groups that the names of files show.
pub fn of_names<'a>(
    files: impl Iterator<Item = Candidate<'a>>,
    sampling: Sampling,
) -> Vec<Group<'a>> {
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
