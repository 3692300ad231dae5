//! The tables that describe plugins.

#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::CStr;

use crate::{raw, sys};

/// Something that the user may set with `--option key=value`.
#[repr(transparent)]
pub struct PluginOption(pub(crate) sys::copep_option);

// SAFETY: it points to constant text alone.
unsafe impl Sync for PluginOption {}

impl PluginOption {
    /// Declares an option. The stages of a query share their options, so choose a telling key.
    pub const fn new(key: &'static CStr, default: &'static CStr, help: &'static CStr) -> Self {
        Self(sys::copep_option {
            key: key.as_ptr(),
            default_value: default.as_ptr(),
            help: help.as_ptr(),
        })
    }

    /// The word before `=`.
    pub fn key(&self) -> Cow<'_, str> {
        // SAFETY: the text of a table lives as long as its library.
        unsafe { raw::text(self.0.key) }
    }

    /// The value when the user gives none.
    pub fn default_value(&self) -> Cow<'_, str> {
        // SAFETY: as in `key`.
        unsafe { raw::text(self.0.default_value) }
    }

    /// One line for the user.
    pub fn help(&self) -> Cow<'_, str> {
        // SAFETY: as in `key`.
        unsafe { raw::text(self.0.help) }
    }
}

/// A distance, a combiner or a builder.
///
/// Each constructor takes a name (of `a-z`, `0-9`, `-` and `_`), a summary of one line, and the
/// function that does the work. A panic in that function becomes an error.
#[repr(transparent)]
pub struct Plugin(pub(crate) sys::copep_plugin);

// SAFETY: the table is constant, and the header lets any thread call `run`.
unsafe impl Sync for Plugin {}

impl Plugin {
    /// Declares the options that the plugin reads from its [`Context`](crate::Context).
    #[must_use]
    pub const fn with_options(mut self, options: &'static [PluginOption]) -> Self {
        self.0.option_count = options.len();
        self.0.options = options.as_ptr().cast();
        self
    }

    /// Declares that a pair's distance depends on no other taxon. The output may then arrive with
    /// results of earlier calls, and only its NaN entries need computing.
    #[must_use]
    pub const fn pairwise(mut self) -> Self {
        self.0.flags |= sys::COPEP_PAIRWISE;
        self
    }

    /// Declares that NaN in the output means that a pair has no distance, and is no error.
    #[must_use]
    pub const fn may_omit(mut self) -> Self {
        self.0.flags |= sys::COPEP_MAY_OMIT;
        self
    }

    /// Declares that a distance on an alignment depends on the order of the columns. Replicates for
    /// branch support then shuffle runs of columns, where they would draw single ones.
    #[must_use]
    pub const fn ordered(mut self) -> Self {
        self.0.flags |= sys::COPEP_ORDERED;
        self
    }

    /// Declares that a distance on an alignment takes DNA as well as proteins. Among close
    /// relatives it then gets the bases behind the aligned proteins.
    #[must_use]
    pub const fn takes_bases(mut self) -> Self {
        self.0.flags |= sys::COPEP_TAKES_BASES;
        self
    }

    /// Declares a builder that improves a tree by the sites of an alignment. It heeds the weights,
    /// constant sites and start of its [`Alignment`](crate::Alignment), and gives support itself.
    #[must_use]
    pub const fn refines(mut self) -> Self {
        self.0.flags |= sys::COPEP_REFINES;
        self
    }

    /// The name by which the user chooses it.
    pub fn name(&self) -> Cow<'_, str> {
        // SAFETY: the text of a table lives as long as its library.
        unsafe { raw::text(self.0.name) }
    }

    /// One line for the user.
    pub fn summary(&self) -> Cow<'_, str> {
        // SAFETY: as in `name`.
        unsafe { raw::text(self.0.summary) }
    }

    /// The options that it declares.
    pub fn options(&self) -> &[PluginOption] {
        // SAFETY: the array lives as long as the library, and `PluginOption` is transparent.
        unsafe { raw::slice(self.0.options.cast(), self.0.option_count) }
    }

    /// The table as C sees it.
    pub fn table(&self) -> &sys::copep_plugin {
        &self.0
    }
}

/// The entry of a shared library, as [`export!`](crate::export) defines it.
#[repr(transparent)]
pub struct Library(sys::copep_library);

// SAFETY: it points to constant tables alone.
unsafe impl Sync for Library {}

impl Library {
    /// Lists plugins.
    pub const fn new(plugins: &'static [Plugin]) -> Self {
        Self(sys::copep_library {
            abi_version: sys::COPEP_ABI_VERSION,
            size: size_of::<sys::copep_library>() as u32,
            plugin_count: plugins.len(),
            plugins: plugins.as_ptr().cast(),
        })
    }
}
