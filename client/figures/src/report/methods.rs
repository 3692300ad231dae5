//! A paragraph on how the tree was made, ready for a paper.

use std::collections::BTreeMap;

use copep_model::options::Method;
use copep_model::steps::{Basis, Characters, Resampling, Step, Tool};
use copep_model::words::counted;
use copep_protocol::trees::TreeAnswer;
use serde::Serialize;

use super::likelihood;

/// How the paragraph cites each work, and its entry in the references.
const WORKS: &[(&str, &str)] = &[
    (
        "Berry et al. 2005",
        "Berry MW, Pulatova SA, Stewart GW (2005) Algorithm 844: computing sparse reduced-rank \
         approximations to sparse matrices. ACM Trans Math Softw 31:252–269.",
    ),
    (
        "Croucher et al. 2015",
        "Croucher NJ, Page AJ, Connor TR, et al. (2015) Rapid phylogenetic analysis of large \
         samples of recombinant bacterial whole genome sequences using Gubbins. Nucleic Acids Res \
         43:e15.",
    ),
    (
        "Desper and Gascuel 2002",
        "Desper R, Gascuel O (2002) Fast and accurate phylogeny reconstruction algorithms based on \
         the minimum-evolution principle. J Comput Biol 9:687–705.",
    ),
    (
        "Eriksson 2005",
        "Eriksson N (2005) Tree construction using singular value decomposition. In: Algebraic \
         Statistics for Computational Biology. Cambridge University Press, 347–358.",
    ),
    (
        "Felsenstein 1985",
        "Felsenstein J (1985) Confidence limits on phylogenies: an approach using the bootstrap. \
         Evolution 39:783–791.",
    ),
    (
        "Fitch and Margoliash 1967",
        "Fitch WM, Margoliash E (1967) Construction of phylogenetic trees. Science 155:279–284.",
    ),
    (
        "Gascuel 1997",
        "Gascuel O (1997) BIONJ: an improved version of the NJ algorithm based on a simple model \
         of sequence data. Mol Biol Evol 14:685–695.",
    ),
    (
        "Henikoff and Henikoff 1992",
        "Henikoff S, Henikoff JG (1992) Amino acid substitution matrices from protein blocks. \
         Proc Natl Acad Sci USA 89:10915–10919.",
    ),
    (
        "Ragan 1992",
        "Ragan MA (1992) Phylogenetic inference based on matrix representation of trees. \
         Mol Phylogenet Evol 1:53–58.",
    ),
    (
        "Balaban et al. 2024",
        "Balaban M, Jiang Y, Zhu Q, McDonald D, Knight R, Mirarab S (2024) Generation of accurate, \
         expandable phylogenomic trees with uDance. Nat Biotechnol 42:768–777.",
    ),
    (
        "Saitou and Nei 1987",
        "Saitou N, Nei M (1987) The neighbor-joining method: a new method for reconstructing \
         phylogenetic trees. Mol Biol Evol 4:406–425.",
    ),
    (
        "Stuart et al. 2002",
        "Stuart GW, Moffett K, Leader JJ (2002) A comprehensive vertebrate phylogeny using vector \
         representations of protein sequences from whole genomes. Mol Biol Evol 19:554–562.",
    ),
];

/// What each of our own plugins does. Any other is only named: we know nothing else about it.
const TOOLS: &[(&str, &str)] = &[
    ("core", "as mismatches corrected for missing sites and for multiple substitutions"),
    ("peptides", "from the share that two genomes have in common"),
    ("cosine", "from the cosines of their angles"),
    ("nj", "by neighbour joining (Saitou and Nei 1987)"),
    ("bionj", "by BIONJ (Gascuel 1997)"),
    (
        "bme",
        "by BIONJ (Gascuel 1997) and then subtree pruning and regrafting under balanced minimum \
         evolution (Desper and Gascuel 2002)",
    ),
    ("fitch", "by weighted least squares (Fitch and Margoliash 1967)"),
    ("ml", "by maximum likelihood (Felsenstein 1981)"),
    ("upgma", "by UPGMA"),
    ("parsimony", "by matrix representation with parsimony (Ragan 1992)"),
    ("flattening", "by the singular values of flattenings (Eriksson 2005)"),
    ("flattening-vote", "by a vote on the singular values of flattenings (Eriksson 2005)"),
];

#[derive(Serialize)]
pub(super) struct Methods {
    paragraph: String,
    references: Vec<&'static str>,
}

impl Methods {
    pub fn of(tree: &TreeAnswer, steps: &[Step]) -> Self {
        let TreeAnswer { method, genomes, settings, .. } = tree;
        let version = env!("CARGO_PKG_VERSION");
        let mut sentences = vec![format!(
            "A tree of {genomes} genomes was inferred with the {method} method of copep {version}."
        )];
        sentences.extend(steps.iter().map(sentence));
        sentences.push(settings_sentence(settings));
        let paragraph = sentences.join(" ");
        let works = WORKS.iter().chain(likelihood::WORKS);
        let cited = works.filter(|(citation, _)| paragraph.contains(citation));
        let mut references = Vec::from_iter(cited.map(|&(_, entry)| entry));
        references.sort_unstable();
        Self { references, paragraph }
    }
}

pub(super) fn settings_sentence(settings: &BTreeMap<String, String>) -> String {
    let pairs: Vec<_> = settings.iter().map(|(key, value)| format!("{key} = {value}")).collect();
    if pairs.is_empty() { String::new() } else { format!("Settings: {}.", pairs.join("; ")) }
}

fn sentence(step: &Step) -> String {
    match *step {
        Step::Families { families } => format!(
            "Gene families ({families}) were found as reciprocal best hits among a panel of the \
             genomes, and each genome's best protein for each family was aligned to the family \
             with BLOSUM62 (Henikoff and Henikoff 1992)."
        ),
        Step::Factors { method, k, rank } => {
            let factorization = match method {
                Method::Qr => "pivoted QR factorization (Berry et al. 2005)",
                _ => "singular value decomposition",
            };
            format!(
                "Proteins were represented by their counts of peptides of length {k} (Stuart et \
                 al. 2002), reduced to {} by a truncated {factorization}. Each genome's vector \
                 was the sum of its proteins' vectors.",
                counted(rank, "dimension")
            )
        }
        Step::Distances { ref by, on } => {
            let characters = match on {
                Characters::Residues => " on the aligned residues that two genomes share,",
                Characters::Bases => " on the bases behind the aligned residues,",
                Characters::EachFamily => " for each family,",
                Characters::Peptides => " on a sample of short peptides,",
                Characters::Vectors => " between the vectors,",
                _ => "",
            };
            format!("Distances were computed{characters} {}.", how(by))
        }
        Step::Combination { ref by } => {
            format!("The families' distance matrices were combined into one {}.", how(by))
        }
        Step::Building { ref by, from } => {
            let built = match from {
                Basis::EachDimension => "A tree was built for each number of dimensions",
                Basis::EachFamily => "A tree was built for each family",
                Basis::Concatenation => "The tree was built from the concatenated alignment",
                Basis::FamilyTrees => "These trees were joined into a supertree",
                _ => "The tree was built",
            };
            format!("{built} {}.", how(by))
        }
        Step::Consensus { trees, first, last } => format!(
            "The result is the extended majority-rule consensus of {}, from {first} to {last} \
             dimensions, with branch lengths fitted to the distances at {last}; support is the \
             share of the trees that hold a branch, not a bootstrap.",
            counted(trees, "tree")
        ),
        Step::Regions { size } => format!(
            "That was done in regions of at most {size} genomes, to which genomes were assigned by \
             least-squares placement on a backbone, and the regions were joined (compare Balaban et \
             al. 2024)."
        ),
        Step::Frozen { placed } => format!(
            "That tree only served to place further genomes ({placed}) on a given tree of the others, \
             which was kept as it was."
        ),
        Step::Insertion { genomes } => format!(
            "That search left out {}, added to its tree afterwards.",
            counted(genomes, "incomplete genome")
        ),
        Step::Clades { clades, members, ref by } => format!(
            "In {} of about a species ({members} members), genomes were aligned to a reference \
             made from three of them, and a tree was built from the share of differing sites {}; \
             it took the place of the one member that stood for the clade above.",
            counted(clades, "clade"),
            how(by)
        ),
        Step::Lineages { lineages, genomes, masked } => format!(
            "In {} ({genomes} genomes), the whole DNA was aligned to a reference made from up to \
             three members{}. A tree of the SNPs was found by maximum parsimony, branches without \
             a SNP were collapsed, and it took the place of the one member that stood for the \
             lineage above. Lengths are in substitutions a site.",
            counted(lineages, "lineage"),
            if masked {
                "; repeats, bases beside indels, and crowds of changes on one branch (Croucher et \
                 al. 2015) were masked"
            } else {
                ""
            }
        ),
        Step::FittedLengths => {
            "Branch lengths were fitted to the distances of the core method.".into()
        }
        Step::Replicates { replicates, resampling } => {
            let kind = match resampling {
                Resampling::Columns => "bootstrap replicates over columns (Felsenstein 1985)",
                Resampling::Families => "bootstrap replicates over families (Felsenstein 1985)",
                Resampling::Blocks => "replicates in which runs of columns were permuted",
                Resampling::EachDepth => "bootstrap replicates at each depth (Felsenstein 1985)",
                _ => "resampled replicates",
            };
            format!("Branch support is the percentage of {replicates} {kind}.")
        }
        Step::Concordance => {
            "Branch support is the percentage of the families' trees that agree.".into()
        }
        Step::Uneven { partial, families } => format!(
            "Since {partial} genomes were partial, that tree served only as a start, for an \
             analysis of {families} families."
        ),
        Step::Refinement { ref by, on, from_given, ref likelihood, ref facts } => {
            let start = if from_given { "a given tree" } else { "a tree from distances" };
            let sites =
                if on == Characters::Bases { "the aligned bases" } else { "the aligned residues" };
            match likelihood.as_ref().filter(|_| by.built_in) {
                Some(it) => likelihood::sentences(it, (start, sites), |key| facts.get(key)),
                None => {
                    format!("Starting from {start}, the tree was refined on {sites} {}.", how(by))
                }
            }
        }
        Step::GroupRefinement { ref by, groups, ref models } => format!(
            "Within {} of close relatives, the tree was refined {} on the group's own variable and \
             constant sites{}.",
            counted(groups, "group"),
            how(by),
            if models.is_empty() {
                String::new()
            } else {
                format!(", under {}", models.join(" or "))
            }
        ),
        Step::SiteSupport { ref by, replicates } if by.built_in => likelihood::support(replicates),
        Step::SiteSupport { ref by, replicates } => {
            format!("Branch support was computed from {replicates} replicates {}.", how(by))
        }
        Step::GeneConcordance { families, ref by } => format!(
            "Gene concordance factors (Minh, Hahn and Lanfear 2020) were counted in the \
             minimum-evolution trees of {families} families, from distances computed {}.",
            how(by)
        ),
        Step::Provisional => {
            "It is provisional, and stands in until the exact one is ready.".into()
        }
        _ => "A further step is known only to a later version of copep.".into(),
    }
}

fn how(tool: &Tool) -> String {
    let name = &tool.name;
    match TOOLS.iter().find(|(ours, _)| ours == name) {
        _ if !tool.built_in => format!("by the external plugin {name}"),
        Some((_, phrase)) => (*phrase).to_owned(),
        None => format!("by copep's plugin {name}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::answer;

    fn building(name: &str, built_in: bool) -> Step {
        Step::Building { by: Tool::new(name, built_in), from: Basis::Distances }
    }

    #[test]
    fn the_references_are_those_of_the_steps_taken() {
        let mut tree = answer(Method::Svd, "(A,B,C);");
        tree.settings.extend([("builder".into(), "nj".into()), ("k".into(), "4".into())]);
        let steps = [Step::Factors { method: Method::Svd, k: 4, rank: 9 }, building("nj", true)];
        let Methods { paragraph, references } = Methods::of(&tree, &steps);
        assert!(paragraph.ends_with("Settings: builder = nj; k = 4."), "{paragraph}");
        let authors: Vec<_> = references.iter().map(|entry| &entry[..6]).collect();
        assert_eq!(authors, ["Saitou", "Stuart"]);
    }

    #[test]
    fn a_plugin_that_takes_the_name_of_ours_does_not_take_its_citation() {
        let methods = Methods::of(&answer(Method::Core, "(A,B,C);"), &[building("nj", false)]);
        assert!(methods.paragraph.contains("the external plugin nj"));
        assert!(methods.references.is_empty());
    }
}
