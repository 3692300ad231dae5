//! Arrays and text as C passes them.

#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_char};

/// # Safety
/// Unless `length` is 0, `start` must point to that many elements, unchanged during `'a`.
pub(crate) unsafe fn slice<'a, T>(start: *const T, length: usize) -> &'a [T] {
    // SAFETY: by the caller's promise.
    if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(start, length) } }
}

/// # Safety
/// As for [`slice`], unless `start` is null.
pub(crate) unsafe fn optional<'a, T>(start: *const T, length: usize) -> Option<&'a [T]> {
    // SAFETY: by the caller's promise.
    (!start.is_null()).then(|| unsafe { slice(start, length) })
}

/// # Safety
/// Unless `length` is 0, `start` must point to that many elements, not shared during `'a`.
pub(crate) unsafe fn slice_mut<'a, T>(start: *mut T, length: usize) -> &'a mut [T] {
    // SAFETY: by the caller's promise.
    if length == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(start, length) } }
}

/// # Safety
/// `start` must be null, which reads as no text, or point to a C string that lives during `'a`.
pub(crate) unsafe fn text<'a>(start: *const c_char) -> Cow<'a, str> {
    // SAFETY: by the caller's promise.
    if start.is_null() { "".into() } else { unsafe { CStr::from_ptr(start) }.to_string_lossy() }
}

/// The text up to its first NUL, which is all that C would see of it.
pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.split('\0').next().unwrap_or_default()).unwrap_or_default()
}
