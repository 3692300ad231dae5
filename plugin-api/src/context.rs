//! A plugin's way back to the host.

#![allow(unsafe_code)]

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use crate::{Error, Plugin, Result, raw, sys};

/// The options and seed of one call, and its way back to the host. Any thread may use it.
#[repr(transparent)]
pub struct Context(pub(crate) sys::copep_call_2);

// SAFETY: a call is constant, and the header lets any thread use its callbacks.
unsafe impl Sync for Context {}

impl Context {
    fn call(&self) -> *const sys::copep_call {
        std::ptr::from_ref(&self.0).cast()
    }

    /// The source of every random choice.
    pub fn seed(&self) -> u64 {
        self.0.first.seed
    }

    /// The user's value for a declared option, or else its default.
    pub fn option<T: FromStr<Err: Display>>(&self, key: &str) -> Result<T> {
        let value = self.value(key)?;
        value.parse().map_err(|reason| format!("option {key}={value}: {reason}").into())
    }

    /// The same, where the value `auto` leaves the choice to the plugin.
    pub fn option_unless_auto<T: FromStr<Err: Display>>(&self, key: &str) -> Result<Option<T>> {
        (self.value(key)? != "auto").then(|| self.option(key)).transpose()
    }

    fn value(&self, key: &str) -> Result<Cow<'_, str>> {
        // SAFETY: a call points to the plugin that is called, and `Plugin` is transparent.
        let plugin = unsafe { &*self.0.first.plugin.cast::<Plugin>() };
        let index = plugin.options().iter().position(|option| option.key() == key);
        let index = index.ok_or_else(|| format!("the option `{key}` is not declared"))?;
        // SAFETY: a call holds a string for each declared option.
        Ok(unsafe { raw::text(*self.0.first.options.add(index)) })
    }

    /// Starts a stage of `steps` steps; 0 means that their number is not known.
    pub fn begin(&self, stage: &str, steps: u64) {
        // SAFETY: the call is live while it is borrowed, and the text outlives the callback.
        unsafe { (self.0.first.begin)(self.call(), raw::c_string(stage).as_ptr(), steps) }
    }

    /// Counts finished steps, which may be 0, and fails once the result is no longer wanted.
    ///
    /// A plugin that stays silent for longer than the host's time limit is taken to hang.
    pub fn advance(&self, steps: u64) -> Result<()> {
        // SAFETY: the call is live while it is borrowed.
        match unsafe { (self.0.first.advance)(self.call(), steps) } {
            sys::COPEP_OK => Ok(()),
            _ => Err(Error::Cancelled),
        }
    }

    /// Tells the user something about the result, such as its score.
    ///
    /// Here, in a warning and in an error, `{taxon 3}` is shown as that taxon's name.
    pub fn note(&self, text: impl AsRef<str>) {
        self.report(sys::COPEP_NOTE, text.as_ref());
    }

    /// Gives the user a reason to doubt the result.
    pub fn warn(&self, text: impl AsRef<str>) {
        self.report(sys::COPEP_WARNING, text.as_ref());
    }

    /// States a fact about the result for programs to read, such as `log_likelihood`. The key is
    /// spelled as a plugin's name is.
    pub fn fact(&self, key: &str, value: impl Display) {
        let (key, value) = (raw::c_string(key), raw::c_string(&value.to_string()));
        // SAFETY: the call is live while it is borrowed, and the text outlives the callback.
        unsafe { (self.0.fact)(self.call(), key.as_ptr(), value.as_ptr()) }
    }

    /// Gives a further kind of support, such as `sh_alrt`, with a percentage or NaN for each node of
    /// the tree that the builder returns.
    pub fn measure(&self, key: &str, values: &[f64]) {
        let key = raw::c_string(key);
        // SAFETY: the call is live while it is borrowed, and both arrays outlive the callback.
        unsafe { (self.0.measure)(self.call(), key.as_ptr(), values.as_ptr(), values.len()) }
    }

    fn report(&self, level: u32, text: &str) {
        // SAFETY: the call is live while it is borrowed, and the text outlives the callback.
        unsafe { (self.0.first.report)(self.call(), level, raw::c_string(text).as_ptr()) }
    }

    pub(crate) fn fail(&self, message: &str) -> u32 {
        // SAFETY: the call is live while it is borrowed, and the text outlives the callback.
        unsafe { (self.0.first.fail)(self.call(), raw::c_string(message).as_ptr()) }
    }
}
