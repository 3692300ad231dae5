//! What other programs make of our output: a browser, a terminal, Biopython and DendroPy.

mod page;
mod print;
mod readers;
mod terminal;
mod watching;
