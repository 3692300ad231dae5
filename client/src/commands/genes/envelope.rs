//! `copep envelope`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use copep_envelope::{Envelope, Point};
use copep_model::residue::AMINO_ACIDS;
use serde::Serialize;

use super::proteins;
use crate::global::Global;
use crate::output::Output;
use crate::table::Table;

const EXAMPLES: &str = "\
Alpha helices peak near 0.277 cycles a residue, and beta strands near 0.435.

Examples:
  copep envelope myoglobin.faa
  copep envelope proteome.faa --protein P02144 --hydrophobic
  copep envelope proteome.faa --peak";

/// Print the spectral envelope of proteins, with the scaling at each frequency
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Protein FASTA, or a genome in any format
    file: PathBuf,
    /// Only the protein whose header starts with this word
    #[arg(long, value_name = "NAME")]
    protein: Option<String>,
    /// Tell only hydrophobic residues from polar ones, which leaves less noise
    #[arg(long)]
    hydrophobic: bool,
    /// Only the highest point of each protein
    #[arg(long)]
    peak: bool,
    /// The seed of the resampling behind the threshold
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize)]
struct Listing<'a> {
    protein: &'a str,
    threshold: f32,
    frequencies: Vec<f64>,
    envelope: Vec<f32>,
    residues: &'a str,
    scalings: Vec<&'a [f32]>,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let mut proteins = proteins::read(&args.file)?;
    if let Some(name) = &args.protein {
        proteins.retain(|protein| protein.name == *name);
        ensure!(!proteins.is_empty(), "{} has no protein `{name}`", args.file.display());
    }
    let of = if args.hydrophobic { Envelope::of_hydrophobic_pattern } else { Envelope::of };
    let envelopes = proteins::analyse(&args.file, &proteins, |protein| {
        let mut envelope = of(protein, args.seed)?;
        if args.peak {
            let peak = envelope.points.into_iter().max_by(|a, b| a.envelope.total_cmp(&b.envelope));
            envelope.points = Vec::from_iter(peak);
        }
        Ok(envelope)
    })?;

    let residues = str::from_utf8(AMINO_ACIDS)?;
    if global.json {
        let listings = envelopes.iter().map(|(protein, Envelope { points, threshold })| Listing {
            protein,
            threshold: *threshold,
            frequencies: points.iter().map(|point| point.frequency).collect(),
            envelope: points.iter().map(|point| point.envelope).collect(),
            residues,
            scalings: points.iter().map(|point| &point.scaling[..]).collect(),
        });
        return args.output.json(&listings.collect::<Vec<_>>());
    }
    let headings = ["protein", "frequency", "period", "envelope", "threshold"].map(String::from);
    let mut table = Table::new(headings.into_iter().chain(residues.chars().map(String::from)));
    for (protein, Envelope { points, threshold }) in &envelopes {
        for Point { frequency, envelope, scaling } in points {
            let cells = [
                (*protein).to_owned(),
                format!("{frequency:.4}"),
                format!("{:.2}", frequency.recip()),
                format!("{envelope:.3}"),
                format!("{threshold:.3}"),
            ];
            table.row(cells.into_iter().chain(scaling.map(|value| format!("{value:.2}"))));
        }
    }
    table.print(&args.output)
}
