//! `--memory`, for work on plain files. A collection's engine keeps its own budget.

use std::time::Duration;

use anyhow::{Result, ensure};
use copep_service::{estimate_for_files, heap};

use crate::cli::Global;
use crate::output;

const LOOK: Duration = Duration::from_millis(20);

/// Parses `500M`, `4 GB` or `1.5GiB` into bytes.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_lowercase();
    let bare = text.trim_end_matches('b');
    let (bare, step) = bare.strip_suffix('i').map_or((bare, 1000_f64), |bare| (bare, 1024.0));
    let units = ['k', 'm', 'g', 't'].into_iter().zip(1..);
    let mut sizes = units.filter_map(|(unit, power)| {
        Some(bare.strip_suffix(unit)?.trim().parse::<f64>().ok()? * step.powi(power))
    });
    sizes.find(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64).ok_or("write it as 500M or 4G")
}

impl Global {
    /// Refuses a tree that cannot fit, with a matrix for each of so many genes.
    pub fn require_memory(&self, taxa: usize, genes: usize) -> Result<()> {
        let needed = estimate_for_files(taxa, genes);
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

#[cfg(test)]
mod tests {
    #[test]
    fn a_size_needs_a_unit() {
        let sizes =
            ["500M", "4 GB", "1.5KiB", "500", "-1G", "G"].map(|text| super::size(text).ok());
        assert_eq!(sizes, [Some(500_000_000), Some(4_000_000_000), Some(1536), None, None, None]);
    }
}
