//! A library for `LD_PRELOAD` that makes writes to a store fail, redb's own among them.
//!
//! Every write, sync, resize and rename under `.copep` is a step. Step `FAIL_AT` fails with an I/O
//! error; with `DISK_FULL` set, it and all later ones fail for lack of space. The first failure
//! creates the file `failed`.
//!
//! With `DISK_BYTES` instead, writes to packs fail while the store's files take up so much.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};

const EIO: c_int = 5;
const ENOSPC: c_int = 28;
const RTLD_NEXT: isize = -1;

unsafe extern "C" {
    fn dlsym(handle: isize, name: *const c_char) -> *mut c_void;
    safe fn __errno_location() -> *mut c_int;
}

fn size_of(folder: &Path) -> u64 {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries.map(|it| size_of(&it.path()) + it.metadata().map_or(0, |it| 512 * it.blocks())).sum()
}

fn is_full(path: &str) -> Option<bool> {
    let room: u64 = std::env::var("DISK_BYTES").ok()?.parse().ok()?;
    Some(size_of(Path::new(path.split_once("packs/")?.0)) >= room)
}

fn fail(code: c_int) -> bool {
    // SAFETY: the C library gives each thread a valid errno.
    unsafe { *__errno_location() = code };
    true
}

fn fails(path: &str) -> bool {
    static STEPS: AtomicUsize = AtomicUsize::new(0);
    let Some(first) = std::env::var("FAIL_AT").ok().and_then(|it| it.parse::<usize>().ok()) else {
        return is_full(path) == Some(true) && fail(ENOSPC);
    };
    if !path.contains(".copep") {
        return false;
    }
    let (step, full) = (STEPS.fetch_add(1, Ordering::SeqCst), std::env::var("DISK_FULL").is_ok());
    let fails = step == first || (full && step > first);
    if fails {
        std::fs::File::create("failed").unwrap();
    }
    fails && fail(if full { ENOSPC } else { EIO })
}

fn of_descriptor(file: c_int) -> String {
    std::fs::read_link(format!("/proc/self/fd/{file}")).unwrap_or_default().display().to_string()
}

fn of_name(name: *const c_char) -> String {
    // SAFETY: the caller of `rename` passes a C string.
    unsafe { CStr::from_ptr(name) }.to_string_lossy().into_owned()
}

macro_rules! intercept {
    ($($name:ident($first:ident: $kind:ty $(, $rest:ident: $kinds:ty)*) -> $result:ty, $path:ident;)+) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($first: $kind $(, $rest: $kinds)*) -> $result {
            type Real = unsafe extern "C" fn($kind $(, $kinds)*) -> $result;
            if fails(&$path($first)) {
                return -1;
            }
            // SAFETY: the C library's function of this name has this signature.
            unsafe {
                let real = dlsym(RTLD_NEXT, concat!(stringify!($name), "\0").as_ptr().cast());
                std::mem::transmute::<*mut c_void, Real>(real)($first $(, $rest)*)
            }
        }
    )+};
}

intercept! {
    write(file: c_int, bytes: *const c_void, count: usize) -> isize, of_descriptor;
    pwrite64(file: c_int, bytes: *const c_void, count: usize, at: i64) -> isize, of_descriptor;
    ftruncate64(file: c_int, length: i64) -> c_int, of_descriptor;
    fsync(file: c_int) -> c_int, of_descriptor;
    fdatasync(file: c_int) -> c_int, of_descriptor;
    rename(from: *const c_char, to: *const c_char) -> c_int, of_name;
}
