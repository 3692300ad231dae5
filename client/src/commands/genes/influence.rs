//! `copep influence`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use copep_model::words::some_of;
use copep_protocol::genes::{Influence, InfluenceQuery, Step};

use super::source;
use crate::global::Global;
use crate::options::AnalysisArgs;
use crate::output::{self, Output};
use crate::session::Collection;
use crate::table::Table;
use crate::usage::UsageError;

const EXAMPLES: &str = "\
Examples:
  copep influence genomes
  copep influence --genes alignments --distance spectral --combiner svd
  copep influence --genes alignments --only genes -o genes.tsv";

/// Show which genes agree, and which ones drive the tree
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    /// A folder of gene files, aligned or not, in place of the families of a collection
    #[arg(long, value_name = "DIR", conflicts_with = "folder", help_heading = None::<&str>)]
    genes: Option<PathBuf>,
    /// Print one table, with all its rows
    #[arg(long, value_name = "TABLE", conflicts_with = "json", help_heading = None::<&str>)]
    only: Option<Part>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    Shares,
    Genes,
    Groups,
    Directions,
    Steps,
    LeftOut,
}

/// Each part with its title, and its most rows when all are shown.
const PARTS: [(Part, &str, usize); 6] = [
    (Part::Shares, "Singular values: a large first share means that the genes agree", 5),
    (Part::Genes, "Genes, the most influential first", 25),
    (Part::Groups, "Groups of genes that tell different stories", 4),
    (Part::Directions, "The genes and pairs of taxa that reweighting moves most", 5),
    (Part::Steps, "The smallest steps in those directions that change the tree", 4),
    (Part::LeftOut, "Genes without which the tree changes", 5),
];

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let options = args.analysis.options();
    ensure!(options.support.is_none(), UsageError("for support, use `copep tree`".into()));
    let influence = match args.genes.clone() {
        Some(folder) => source::influence(folder, &options, args.collection.strict, global)?,
        None => args.collection.ask(global, &InfluenceQuery { options })?,
    };
    if global.json {
        return args.output.json_with_settings(&influence, &influence.settings);
    }
    if !influence.uninformative.is_empty() {
        output::note(&format!("constant or empty genes: {}", some_of(&influence.uninformative)));
    }
    let tried = influence.genes.iter().filter(|gene| gene.left_out.is_some()).count();
    if tried < influence.genes.len() {
        output::note(&format!("only the {tried} most influential genes were left out in turn"));
    }
    if let Some(part) = args.only {
        return table(&influence, part, None).0.print(&args.output);
    }

    let (genes, taxa) = (influence.genes.len(), influence.taxa);
    let settings =
        Vec::from_iter(influence.settings.iter().map(|(key, value)| format!("{key} {value}")));
    let mut lines =
        vec![format!("# The tree of {genes} genes and {taxa} taxa ({})", settings.join(", "))];
    lines.push(output::harmless(influence.newick.trim_end()).into_owned());
    for (part, title, most) in PARTS {
        let (table, rows) = table(&influence, part, Some(most));
        lines.push(match rows {
            0 => format!("\n# {title}: none"),
            _ if rows > most => format!("\n# {title} ({most} of {rows})"),
            _ => format!("\n# {title}"),
        });
        if rows > 0 {
            lines.extend(table.lines(&args.output));
        }
    }
    args.output.lines(&lines)
}

/// A part's table, cut to its `most` rows, and the number of rows before the cut.
fn table(influence: &Influence, part: Part, most: Option<usize>) -> (Table, usize) {
    let (headings, rows) = match part {
        Part::Shares => ("vector share cumulative", shares(influence)),
        Part::Genes => (
            "gene taxa columns weight u1 u2 u3 disagreement influence splits_lost_without",
            genes(influence),
        ),
        Part::Groups => {
            ("vector sign size splits_lost genes tree", groups(influence, most.is_some()))
        }
        Part::Directions => {
            ("gene_1 entry pair_1 entry gene_2 entry pair_2 entry", directions(influence))
        }
        Part::Steps => ("direction along step tree", steps(influence)),
        Part::LeftOut => ("gene splits_lost tree", left_out(influence)),
    };
    let (mut table, count) = (Table::new(headings.split(' ')), rows.len());
    rows.into_iter().take(most.unwrap_or(count)).for_each(|row| table.row(row));
    (table, count)
}

type Rows = Vec<Vec<String>>;

fn number(value: f64) -> String {
    format!("{value:.4}")
}

fn shares(influence: &Influence) -> Rows {
    let mut cumulative = 0.0;
    let row = |(vector, &share): (u32, &f64)| {
        cumulative += share;
        vec![vector.to_string(), number(share), number(cumulative)]
    };
    (1..).zip(&influence.shares).map(row).collect()
}

fn genes(influence: &Influence) -> Rows {
    let rows = influence.genes.iter().map(|gene| {
        let mut row = vec![gene.name.clone(), gene.taxa.to_string(), gene.columns.to_string()];
        row.push(number(gene.weight));
        row.extend((0..3).map(|q| gene.loadings.get(q).copied().map(number).unwrap_or_default()));
        row.extend([gene.disagreement, gene.influence].map(number));
        row.push(gene.left_out.as_ref().map(|it| it.splits_lost.to_string()).unwrap_or_default());
        row
    });
    rows.collect()
}

fn groups(influence: &Influence, is_brief: bool) -> Rows {
    let rows = influence.groups.iter().map(|group| {
        vec![
            group.vector.to_string(),
            if group.positive { "positive" } else { "negative" }.to_owned(),
            group.genes.len().to_string(),
            group.tree.splits_lost.to_string(),
            if is_brief { some_of(&group.genes) } else { group.genes.join(", ") },
            group.tree.newick.as_deref().unwrap_or_default().trim_end().to_owned(),
        ]
    });
    rows.collect()
}

/// The rankings of both directions, side by side.
fn directions(influence: &Influence) -> Rows {
    let ranks = influence.directions.first().map_or(0, |it| it.genes.len().max(it.pairs.len()));
    let row = |rank: usize| {
        let cells = (0..2).map(|q| influence.directions.get(q)).flat_map(|direction| {
            let gene = direction.and_then(|it| it.genes.get(rank));
            let pair = direction.and_then(|it| it.pairs.get(rank));
            [
                gene.map(|(name, entry)| [name.clone(), number(*entry)]),
                pair.map(|(a, b, entry)| [format!("{a}, {b}"), number(*entry)]),
            ]
        });
        cells.flat_map(Option::unwrap_or_default).collect()
    };
    (0..ranks).map(row).collect()
}

fn steps(influence: &Influence) -> Rows {
    let rows = (1u32..).zip(&influence.directions).flat_map(|(q, direction)| {
        [("genes", &direction.gene_step), ("pairs", &direction.pair_step)].map(|(along, step)| {
            let (size, tree) = match step {
                Some(Step { size, newick }) => (number(*size), newick.trim_end()),
                None => (String::new(), "no step changes the tree"),
            };
            vec![q.to_string(), along.to_owned(), size, tree.to_owned()]
        })
    });
    rows.collect()
}

fn left_out(influence: &Influence) -> Rows {
    let rows = influence.genes.iter().filter_map(|gene| {
        let other = gene.left_out.as_ref()?;
        let tree = other.newick.as_deref()?.trim_end().to_owned();
        Some(vec![gene.name.clone(), other.splits_lost.to_string(), tree])
    });
    rows.collect()
}
