//! Write a distance, a combiner or a tree builder for copep.
//!
//! A plugin is a function and a line in a table. [`export!`] makes the table the entry of a
//! `cdylib`. The C ABI underneath is specified by [`HEADER`], and mirrored in [`sys`].
//!
//! ```
//! use copep_plugin_api::{Context, Plugin, PluginOption, Result, Vectors, triangle};
//!
//! pub static PLUGINS: &[Plugin] =
//!     &[Plugin::distance_on_vectors(c"minkowski", c"The p-norm of the difference", minkowski)
//!         .with_options(&[PluginOption::new(c"power", c"2", c"The p of the norm")])
//!         .pairwise()];
//! copep_plugin_api::export!(PLUGINS);
//!
//! fn minkowski(context: &Context, vectors: &Vectors, distances: &mut [f64]) -> Result<()> {
//!     let power: f64 = context.option("power")?;
//!     for (a, row) in triangle::rows_mut(distances) {
//!         context.advance(1)?;
//!         for (b, distance) in row.iter_mut().enumerate() {
//!             let gaps = vectors.row(a).iter().zip(vectors.row(b)).map(|(x, y)| (x - y).abs());
//!             *distance = gaps.map(|gap| gap.powf(power)).sum::<f64>().powf(1.0 / power);
//!         }
//!     }
//!     Ok(())
//! }
//!
//! // A test calls it through the ABI, as copep does.
//! let vectors = Vectors::new(2, 2, &[0.0, 0.0, 3.0, 4.0]);
//! assert_eq!(PLUGINS[0].run(vectors, &[])?.distances, [5.0]);
//! assert_eq!(PLUGINS[0].run(vectors, &[("power", "1")])?.distances, [7.0]);
//! # Ok::<(), copep_plugin_api::Error>(())
//! ```

mod context;
mod error;
mod functions;
pub mod host;
mod input;
mod plugin;
mod raw;
pub mod sys;
pub mod triangle;

pub use context::Context;
pub use error::{Error, Result};
pub use functions::{Carry, Combined};
pub use input::{
    Alignment, Alphabet, Column, Genes, MISSING, Matrix, Node, Peptides, Source, Trees, Vectors,
};
pub use plugin::{Library, Plugin, PluginOption};

/// The text of `copep_plugin.h`.
pub const HEADER: &str = include_str!("../include/copep_plugin.h");

macro_rules! files {
    ($($path:literal),+) => { &[$(($path, include_str!(concat!("../", $path)))),+] };
}

/// This crate's files, by path. The Rust starter carries them, so that it builds with no network.
#[doc(hidden)]
pub const SOURCES: &[(&str, &str)] = files![
    "include/copep_plugin.h",
    "src/context.rs",
    "src/error.rs",
    "src/functions.rs",
    "src/host/callbacks.rs",
    "src/host/input.rs",
    "src/host/mod.rs",
    "src/input.rs",
    "src/lib.rs",
    "src/plugin.rs",
    "src/raw.rs",
    "src/sys.rs",
    "src/triangle.rs"
];

/// Exports a `static` list of [`Plugin`]s as `copep_entry`. Use it once in a `cdylib`.
#[macro_export]
macro_rules! export {
    ($plugins:expr) => {
        /// The symbol by which copep finds this library's plugins.
        #[allow(unsafe_code, non_upper_case_globals)]
        #[unsafe(no_mangle)]
        pub static copep_entry: $crate::Library = $crate::Library::new($plugins);
    };
}
