//! The flags that shape an analysis.

use clap::Args;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use copep_model::Options;
use copep_model::options::{Dims, Method, Vectors, Weighting};

/// Parses one of a list of words, and shows them in the help.
pub fn one_of<T>(
    choices: &'static [T],
    word: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync,
{
    PossibleValuesParser::new(choices.iter().copied().map(word)).try_map(move |text| {
        choices.iter().copied().find(|&choice| word(choice) == text).ok_or("not a choice")
    })
}

fn count(least: u64, most: u64) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=most)
}

fn share(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|share| (0.0..1.0).contains(share))
        .ok_or("it must be from 0 to under 1")
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("write it as key=value")?;
    Ok((key.to_owned(), value.to_owned()))
}

fn absolute(text: &str) -> std::io::Result<String> {
    Ok(std::path::absolute(text)?.to_string_lossy().into_owned())
}

#[derive(Args, Clone, Default)]
pub struct MaskArgs {
    /// In lineages, also count differences in repeats, beside indels and from recombination
    #[arg(long)]
    no_masking: bool,
    /// In lineages, leave out the positions in this BED file, on the contigs of any member
    #[arg(long, value_name = "FILE", value_parser = absolute)]
    mask: Option<String>,
}

impl MaskArgs {
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.masking = self.no_masking.then_some(false);
        options.mask.clone_from(&self.mask);
        options
    }
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Analysis")]
pub struct AnalysisArgs {
    /// The way from genomes to a tree [default: core]
    #[arg(short, long, value_parser = one_of(Method::ALL, Method::word))]
    method: Option<Method>,
    /// The distance plugin
    #[arg(long, value_name = "NAME")]
    distance: Option<String>,
    /// The combiner plugin, which makes one matrix of many genes'
    #[arg(long, value_name = "NAME")]
    combiner: Option<String>,
    /// The tree builder plugin, such as `ml` for maximum likelihood
    #[arg(long, value_name = "NAME")]
    builder: Option<String>,
    /// An option for those plugins (may be repeated); `copep plugins` lists them
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    option: Vec<(String, String)>,
    /// Label branches with their support, in percent, from N bootstrap replicates
    #[arg(long, value_name = "N", value_parser = count(0, 1_000_000))]
    support: Option<usize>,
    /// The seed of every random choice, the panel of `core` included [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// core: compare all genomes on the same families, with no clades or lineages
    #[arg(long)]
    flat: bool,
    /// core: cut a collection of more genomes into regions; at least 32, or 0 for never [default: 1000]
    #[arg(long, value_name = "N")]
    region_size: Option<usize>,
    /// core: keep this tree and its genomes' families as they are, and place the other genomes on it
    #[arg(long, value_name = "TREE", value_parser = absolute)]
    frozen: Option<String>,
    #[command(flatten)]
    masks: MaskArgs,
    /// The length of a peptide [default: 4 for qr and svd, else chosen from the data]
    #[arg(short, long, value_parser = count(1, 14))]
    k: Option<usize>,
    /// qr, svd: the most dimensions to factor [default: 400, or half the proteins]
    #[arg(long, value_name = "N", value_parser = count(1, 1_000_000))]
    rank: Option<usize>,
    /// qr: stop when the residual is this share of the matrix's norm
    #[arg(long, value_name = "SHARE", value_parser = share)]
    tolerance: Option<f64>,
    /// qr, svd: the dimensions whose trees enter the consensus [default: from 10 to the rank]
    #[arg(long, value_name = "A-B|auto")]
    dims: Option<Dims>,
    /// qr, svd: the weighting of peptide counts [default: log-entropy]
    #[arg(long, value_parser = one_of(Weighting::ALL, Weighting::word))]
    weighting: Option<Weighting>,
    /// qr, svd: scale each protein's column to unit length
    #[arg(long)]
    scale_columns: bool,
    /// svd: protein vectors scaled by the singular values, or not [default: scaled]
    #[arg(long, value_parser = one_of(Vectors::ALL, Vectors::word))]
    vectors: Option<Vectors>,
}

impl AnalysisArgs {
    pub fn options(&self) -> Options {
        let mut options = self.masks.options();
        options.flat = self.flat.then_some(true);
        options.region_size = self.region_size;
        options.frozen.clone_from(&self.frozen);
        options.method = self.method;
        options.distance.clone_from(&self.distance);
        options.combiner.clone_from(&self.combiner);
        options.builder.clone_from(&self.builder);
        options.plugin_options.extend(self.option.iter().cloned());
        options.support = self.support;
        options.seed = self.seed;
        options.k = self.k;
        options.rank = self.rank;
        options.tolerance = self.tolerance;
        options.dims = self.dims;
        options.weighting = self.weighting;
        options.scale_columns = self.scale_columns.then_some(true);
        options.vectors = self.vectors;
        options
    }
}
