//! The real binary, on simulated and typed data.

mod builders;
mod factors;
mod families;
mod figures;
mod genes;
mod input;
mod likelihood;
mod lineages;
mod placing;
mod plugins;
mod reads;
mod regions;
mod service;
mod store;
mod trees;
