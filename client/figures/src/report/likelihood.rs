//! What the methods paragraph says of maximum likelihood.

use copep_model::refinement::{Likelihood, Search};

/// How the paragraph cites each work, and its entry in the references.
pub(super) const WORKS: &[(&str, &str)] = &[
    (
        "Adachi and Hasegawa 1996",
        "Adachi J, Hasegawa M (1996) Model of amino acid substitution in proteins encoded by \
         mitochondrial DNA. J Mol Evol 42:459–468.",
    ),
    (
        "Adachi et al. 2000",
        "Adachi J, Waddell PJ, Martin W, Hasegawa M (2000) Plastid genome phylogeny and a model of \
         amino acid substitution for proteins encoded by chloroplast DNA. J Mol Evol 50:348–358.",
    ),
    (
        "Felsenstein 1981",
        "Felsenstein J (1981) Evolutionary trees from DNA sequences: a maximum likelihood \
         approach. J Mol Evol 17:368–376.",
    ),
    (
        "Guindon et al. 2010",
        "Guindon S, Dufayard JF, Lefort V, Anisimova M, Hordijk W, Gascuel O (2010) New algorithms \
         and methods to estimate maximum-likelihood phylogenies: assessing the performance of \
         PhyML 3.0. Syst Biol 59:307–321.",
    ),
    (
        "Hasegawa, Kishino and Yano 1985",
        "Hasegawa M, Kishino H, Yano T (1985) Dating of the human-ape splitting by a molecular \
         clock of mitochondrial DNA. J Mol Evol 22:160–174.",
    ),
    (
        "Jones, Taylor and Thornton 1992",
        "Jones DT, Taylor WR, Thornton JM (1992) The rapid generation of mutation data matrices \
         from protein sequences. Comput Appl Biosci 8:275–282.",
    ),
    (
        "Jukes and Cantor 1969",
        "Jukes TH, Cantor CR (1969) Evolution of protein molecules. In: Mammalian Protein \
         Metabolism. Academic Press, 21–132.",
    ),
    (
        "Kishino, Miyata and Hasegawa 1990",
        "Kishino H, Miyata T, Hasegawa M (1990) Maximum likelihood inference of protein phylogeny \
         and the origin of chloroplasts. J Mol Evol 31:151–160.",
    ),
    (
        "Kosiol and Goldman 2005",
        "Kosiol C, Goldman N (2005) Different versions of the Dayhoff rate matrix. Mol Biol Evol \
         22:193–199.",
    ),
    (
        "Le and Gascuel 2008",
        "Le SQ, Gascuel O (2008) An improved general amino acid replacement matrix. Mol Biol Evol \
         25:1307–1320.",
    ),
    (
        "Le, Dang and Le 2017",
        "Le VS, Dang CC, Le QS (2017) Improved mitochondrial amino acid substitution models for \
         metazoan evolutionary studies. BMC Evol Biol 17:136.",
    ),
    (
        "Minh, Hahn and Lanfear 2020",
        "Minh BQ, Hahn MW, Lanfear R (2020) New methods to calculate concordance factors for \
         phylogenomic datasets. Mol Biol Evol 37:2727–2733.",
    ),
    (
        "Rota-Stabelli, Yang and Telford 2009",
        "Rota-Stabelli O, Yang Z, Telford MJ (2009) MtZoa: a general mitochondrial amino acid \
         substitutions model for animal evolutionary studies. Mol Phylogenet Evol 52:268–272.",
    ),
    ("Schwarz 1978", "Schwarz G (1978) Estimating the dimension of a model. Ann Stat 6:461–464."),
    (
        "Tavaré 1986",
        "Tavaré S (1986) Some probabilistic and statistical problems in the analysis of DNA \
         sequences. Lect Math Life Sci 17:57–86.",
    ),
    (
        "Whelan and Goldman 2001",
        "Whelan S, Goldman N (2001) A general empirical model of protein evolution derived from \
         multiple protein families using a maximum-likelihood approach. Mol Biol Evol 18:691–699.",
    ),
    (
        "Yang 1994",
        "Yang Z (1994) Maximum likelihood phylogenetic estimation from DNA sequences with variable \
         rates over sites: approximate methods. J Mol Evol 39:306–314.",
    ),
];

/// The model and the search. `facts` gives the numbers that the builder stated.
pub(super) fn sentences<'a>(
    likelihood: &Likelihood,
    (start, sites): (&str, &str),
    facts: impl Fn(&str) -> Option<&'a String>,
) -> String {
    let Likelihood { model, source, is_chosen, has_family_rates, search, .. } = likelihood;
    let done = match search {
        Search::None => format!("The topology of {start} was kept, and its branch lengths fitted,"),
        Search::Nni => format!("Starting from {start}, nearest-neighbour interchanges were made"),
        _ => format!(
            "Starting from {start}, nearest-neighbour interchanges and subtree pruning and \
             regrafting were applied"
        ),
    };
    let mut text = format!(
        "{done} by maximum likelihood (Felsenstein 1981) on {sites}. The model was {model} ({source})"
    );
    if let Some(shape) = facts("gamma_shape") {
        text += &format!(", with four gamma categories of rate (Yang 1994) of shape {shape}");
    }
    if *has_family_rates {
        text += ", and with a rate for each family";
    }
    if *is_chosen {
        text += "; it was chosen by the Bayesian information criterion (Schwarz 1978)";
    }
    let height = facts("log_likelihood").map(|height| format!(" The log-likelihood is {height}."));
    text + "." + &height.unwrap_or_default()
}

pub(super) fn support(replicates: usize) -> String {
    format!(
        "Branch support is a fast bootstrap: the percentage of {replicates} resamplings of the \
         sites' log-likelihoods (RELL; Kishino, Miyata and Hasegawa 1990) in which no neighbouring \
         tree without the branch was likelier. SH-aLRT (Guindon et al. 2010) was computed from the \
         same replicates."
    )
}
