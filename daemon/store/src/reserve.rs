//! Room that is set aside for the day when the disk is full: giving space back takes some first.

use std::fs::File;

use rustix::fs::{FallocateFlags, fallocate, fstatvfs};

use crate::Store;

const FILE: &str = "reserve";

/// The least is for a commit, and the most for what is left of the largest pack.
const LEAST_BYTES: u64 = 1 << 20;
const MOST_BYTES: u64 = 256 << 20;

impl Store {
    /// Sets aside a sixteenth of the records' size, if that leaves as much again free. A file
    /// system that cannot do so goes without.
    #[doc(hidden)]
    pub fn keep_reserve(&self) {
        let wanted = (self.size() / 16).clamp(LEAST_BYTES, MOST_BYTES);
        let keep = || {
            self.require_tenure().ok()?;
            let file =
                File::options().create(true).append(true).open(self.path().join(FILE)).ok()?;
            let (kept, disk) = (file.metadata().ok()?.len(), fstatvfs(&file).ok()?);
            if kept > 2 * wanted {
                file.set_len(wanted).ok()?;
            } else if kept < wanted && disk.f_bavail.saturating_mul(disk.f_frsize) >= 2 * wanted {
                fallocate(&file, FallocateFlags::empty(), 0, wanted).ok()?;
            }
            Some(())
        };
        keep();
    }

    /// Frees the room that was set aside.
    #[doc(hidden)]
    pub fn spend_reserve(&self) {
        let _ = self.withdraw_file(FILE);
    }
}
