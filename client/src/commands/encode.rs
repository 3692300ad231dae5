//! `copep encode`.

use std::io::BufWriter;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use copep_model::options::Shard;
use copep_model::words::counted;
use copep_service::{Encoding, Work};
use serde_json::json;

use crate::global::Global;
use crate::options::{AnalysisArgs, one_of};
use crate::output::{self, Output};
use crate::progress::Bar;

const EXAMPLES: &str = "\
Examples:
  copep encode batch1/*.fna.gz -o genomes/batch1.pack
  copep encode batch2 --method qr -o genomes/batch2.pack
  copep encode genomes --work rows --shard 1/8 -o rows1.pack";

/// Do the per-genome work on some files, and write a pack to drop into a folder
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Genome files, or folders of them
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// The pack to write
    #[arg(short, long, value_name = "PACK")]
    output: PathBuf,
    /// The copep.toml of the folder that the pack is meant for
    #[arg(long, value_name = "FILE")]
    settings: Option<PathBuf>,
    /// Do part I of N of the work
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Read genomes; or, for a folder of their packs, align rows or build the regions of its tree
    #[arg(long, default_value = "genomes", value_parser = one_of(Work::ALL, Work::word))]
    work: Work,
    /// Fail if any file was rejected
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let unwritable = || format!("cannot write {}", args.output.display());
    // Beside the pack, where there is room for it, and hidden from a daemon that watches there.
    let mut hidden = tempfile::Builder::new();
    let beside = args.output.parent().unwrap_or(Path::new("."));
    let scratch = hidden.prefix(".copep-").tempdir_in(beside).with_context(unwritable)?;
    hidden.permissions(PermissionsExt::from_mode(0o666));
    let mut pack = BufWriter::new(hidden.tempfile_in(beside).with_context(unwritable)?);

    let encoding = Encoding {
        files: &args.files,
        settings: args.settings.as_deref(),
        options: &args.analysis.options(),
        scratch: scratch.path(),
    };
    let packed = encoding.write_share(args.work, args.shard, &mut pack, &Bar::new())?;
    packed.rejected.iter().for_each(|note| output::rejected(&note.file, &note.reason));
    output::hold_to_strict(args.strict, packed.rejected.len())?;
    let pack =
        pack.into_inner().map_err(|failure| failure.into_error()).with_context(unwritable)?;
    pack.as_file().sync_data().with_context(unwritable)?;
    pack.persist(&args.output).with_context(unwritable)?;

    let genomes = packed.genomes.len();
    if global.json {
        let rejected =
            packed.rejected.iter().map(|it| json!({"file": it.file, "reason": it.reason}));
        return Output::default()
            .json(&json!({"genomes": genomes, "rejected": Vec::from_iter(rejected)}));
    }
    let share = if args.work == Work::Genomes {
        String::new()
    } else {
        format!("a share of the {} of ", args.work)
    };
    Output::default().write(|out| writeln!(out, "packed {share}{}", counted(genomes, "genome")))
}
