//! The identity of the running code, on which everything that is computed and stored depends.

use std::sync::LazyLock;
use std::time::SystemTime;

use copep_model::Digest;

/// Differs between any two programs that could compute different results, be it through our source,
/// a dependency or the compiler. Nobody has to remember to raise a number.
pub(crate) static CODE: LazyLock<Digest> = LazyLock::new(|| {
    // The linker's hash of the program costs nothing to read.
    let linked = buildid::build_id().map(Digest::of);
    let read = || std::env::current_exe().and_then(std::fs::read).ok().map(Digest::of);
    // Code that cannot be told from other code trusts no earlier process.
    let unique = || {
        Digest::of(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos().to_le_bytes())
    };
    linked.or_else(read).unwrap_or_else(unique)
});
