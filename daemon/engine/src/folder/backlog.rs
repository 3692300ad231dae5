//! Samples of reads that wait to be assembled, apart from the scans, so that they hold up nothing.

use std::collections::BTreeMap;
use std::sync::Mutex;

use copep_model::{Cancelled, Progress};

use super::task::{Assembled, Task};
use crate::lock;

#[derive(Default)]
pub(crate) struct Backlog(Mutex<State>);

#[derive(Default)]
struct State {
    /// By the first file of each.
    wanted: BTreeMap<String, Task>,
    done: BTreeMap<String, Assembled>,
    /// The last one that was begun. They take turns, since one may keep growing.
    latest: String,
}

impl Backlog {
    /// Makes these the samples that are wanted, and gives what has been made of any of them. One
    /// whose files have changed since is wanted again.
    pub fn exchange(
        &self,
        mut wanted: BTreeMap<String, Task>,
    ) -> (BTreeMap<String, Assembled>, Vec<String>) {
        let mut state = lock(&self.0);
        let mut done = std::mem::take(&mut state.done);
        done.retain(|file, _| wanted.contains_key(file));
        wanted.retain(|file, task| !done.get(file).is_some_and(|it| it.answers(task)));
        state.wanted = wanted;
        (done, state.wanted.keys().cloned().collect())
    }

    /// Assembles one sample, if any is wanted, for as long as it is.
    pub fn work(&self, progress: &dyn Progress) {
        let mut state = lock(&self.0);
        let later = state.wanted.iter().find(|(file, _)| **file > state.latest);
        let Some((file, task)) = later.or(state.wanted.first_key_value()) else { return };
        let (file, task) = (file.clone(), task.clone());
        state.latest.clone_from(&file);
        drop(state);
        if let Ok(assembled) = task.run(&WhileWanted { backlog: self, file: &file, progress }) {
            lock(&self.0).done.insert(file, assembled);
        }
    }
}

struct WhileWanted<'a> {
    backlog: &'a Backlog,
    file: &'a str,
    progress: &'a dyn Progress,
}

impl Progress for WhileWanted<'_> {
    fn begin(&self, stage: &str, steps: u64) {
        self.progress.begin(stage, steps);
    }

    fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        lock(&self.backlog.0).wanted.get(self.file).ok_or(Cancelled)?;
        self.progress.advance(steps)
    }
}
