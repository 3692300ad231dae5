//! `--memory`, for work on plain files. A collection's engine keeps its own budget.

use std::time::Duration;

use anyhow::{Result, ensure};
use copep_service::{estimate_for_files, heap};

use crate::global::Global;
use crate::output;

const LOOK: Duration = Duration::from_millis(20);

impl Global {
    /// Refuses a tree that cannot fit, with a matrix for each of so many genes.
    pub fn require_memory(&self, taxa: usize, genes: usize) -> Result<()> {
        self.require_bytes(taxa, estimate_for_files(taxa, genes))
    }

    /// Refuses work on so many taxa that needs more than the budget.
    pub fn require_bytes(&self, taxa: usize, needed: u64) -> Result<()> {
        let limit = self.memory.or_else(heap::of_machine).unwrap_or(u64::MAX);
        ensure!(
            needed <= limit,
            "{taxa} taxa need about {} MB of memory, and the budget is {} MB: \
             raise --memory, or use fewer taxa",
            needed.div_ceil(1_000_000),
            limit / 1_000_000
        );
        Ok(())
    }

    /// From now on, ends the process with an error if its heap outgrows the budget.
    pub fn hold_to_memory(&self) {
        let Some(limit) = self.memory else { return };
        std::thread::spawn(move || {
            while !heap::exceeds(limit) {
                std::thread::sleep(LOOK);
            }
            let megabytes = limit / 1_000_000;
            output::error(&format!(
                "the heap outgrew the budget of {megabytes} MB: raise --memory"
            ));
            std::process::exit(1);
        });
    }
}
