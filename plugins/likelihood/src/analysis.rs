//! One analysis from its options to the facts that it reports.

use std::str::FromStr;

use copep_plugin_api::{Alignment, Alphabet, Context, Node, Result};

use crate::fit::Fit;
use crate::model::{Exchange, Name};
use crate::patterns::Patterns;
use crate::search::{Moves, Search};
use crate::support::support;
use crate::tree::Tree;
use crate::{choose, estimate, start};

/// Whether each family has a rate of its own.
#[derive(Clone, Copy, PartialEq)]
enum Rates {
    Family,
    Shared,
}

impl FromStr for Rates {
    type Err = &'static str;

    fn from_str(text: &str) -> std::result::Result<Self, Self::Err> {
        match text {
            "family" => Ok(Self::Family),
            "shared" => Ok(Self::Shared),
            _ => Err("it must be `auto`, `family` or `shared`"),
        }
    }
}

pub fn likeliest_tree(context: &Context, alignment: &Alignment) -> Result<Vec<Node>> {
    // Thousands of short parallel steps start far sooner from within the pool.
    rayon::scope(|_| analyse(context, alignment))
}

fn analyse(context: &Context, alignment: &Alignment) -> Result<Vec<Node>> {
    let name: Option<Name> = context.option_unless_auto("model")?;
    let rates = context.option_unless_auto("rates")?.or(name.map(|_| Rates::Shared));
    let moves: Moves = context.option("search")?;
    if let Some(name) = name.filter(|name| name.exchange.alphabet() != alignment.alphabet) {
        return Err(match alignment.alphabet {
            Alphabet::Protein => format!("{name} is a model of DNA, and these are proteins"),
            Alphabet::Dna => format!("{name} is a model of proteins, and this is DNA"),
        }
        .into());
    }
    let patterns = Patterns::of(alignment);
    if patterns.sites() == 0 {
        return Err("the alignment has nothing but gaps".into());
    }
    for taxon in patterns.unlinked() {
        context
            .warn(format!("no site links {{taxon {taxon}}} to the rest, so `ml` cannot place it"));
    }
    let mut tree = match alignment.start {
        [] => Tree::from_nodes(patterns.taxa, &start::by_distances(context, &patterns)?)?,
        nodes => Tree::from_nodes(patterns.taxa, nodes)?,
    };
    if moves != Moves::None {
        tree.is_implied.fill(false);
    }
    let first = name.or(choose::candidates(alignment.alphabet).next()).expect("each has a model");
    let mut fit = Fit::new(context, patterns, tree, first);

    fit_model(&mut fit, name.is_none(), rates)?;
    let made = search(&mut fit, moves)?;
    report(&mut fit, name.is_none())?;
    context.fact("search", context.option::<String>("search")?);
    context.fact("moves", made);

    let (mut nodes, edges) = fit.tree.to_nodes();
    if alignment.replicates > 0 {
        let support = support(&mut fit, alignment.replicates)?;
        nodes
            .iter_mut()
            .zip(&edges)
            .for_each(|(node, &edge)| node.support = support.bootstrap[edge]);
        let sh_alrt = edges.iter().map(|&edge| support.sh_alrt[edge]).chain([f64::NAN]);
        context.measure("sh_alrt", &Vec::from_iter(sh_alrt));
    }
    Ok(nodes)
}

fn fit_model(fit: &mut Fit, is_chosen: bool, rates: Option<Rates>) -> Result<()> {
    fit.context.begin(if is_chosen { "choosing a model" } else { "fitting the model" }, 0);
    fit.narrow()?;
    fit.fit_lengths()?;
    if is_chosen {
        choose::substitution(fit)?;
    } else {
        estimate::roughly(fit)?;
    }
    match rates {
        Some(Rates::Shared) => {}
        Some(Rates::Family) if fit.model().family_rates.len() == 1 => fit.context.warn(
            "there is one rate for all sites: their families are not known, or vary too little",
        ),
        Some(Rates::Family) => {
            fit.set_model(fit.model().with_family_rates());
            estimate::roughly(fit)?;
        }
        None => choose::family_rates(fit)?,
    }
    fit.narrow()?;
    fit.fit_lengths().map(drop)
}

/// Searches and fits in turn, and returns the number of moves that were made.
fn search(fit: &mut Fit, moves: Moves) -> Result<usize> {
    fit.context.begin("searching for the likeliest tree", 0);
    let mut search = Search::new(fit, moves);
    search.climb(fit)?;
    loop {
        let made = search.moves;
        if made > 0 {
            fit.narrow()?;
        }
        estimate::everything(fit)?;
        search.reopen();
        search.climb(fit)?;
        if search.moves == made {
            return Ok(made);
        }
    }
}

fn report(fit: &mut Fit, is_chosen: bool) -> Result<()> {
    let height = fit.height()?;
    let (context, model) = (fit.context, fit.model());
    context.fact("log_likelihood", format_args!("{height:.4}"));
    context.fact("bic", format_args!("{:.4}", choose::criterion(fit, model, height)));
    context.fact("model", model.name);
    context.fact("model_source", model.name.exchange.credit().1);
    context.fact("model_choice", if is_chosen { "bic" } else { "given" });
    if model.name.has_gamma {
        context.fact("gamma_shape", format_args!("{:.4}", model.shape));
    }
    if matches!(model.name.exchange, Exchange::Hky | Exchange::Gtr) {
        let [ac, ag, cg, at, ct, gt] = model.base_rates;
        let rates = [ac, ag, at, cg, ct, gt].map(|rate| format!("{:.4}", rate / gt));
        context.fact("base_rates", rates.join(","));
    }
    context.fact("rates", if model.has_family_rates { "family" } else { "shared" });
    let by_family = if model.has_family_rates { ", with a rate for each family" } else { "" };
    context.note(format!("log-likelihood {height:.2} under {}{by_family}", model.name));
    Ok(())
}
