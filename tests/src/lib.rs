//! What the end-to-end tests, the real-data tests and the benchmarks have in common.

mod browser;
mod counts;
mod data;
pub mod iqtree;
mod lab;
pub mod manual;
pub mod phylip;
mod run;
mod sequencer;
pub mod sets;
pub mod timing;

pub use browser::Browser;
pub use counts::Counted;
pub use data::{data, peer, score};
pub use lab::{Lab, Simulated, Watching, eventually, wrong_splits};
pub use run::{Ran, binary, run};
pub use sequencer::{Sequencer, art, back_translate};
