//! Supertrees by matrix representation with parsimony.
//!
//! Each inner branch of each source tree is a binary character. The search adds taxa in a random
//! order, climbs by pruning and regrafting subtrees, and escapes local optima by a ratchet: a climb
//! on part of the characters, and then one on all.

mod characters;
mod fitch;
mod search;

use copep_plugin_api::{Context, Node, Plugin, PluginOption, Result, Trees};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use characters::{Characters, Sets};
use search::search;

/// The plugins of this crate.
pub static PLUGINS: &[Plugin] = &[Plugin::builder_from_trees(
    c"parsimony",
    c"The supertree that needs the fewest changes in the MRP matrix",
    parsimony,
)
.with_options(&[
    PluginOption::new(c"starts", c"auto", c"Searches, each from its own order of taxa"),
    PluginOption::new(c"ratchet", c"auto", c"Attempts of each search to escape a local optimum"),
])];

/// The memory that the searches under way may take together.
const MOST_BYTES: usize = 3 << 30;

fn parsimony(context: &Context, trees: &Trees) -> Result<Vec<Node>> {
    let characters = Characters::of(trees);
    let blocks = trees.taxa * characters.blocks();
    // The matrix, its thinned copy, and three rows for each inner node.
    let bytes = 5 * blocks * size_of::<Sets>();
    if bytes > MOST_BYTES {
        let (taxa, columns) = (trees.taxa, characters.count());
        return Err(format!(
            "a search on {taxa} taxa by {columns} columns needs more than 3 GiB; \
             use fewer trees, or give the matrix of `copep mrp` to another program"
        )
        .into());
    }
    if characters.count() == 0 {
        context.warn("no source tree has an inner branch, so nothing is resolved");
        let leaves = vec![Node::new(trees.taxa, f64::NAN); trees.taxa];
        return Ok([leaves, vec![Node::ROOT]].concat());
    }
    // The effort falls as the matrix grows, and depends on nothing else.
    let effort = 400_000 / (blocks + 16 * trees.taxa);
    let starts = context.option_unless_auto("starts")?.unwrap_or(effort.clamp(1, 4) as u32);
    let rounds = context.option_unless_auto("ratchet")?.unwrap_or(effort.min(50) as u32);
    context.begin("searching for the supertree", u64::from(starts) * (u64::from(rounds) + 1));

    let matrix = characters.matrix(trees);
    let run = |start: u32| {
        let mut random = ChaCha8Rng::seed_from_u64(context.seed());
        random.set_stream(start.into());
        search(&matrix, rounds, &mut random, context).map(|(score, tree)| (score, start, tree))
    };
    let in_turn = (starts as usize).div_ceil(MOST_BYTES / bytes);
    let mut found: Vec<_> =
        (0..starts).into_par_iter().with_min_len(in_turn).map(run).collect::<Result<_>>()?;
    found.sort_by_key(|&(score, start, _)| (score, start));
    let (score, _, tree) = found.first().ok_or("option starts=0: it must be at least 1")?;
    let hits = found.iter().filter(|other| other.0 == *score).count();
    context.fact("score", score);
    context.note(format!(
        "parsimony score {score} on {} columns, reached by {hits} of {starts} searches",
        characters.count()
    ));
    Ok(tree.topology.to_nodes(&vec![f64::NAN; tree.topology.edges()]))
}
