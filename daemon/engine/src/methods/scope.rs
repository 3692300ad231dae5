//! Which options each method has a use for.

use copep_host::Kind;
use copep_model::Options;
use copep_model::options::Method::{self, Core, Flattening, Genes, Peptides, Qr, Svd};

use crate::{Error, Job};

/// Whether the first options set one choice otherwise than the second.
type Differs = fn(&Options, &Options) -> bool;

/// The options that only some methods use.
const SCOPES: [(&str, Differs, &[Method]); 15] = [
    ("--region-size", |a, b| a.region_size != b.region_size, &[Core]),
    ("--frozen", |a, b| a.frozen != b.frozen, &[Core]),
    ("--flat", |a, b| a.flat != b.flat, &[Core]),
    ("--mask", |a, b| a.mask != b.mask, &[Core]),
    ("--no-masking", |a, b| a.masking != b.masking, &[Core]),
    ("-k", |a, b| a.k != b.k, &[Peptides, Qr, Svd]),
    ("--rank", |a, b| a.rank != b.rank, &[Qr, Svd]),
    ("--dims", |a, b| a.dims != b.dims, &[Qr, Svd]),
    ("--weighting", |a, b| a.weighting != b.weighting, &[Qr, Svd]),
    ("--scale-columns", |a, b| a.scale_columns != b.scale_columns, &[Qr, Svd]),
    ("--tolerance", |a, b| a.tolerance != b.tolerance, &[Qr]),
    ("--vectors", |a, b| a.vectors != b.vectors, &[Svd]),
    ("--combiner", |a, b| a.combiner != b.combiner, &[Genes]),
    ("--start", |a, b| a.start != b.start, &[Core, Genes]),
    (
        "--support",
        |a, b| a.support != b.support && a.support != Some(0),
        &[Core, Genes, Flattening],
    ),
];

impl Job<'_> {
    /// Fails on the name of a plugin that does not exist, be it needed or not, and gives a warning
    /// for each option that the method has no use for. What the folder's settings say for all
    /// methods alike is meant for those that can use it.
    #[doc(hidden)]
    pub fn review_options(&self) -> Result<Vec<String>, Error> {
        for kind in [Kind::Distance, Kind::Combiner, Kind::Builder] {
            self.named_plugin(kind).map(|name| self.plugins.find(kind, name)).transpose()?;
        }
        let (method, for_all) = (self.method(), &self.snapshot.settings.for_all);
        let idle = SCOPES.into_iter().filter(|(_, differs, users)| {
            !users.contains(&method) && differs(&self.options, for_all)
        });
        let warning = |(option, _, users): (_, _, &[Method])| {
            let users = Vec::from_iter(users.iter().map(|user| format!("`{user}`"))).join(", ");
            format!("`{method}` does not use {option}, which is for {users}")
        };
        Ok(idle.map(warning).collect())
    }
}
