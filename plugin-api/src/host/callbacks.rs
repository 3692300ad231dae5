//! A plugin's way back to its host.

use std::ffi::c_char;
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::raw;
use crate::sys::{self, copep_call};

/// Something that a plugin tells the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// Whether it is a reason to doubt the result.
    pub is_warning: bool,
    /// The words.
    pub text: String,
}

/// Something that a plugin tells programs, under a key.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Finding {
    /// A fact about the result.
    Fact(String, String),
    /// A kind of support, with a value for each node.
    Measure(String, Vec<f64>),
}

/// Hears the callbacks of one call, from any thread. No method may panic.
pub trait Listener: Sync {
    /// A stage of `steps` steps starts.
    fn begin(&self, stage: &str, steps: u64);
    /// Steps are finished. Returns whether the plugin should go on.
    fn advance(&self, steps: u64) -> bool;
    /// The plugin has something to tell the user.
    fn report(&self, report: Report);
    /// The plugin has something to tell a program.
    fn finding(&self, _: Finding) {}
}

/// Collects reports, and never cancels.
impl Listener for Mutex<Vec<Report>> {
    fn begin(&self, _: &str, _: u64) {}

    fn advance(&self, _: u64) -> bool {
        true
    }

    fn report(&self, report: Report) {
        self.lock().unwrap_or_else(PoisonError::into_inner).push(report);
    }
}

/// What `copep_call.host` points to.
pub(super) struct Host<'a> {
    pub listener: &'a dyn Listener,
    pub failure: OnceLock<String>,
}

impl Host<'_> {
    /// # Safety
    /// `call` must be one that [`Plugin::call`] made and has not yet returned from.
    unsafe fn of<'a>(call: *const copep_call) -> &'a Host<'a> {
        // SAFETY: by the caller's promise.
        unsafe { &*(*call).host.cast() }
    }
}

pub(super) unsafe extern "C" fn begin(call: *const copep_call, stage: *const c_char, steps: u64) {
    // SAFETY: the header has a plugin pass its live call, and a C string.
    unsafe { Host::of(call).listener.begin(&raw::text(stage), steps) }
}

pub(super) unsafe extern "C" fn advance(call: *const copep_call, steps: u64) -> u32 {
    // SAFETY: as in `begin`.
    let host = unsafe { Host::of(call) };
    if host.listener.advance(steps) { sys::COPEP_OK } else { sys::COPEP_CANCELLED }
}

pub(super) unsafe extern "C" fn report(call: *const copep_call, level: u32, text: *const c_char) {
    // SAFETY: as in `begin`.
    let (host, text) = unsafe { (Host::of(call), raw::text(text).into_owned()) };
    host.listener.report(Report { is_warning: level == sys::COPEP_WARNING, text });
}

pub(super) unsafe extern "C" fn fact(
    call: *const copep_call,
    key: *const c_char,
    value: *const c_char,
) {
    // SAFETY: as in `begin`.
    let (host, key, value) = unsafe { (Host::of(call), raw::text(key), raw::text(value)) };
    host.listener.finding(Finding::Fact(key.into(), value.into()));
}

pub(super) unsafe extern "C" fn measure(
    call: *const copep_call,
    key: *const c_char,
    values: *const f64,
    count: usize,
) {
    // SAFETY: as in `begin`, and the header has it pass `count` values.
    let (host, key, values) =
        unsafe { (Host::of(call), raw::text(key), raw::slice(values, count)) };
    host.listener.finding(Finding::Measure(key.into(), values.into()));
}

pub(super) unsafe extern "C" fn fail(call: *const copep_call, message: *const c_char) -> u32 {
    // SAFETY: as in `begin`.
    let (host, message) = unsafe { (Host::of(call), raw::text(message)) };
    host.failure.get_or_init(|| message.into_owned());
    sys::COPEP_FAILED
}
