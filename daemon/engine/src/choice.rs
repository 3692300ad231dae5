//! Some of a collection's genomes, chosen for one query.

use std::collections::HashMap;

use wildmatch::WildMatch;

use crate::{Genome, Snapshot};

/// Names and patterns, and which of them have fitted a genome.
struct Wanted<'a> {
    given: &'a [String],
    /// The place of each in `given`.
    names: HashMap<&'a str, usize>,
    patterns: Vec<(WildMatch, usize)>,
    has_fitted: Vec<bool>,
}

impl<'a> Wanted<'a> {
    fn new(given: &'a [String]) -> Self {
        let texts = given.iter().map(String::as_str).zip(0..);
        let wild = texts.clone().filter(|(text, _)| text.contains(['*', '?']));
        let patterns = wild.map(|(text, place)| (WildMatch::new(text), place)).collect();
        Self { given, names: texts.collect(), patterns, has_fitted: vec![false; given.len()] }
    }

    /// A genome goes by its name, its file, the folders above that, and each `column=value`.
    fn fits(&mut self, genome: &Genome) -> bool {
        let folders = genome.file.match_indices('/').map(|(at, _)| &genome.file[..at]);
        let files = [&*genome.name, &genome.file].into_iter().chain(genome.file.rsplit('/').next());
        let cells = Vec::from_iter(genome.metadata.iter().map(|(key, it)| format!("{key}={it}")));
        let mut places = Vec::new();
        for text in files.chain(folders).chain(cells.iter().map(String::as_str)) {
            let is_cell = cells.iter().any(|cell| cell == text);
            let fits = |&&(ref it, place): &&(WildMatch, usize)| {
                (!is_cell || self.given[place].contains('=')) && it.matches(text)
            };
            places.extend(
                self.patterns
                    .iter()
                    .filter(fits)
                    .map(|it| it.1)
                    .chain(self.names.get(text).copied()),
            );
        }
        places.iter().for_each(|&place| self.has_fitted[place] = true);
        !places.is_empty()
    }

    fn idle(self) -> Vec<&'a str> {
        let idle = self.given.iter().filter(|text| !self.has_fitted[self.names[text.as_str()]]);
        idle.map(String::as_str).collect()
    }
}

impl Snapshot {
    /// The genomes that fit something in `include`, if that is not empty, and nothing in `exclude`.
    /// With them comes what fitted no genome in each list.
    #[doc(hidden)]
    pub fn choose<'a>(
        &self,
        include: &'a [String],
        exclude: &'a [String],
    ) -> (Self, [Vec<&'a str>; 2]) {
        let [mut included, mut excluded] = [include, exclude].map(Wanted::new);
        let is_chosen = |&genome: &usize| {
            let genome = &self.genomes[genome];
            (include.is_empty() | included.fits(genome)) & !excluded.fits(genome)
        };
        let mut chosen = self.part(&Vec::from_iter((0..self.genomes.len()).filter(is_chosen)));
        chosen.is_choice = true;
        (chosen, [included.idle(), excluded.idle()])
    }
}
