//! `copep consensus`.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use copep_model::Named;
use copep_model::words::some_of;
use copep_trees::{Rule, Tally, sort_taxa};

use super::files::{for_each_weighted_tree, missing};
use crate::commands::finish::{Finish, Found};
use crate::global::Global;
use crate::options::one_of;

const EXAMPLES: &str = "\
Examples:
  copep consensus replicates.nwk
  copep consensus run1.nwk run2.nwk --rule majority --outgroup Chicken -o consensus.svg
  copep consensus tree.nwk --midpoint        a lone tree is only rooted or drawn";

/// Print the consensus of trees on the same taxa, with support
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Trees in Newick or NEXUS, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Keep the splits of all trees, of more than half, or also the others that fit
    #[arg(long, default_value = "extended")]
    #[arg(value_parser = one_of(&[Rule::Strict, Rule::Majority, Rule::Extended], word))]
    rule: Rule,
    #[command(flatten)]
    finish: Finish,
}

fn word(rule: Rule) -> &'static str {
    match rule {
        Rule::Strict => "strict",
        Rule::Majority => "majority",
        Rule::Extended => "extended",
    }
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let (mut counted, mut last) = (None, None);
    for file in &args.files {
        for_each_weighted_tree(file, |_, tree, weight| {
            let Named { names, value: tree } = sort_taxa(&tree);
            let (known, tally) =
                counted.get_or_insert_with(|| (names.clone(), Tally::new(names.len())));
            if names != *known {
                let difference = match missing(known, &names) {
                    lacking if lacking.is_empty() => {
                        format!("the first tree lacks {}", some_of(missing(&names, known)))
                    }
                    lacking => format!("it lacks {}", some_of(&lacking)),
                };
                bail!("{difference}; for trees on different taxa use `copep tree --trees`");
            }
            tally.add_weighted(&tree, weight);
            last = Some(tree);
            Ok(())
        })?;
    }
    let (names, tally) = counted.context("no file was given")?;
    // A lone tree keeps its own root and support, so that it can be drawn or rooted anew.
    let lone = last.filter(|_| tally.trees() == 1);
    let mut found =
        Found::new(Named { names, value: lone.unwrap_or_else(|| tally.consensus(args.rule)) });
    found.settings.insert("rule".into(), word(args.rule).into());
    found.details.insert("trees".into(), tally.trees().into());
    args.finish.show(found, None, global)
}
