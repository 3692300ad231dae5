//! `copep tree`: chooses a source, and shows the tree that it gives.

mod labels;
mod matrix;
mod program;
pub mod shard;

use std::path::PathBuf;

use anyhow::Result;
use copep_formats::Values;
use copep_model::options::Shard;
use copep_model::words::counted;
use copep_protocol::trees::{TreeAnswer, TreeMore, TreeQuery};
use copep_protocol::{Full, InFull};
use copep_trees::newick;

use self::program::Program;
use super::finish::{Finish, Found};
use super::{factors, genes, tree_tools};
use crate::global::Global;
use crate::inputs::Inputs;
use crate::options::AnalysisArgs;
use crate::output;
use crate::session::{Collection, Session};

const EXAMPLES: &str = "\
Examples:
  copep tree genomes > tree.nwk
  copep tree a.fna b.gbk more/ --exclude 'draft*'
  copep tree genomes --support 100 --outgroup Xenopus_laevis --italics --width column -o tree.pdf
  copep tree genomes --layout circular --strips phylum -o tree.svg
  copep tree genomes --builder ml --support 1000 --branch-labels sh_alrt,bootstrap
  copep tree genomes --method qr --k 4 --dims 60-80
  copep tree --matrix distances.phy --builder nj
  copep tree --genes alignments --distance jtt --combiner svd";

/// Print the tree of a folder or files of genomes, or of a matrix, alignments or source trees
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("source"))]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    #[command(flatten)]
    inputs: Inputs,
    /// The tree of an earlier generation, from `copep history`
    #[arg(long, value_name = "N", group = "source", help_heading = "Collection")]
    at: Option<u64>,
    /// A distance matrix: PHYLIP, TSV, CSV, or a line for each pair
    #[arg(long, value_name = "FILE", group = "source", conflicts_with = "folder")]
    #[arg(help_heading = "Other sources")]
    matrix: Option<PathBuf>,
    /// What the numbers of that matrix are [default: told from the file]
    #[arg(long, requires = "matrix", help_heading = "Other sources")]
    #[arg(value_parser = crate::options::one_of(Values::ALL, Values::word))]
    values: Option<Values>,
    /// Source trees in Newick, for a supertree
    #[arg(long, value_name = "FILE", group = "source", conflicts_with = "folder")]
    #[arg(help_heading = "Other sources")]
    trees: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Other sources")]
    genes: genes::SourceArgs,
    #[command(flatten, next_help_heading = "Other sources")]
    proteins: factors::ProteinArgs,
    #[command(flatten)]
    analysis: AnalysisArgs,
    /// ml: start from this tree; with `--option search=none`, keep its topology
    #[arg(long, value_name = "TREE", help_heading = "Analysis")]
    start: Option<PathBuf>,
    /// ml: label branches with these kinds of support: bootstrap, sh_alrt, gcf [default: bootstrap]
    #[arg(long, value_name = "KINDS", value_delimiter = ',', help_heading = "Analysis")]
    branch_labels: Vec<String>,
    /// Build the tree with your own command, such as 'FastTree {alignment}', or one that is named in
    /// ~/.config/copep/commands.toml
    #[arg(long, value_name = "COMMAND", help_heading = "Analysis")]
    #[arg(conflicts_with_all = ["at", "matrix", "trees", "proteins", "shard", "branch_labels", "no_wait"])]
    run: Option<String>,
    /// Print part I of N of the replicate trees of --support; `copep support` joins the parts
    #[arg(long, value_name = "I/N", help_heading = "Analysis")]
    #[arg(conflicts_with_all = ["at", "matrix", "trees", "proteins", "outgroup", "midpoint", "no_wait"])]
    shard: Option<Shard>,
    #[command(flatten)]
    finish: Finish,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let gathered = args.inputs.gather(&args.collection)?;
    let (collection, mut options) = (&gathered.collection, args.analysis.options());
    let start = args.start.as_deref().map(tree_tools::only_tree).transpose()?;
    options.start = start.map(|tree| newick::write(&tree.value, &tree.names));
    let program = args.run.as_deref().map(|it| Program::new(it, &options)).transpose()?;
    let show = |mut found: Found, session: Option<&mut Session>| {
        labels::relabel(&mut found, &args.branch_labels)?;
        args.finish.show(found, session, global)
    };
    if let Some(shard) = args.shard {
        let replicates = shard::replicates(shard, options, &args.genes, collection, global)?;
        return shard::write(shard, &replicates, &args.finish.show.output, global);
    }
    args.finish.show.check(global.json)?;
    let found = if let Some(file) = &args.matrix {
        matrix::tree(file, args.values, &options, global)?
    } else if let Some(file) = &args.trees {
        tree_tools::supertree(file, &options, global)?
    } else if args.genes.is_given() {
        match program {
            Some(program) => program.tree(args.genes.concatenation(collection.strict)?)?,
            None => args.genes.tree(&options, collection.strict, global)?,
        }
    } else if let Some(program) = program {
        // The store is let go while the program runs, which may be for hours.
        let rows = program::concatenation(&mut collection.open(global)?, options.seed)?;
        let found = program.tree(rows)?;
        return show(found, Some(&mut collection.open(global)?));
    } else if args.proteins.proteins {
        factors::protein_tree(&args.proteins, &mut collection.open(global)?, options)?
    } else {
        let mut session = collection.open(global)?;
        let query =
            TreeQuery { options, at: args.at, negative_lengths: args.finish.negative_lengths };
        let found =
            of_collection(session.ask(&InFull(query))?, collection.no_wait && !global.json)?;
        return show(found, Some(&mut session));
    };
    show(found, None)
}

fn of_collection(full: Full<TreeAnswer, TreeMore>, say_age: bool) -> Result<Found> {
    let details = serde_json::from_value(serde_json::to_value(&full)?)?;
    let Full { answer, more } = full;
    if say_age {
        let kind = if answer.provisional { "provisional" } else { "exact" };
        let (generation, age) = (answer.generation, counted(answer.age_seconds, "second"));
        output::note(&format!("the {kind} tree of generation {generation}, published {age} ago"));
    }
    let TreeAnswer { newick, settings, notes, .. } = answer;
    Ok(Found { settings, notes, details, more, ..Found::new(newick::read(&newick)?) })
}
