//! `copep simulate`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::value_parser;
use copep_formats::{AlignmentFormat, write_alignment, write_assembly, write_fasta};
use copep_model::words::counted;
use copep_model::{Named, Progress, Tree};
use copep_simulate::{
    Model, Outbreak, OutbreakSettings, Settings, Shape, Simulation, TreeSettings, random_tree,
};
use copep_trees::newick;
use serde_json::json;

use super::files::only_tree;
use crate::global::Global;
use crate::options::one_of;
use crate::output::{self, Output, write_file};
use crate::progress::Bar;
use crate::usage::UsageError;

const EXAMPLES: &str = "\
Examples:
  copep simulate genomes --taxa 50 > truth.nwk
  copep tree genomes | copep compare truth.nwk -
  copep simulate isolates --outbreak --taxa 30 --imports 5
  copep simulate bacteria --genes 3000 --loss 0.5 --tree species.nwk
  copep simulate genes --alignments --model jc69 --genes 1 --length 1000 --gamma 0 --indels 0";

/// Evolve proteomes, gene alignments or an outbreak along a tree, and print that tree
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The folder to write the sequences to; it is made if need be
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Write the true alignment of each gene, in place of the proteome of each taxon
    #[arg(long)]
    alignments: bool,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Overwrite files of the same names
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    truth: Truth,
    #[command(flatten)]
    evolution: Evolution,
    #[command(flatten)]
    isolates: Isolates,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Outbreak")]
struct Isolates {
    /// Write draft assemblies of one bacterium, a few SNPs apart
    #[arg(long, conflicts_with_all = ["alignments", "tree", "shape", "branch_length", "spread", "Evolution"])]
    outbreak: bool,
    /// The length of its chromosome
    #[arg(long, value_name = "N", requires = "outbreak", default_value_t = OutbreakSettings::default().bases)]
    bases: usize,
    /// The mean number of SNPs on a branch
    #[arg(long, value_name = "N", requires = "outbreak", default_value_t = OutbreakSettings::default().snps)]
    snps: f64,
    /// The number of tracts that come from other strains by recombination
    #[arg(long, value_name = "N", requires = "outbreak", default_value_t = 0)]
    imports: usize,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Tree")]
struct Truth {
    /// Follow this tree, whose lengths are in substitutions a site [default: a random one]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["taxa", "shape", "branch_length", "spread"])]
    tree: Option<PathBuf>,
    /// The number of taxa
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = value_parser!(u32).range(2..=1_000_000))]
    taxa: u32,
    /// The shape of the tree
    #[arg(long, default_value = "yule")]
    #[arg(value_parser = one_of(&[Shape::Yule, Shape::Balanced, Shape::Caterpillar], shape_word))]
    shape: Shape,
    /// The mean length of a branch
    #[arg(long, value_name = "LENGTH", default_value_t = TreeSettings::default().branch_length)]
    branch_length: f64,
    /// Lengths are uniform within this share of the mean, on either side
    #[arg(long, value_name = "SHARE", default_value_t = TreeSettings::default().spread)]
    spread: f64,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Sequences")]
struct Evolution {
    /// The model: jtt for proteins, or jc69 for alignments of DNA
    #[arg(long, default_value = "jtt", value_parser = one_of(&[Model::Jtt, Model::JukesCantor], model_word))]
    model: Model,
    /// The number of genes
    #[arg(long, value_name = "N", default_value_t = Settings::default().genes)]
    genes: usize,
    /// The number of sites in each gene at the root
    #[arg(long, value_name = "N", default_value_t = Settings::default().length)]
    length: usize,
    /// The shape of the gamma distribution of site rates; 0 gives all sites one rate
    #[arg(long, value_name = "SHAPE", default_value_t = Settings::default().gamma.unwrap_or(0.0))]
    gamma: f64,
    /// Genes' rates are uniform within this share of the mean, on either side
    #[arg(long, value_name = "SHARE", default_value_t = Settings::default().gene_spread)]
    gene_spread: f64,
    /// Insertions and deletions for each substitution
    #[arg(long, value_name = "RATE", default_value_t = Settings::default().indels)]
    indels: f64,
    /// Losses of a gene for each unit of branch length
    #[arg(long, value_name = "RATE", default_value_t = Settings::default().loss)]
    loss: f64,
}

fn shape_word(shape: Shape) -> &'static str {
    match shape {
        Shape::Yule => "yule",
        Shape::Balanced => "balanced",
        Shape::Caterpillar => "caterpillar",
    }
}

fn model_word(model: Model) -> &'static str {
    match model {
        Model::Jtt => "jtt",
        Model::JukesCantor => "jc69",
    }
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    if args.isolates.outbreak {
        return outbreak(args, global);
    }
    let Evolution { model, genes, .. } = args.evolution;
    if model != Model::Jtt && !args.alignments {
        bail!(UsageError("jc69 evolves DNA, which makes no proteome: add --alignments".into()));
    }
    let (Named { names, value: tree }, simulation) = prepare(args)?;
    let stems = if args.alignments {
        (0..genes).map(|gene| simulation.gene_name(gene)).collect()
    } else {
        names.clone()
    };
    let files = make_room(args, &stems, if model == Model::Jtt { "faa" } else { "fna" })?;

    let bar = Bar::new();
    bar.begin("simulating", files.len() as u64);
    let write = |number: usize, contents: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        write_file(&files[number], contents)?;
        anyhow::Ok(bar.advance(1)?)
    };
    if args.alignments {
        for gene in 0..genes {
            let rows = simulation.alignment(gene, model);
            write(gene, &|out| write_alignment(out, &names, &rows, AlignmentFormat::Fasta))?;
        }
    } else {
        for (taxon, proteome) in simulation.proteomes() {
            write(taxon, &|out| write_fasta(out, proteome.proteins()))?;
        }
    }
    drop(bar);
    let noun = if args.alignments { "alignment" } else { "proteome" };
    report(args, global, &newick::write(&tree, &names), &files, noun)
}

fn outbreak(args: &Args, global: &Global) -> Result<()> {
    let (Isolates { bases, snps, imports, .. }, mut settings) =
        (&args.isolates, OutbreakSettings::default());
    (settings.isolates, settings.bases) = (args.truth.taxa as usize, *bases);
    (settings.snps, settings.imports) = (*snps, *imports);
    let outbreak =
        Outbreak::new(&settings, args.seed).map_err(|error| UsageError(error.to_string()))?;
    let Named { names, value: tree } = outbreak.truth();
    let files = make_room(args, names, "fna")?;
    for (isolate, file) in files.iter().enumerate() {
        write_file(file, |out| write_assembly(out, &outbreak.draft(isolate)))?;
    }
    report(args, global, &newick::write(tree, names), &files, "draft")
}

fn report(args: &Args, global: &Global, newick: &str, files: &[PathBuf], noun: &str) -> Result<()> {
    if global.json {
        let files: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
        return args.output.json(&json!({ "newick": newick, "files": files }));
    }
    let written = counted(files.len(), noun);
    output::note(&format!("wrote {written} to {}", args.folder.display()));
    args.output.write(|out| writeln!(out, "{newick}"))
}

fn prepare(Args { truth, evolution, seed, .. }: &Args) -> Result<(Named<Tree>, Simulation)> {
    let Truth { taxa, shape, branch_length, spread, .. } = *truth;
    let Evolution { genes, length, gamma, gene_spread, indels, loss, .. } = *evolution;
    let gamma = (gamma != 0.0).then_some(gamma);
    let settings = Settings { genes, length, gamma, gene_spread, indels, loss };
    let usage = |error: copep_simulate::Error| UsageError(error.to_string());
    settings.check().map_err(usage)?;
    if let Some(file) = &truth.tree {
        let tree = only_tree(file)?;
        let simulation = Simulation::new(&tree.value, &settings, *seed);
        return Ok((tree, simulation.with_context(|| file.display().to_string())?));
    }
    ensure!((0.0..=1.0).contains(&spread), UsageError("--spread must be from 0 to 1".into()));
    let tree = random_tree(taxa as usize, &TreeSettings { shape, branch_length, spread }, *seed);
    let simulation = Simulation::new(&tree.value, &settings, *seed).map_err(usage)?;
    Ok((tree, simulation))
}

/// Makes the folder, and gives the path of each file. Nothing is written unless all are free.
fn make_room(args: &Args, stems: &[String], ending: &str) -> Result<Vec<PathBuf>> {
    let path = |stem: &String| {
        let is_usable = !stem.starts_with('.') && !stem.contains(['/', '\0']);
        ensure!(is_usable, "`{stem}` cannot name a genome's file: rename it in the tree");
        let path = args.folder.join(format!("{stem}.{ending}"));
        let is_free = args.force || path.symlink_metadata().is_err();
        ensure!(is_free, "{} exists: choose another folder, or use --force", path.display());
        Ok(path)
    };
    let files = stems.iter().map(path).collect::<Result<_>>()?;
    output::make_folder(&args.folder)?;
    Ok(files)
}
