//! Assembles samples of reads one by one, on threads of its own.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use rayon::ThreadPool;

use super::shared::{Message, Shared};
use super::worker::background_pool;
use crate::Error;

#[derive(Default)]
pub(super) struct Assembler {
    /// There is one while a sample is being assembled.
    pool: Option<ThreadPool>,
}

impl Assembler {
    /// Starts on the next sample, unless one is under way.
    pub fn start(&mut self, shared: &Arc<Shared>) -> Result<(), Error> {
        if self.pool.is_none() {
            let shared = Arc::clone(shared);
            self.pool.insert(background_pool(false)?).spawn(move || {
                shared.engine.assemble_next(&shared.assembling);
                shared.assembled.fetch_add(1, Relaxed);
                shared.tell(Message::Assembled);
            });
        }
        Ok(())
    }

    pub fn finished(&mut self) {
        self.pool = None;
    }
}
