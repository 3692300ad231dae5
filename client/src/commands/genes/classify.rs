//! `copep classify`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use copep_envelope::{Class, Classifier, Features, Model, SplitErrors, Usable, evaluate};
use copep_model::Progress;
use serde_json::json;

use super::files;
use super::proteins::{self, Protein};
use crate::global::Global;
use crate::options::one_of;
use crate::output::{self, Output};
use crate::progress::Bar;
use crate::table::Table;
use crate::usage::UsageError;

const EXAMPLES: &str = "\
Examples:
  copep classify cross-validate all-alpha.faa all-beta.faa
  copep classify train all-alpha.faa all-beta.faa -o model.json
  copep classify predict model.json unknown.faa";

/// Learn and predict structural classes of proteins from their spectral envelopes
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
    /// Write the result to this file
    #[arg(short, long, value_name = "FILE", global = true)]
    output: Option<PathBuf>,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Train a model and save it as JSON
    Train {
        #[command(flatten)]
        training: Training,
        /// One pruned tree, or the vote of 25
        #[arg(long, default_value = "bagged", value_parser = one_of(Classifier::ALL, Classifier::word))]
        classifier: Classifier,
    },
    /// Measure both classifiers, and two baselines, on proteins held out of training
    CrossValidate {
        #[command(flatten)]
        training: Training,
        /// The number of 75/25 splits
        #[arg(long, value_name = "N", default_value_t = 10)]
        #[arg(value_parser = clap::value_parser!(u16).range(1..))]
        splits: u16,
    },
    /// Print the class of each protein
    Predict {
        /// A model that `train` saved
        model: PathBuf,
        /// Protein FASTA, or a genome in any format
        file: PathBuf,
    },
}

#[derive(clap::Args)]
struct Training {
    /// Protein FASTA, one file a class, named for it
    #[arg(value_name = "FILE", num_args = 2.., required = true)]
    files: Vec<PathBuf>,
    /// What the classifier sees, separated by commas
    #[arg(long, value_delimiter = ',', default_value = "hydrophobic,composition")]
    #[arg(value_parser = one_of(Features::ALL, Features::word))]
    features: Vec<Features>,
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

impl Training {
    /// Reads the classes and works on them.
    fn with_classes<T>(
        &self,
        work: impl FnOnce(&[Class<'_>]) -> Result<T, copep_envelope::Error>,
    ) -> Result<T> {
        let proteins: Vec<Vec<Protein>> =
            self.files.iter().map(|file| proteins::read(file)).collect::<Result<_>>()?;
        let mut classes: Vec<Class<'_>> = Vec::new();
        for (file, proteins) in self.files.iter().zip(&proteins) {
            let name = files::name_of(file);
            let is_new = classes.iter().all(|class| class.name != name);
            ensure!(is_new, UsageError(format!("two files name the class `{name}`: rename one")));
            let usable = proteins::analyse(file, proteins, Usable::new)?;
            classes.push(Class { name, proteins: usable.into_iter().map(|(_, it)| it).collect() });
        }
        let bar = Bar::new();
        bar.begin("training", 0);
        Ok(work(&classes)?)
    }
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let output = Output { output: args.output.clone() };
    match &args.action {
        Action::Train { training, classifier } => {
            let Training { features, seed, .. } = training;
            let model =
                training.with_classes(|it| Model::train(it, features, *classifier, *seed))?;
            let how =
                if *classifier == Classifier::Tree { "cross-validated" } else { "out-of-bag" };
            output::note(&format!("the {how} error is {:.3}", model.estimated_error()));
            output.json(&model)
        }
        Action::CrossValidate { training, splits } => {
            let Training { features, seed, .. } = training;
            let errors =
                training.with_classes(|it| evaluate(it, features, (*splits).into(), *seed))?;
            print_errors(&errors, &output, global)
        }
        Action::Predict { model, file } => predict(model, file, &output, global),
    }
}

fn print_errors(splits: &[SplitErrors], output: &Output, global: &Global) -> Result<()> {
    let of = |error: fn(&SplitErrors) -> f64| splits.iter().map(error).collect::<Vec<f64>>();
    let rows = [
        ("tree", of(|split| split.tree)),
        ("bagged", of(|split| split.bagged)),
        ("majority", of(|split| split.majority)),
        ("composition", of(|split| split.composition)),
    ];
    let mean = |errors: &[f64]| errors.iter().sum::<f64>() / errors.len() as f64;
    if global.json {
        let entries = rows
            .map(|(name, errors)| (name.into(), json!({"error": mean(&errors), "splits": errors})));
        return output.json(&serde_json::Map::from_iter(entries));
    }
    let mut table = Table::new(["classifier", "error", "least", "most"]);
    for (name, errors) in rows {
        let (least, most) =
            errors.iter().fold((1.0, 0.0), |(low, high), it| (it.min(low), it.max(high)));
        let figures = [mean(&errors), least, most].map(|error| format!("{error:.3}"));
        table.row([name.to_owned()].into_iter().chain(figures));
    }
    table.print(output)
}

fn predict(model: &Path, file: &Path, output: &Output, global: &Global) -> Result<()> {
    let model: Model =
        serde_json::from_str(&copep_formats::read_text(model)?).with_context(|| {
            format!("{} is no model that `copep classify train` saved", model.display())
        })?;
    let proteins = proteins::read(file)?;
    let predictions = proteins::analyse(file, &proteins, |protein| model.predict(protein))?;
    if global.json {
        let entries = predictions.iter().map(|(protein, it)| {
            json!({"protein": protein, "class": it.class, "confidence": it.confidence})
        });
        return output.json(&entries.collect::<Vec<_>>());
    }
    let mut table = Table::new(["protein", "class", "confidence"]);
    for (protein, it) in predictions {
        table.row([protein.to_owned(), it.class.to_owned(), format!("{:.2}", it.confidence)]);
    }
    table.print(output)
}
