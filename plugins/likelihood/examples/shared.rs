//! This crate's plugins as a shared library.

copep_plugin_api::export!(copep_likelihood::PLUGINS);
