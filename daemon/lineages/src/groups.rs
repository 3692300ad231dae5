//! Which genomes are close enough to be compared on all that they have.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::sketch::{Likeness, Sketch};

/// Genomes are compared only if they share one of this many lowest words.
const SCREEN: usize = 64;
/// A word that so many groups have tells of no kinship, and would have every pair compared.
const COMMON: usize = 64;
/// A genome is tried with at most so many of the members of a group that have one word.
const LONGEST_RUN: usize = 256;
/// It gives up on a group once the squares of its gaps to members, in reaches, add up to so much. It
/// tries at least so many.
const PATIENCE: (f64, f64) = (256.0, 4.0);
/// From so many letters on, a sixteenth of a sketch tells something.
const LARGE: f64 = 100_000.0;
/// Fewer shared words than this say too little of identity.
const FEWEST_WORDS: usize = 12;
/// The share of each genome that the other must have. A mixture of two species has half of its DNA
/// from each, and so does not join them.
const OVERLAP: f64 = 0.6;
/// A partial genome has at least this share of a whole one. A plasmid has less.
const FRAGMENT: f64 = 0.15;
/// The members that make a reference.
const DONORS: usize = 3;

/// How close the members of a group are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// An outbreak, a clone or one virus, told by DNA.
    Lineage,
    /// About a species, told by proteins.
    Clade,
}

copep_model::spell!(Depth { Lineage = "lineage", Clade = "clade" });

impl Depth {
    /// The highest share of letters in which neighbours differ.
    ///
    /// A lineage ends where differences are so many that the depth above sees enough of them:
    /// at 10,000, which is 0.25% of a large bacterium, and at 5% for a virus or an organelle.
    pub fn reach(self, size: f64) -> f64 {
        match self {
            Self::Lineage => (10_000.0 / size).clamp(0.0025, 0.05),
            Self::Clade => 0.04,
        }
    }
}

/// Items joined into sets, each known by its lowest item.
pub struct Linkage(Vec<usize>);

impl Linkage {
    /// Each item alone.
    pub fn new(items: usize) -> Self {
        Self((0..items).collect())
    }

    /// The lowest item of an item's set.
    pub fn first(&mut self, mut item: usize) -> usize {
        while self.0[item] != item {
            self.0[item] = self.0[self.0[item]];
            item = self.0[item];
        }
        item
    }

    /// Joins the sets of two items.
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.first(a), self.first(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// The items of each set, ascending, and the sets in the order of their lowest.
    pub fn sets(&mut self) -> Vec<Vec<usize>> {
        let mut sets = vec![Vec::new(); self.0.len()];
        (0..self.0.len()).for_each(|item| sets[self.first(item)].push(item));
        sets.retain(|set| !set.is_empty());
        sets
    }
}

/// Sorts genomes into groups by single linkage; most may be alone in theirs.
///
/// The result depends on the set of genomes only. A genome that is joined already is not compared
/// again, so one large group costs about one comparison a member.
pub fn groups(sketches: &[Sketch<'_>], depth: Depth) -> Vec<Vec<usize>> {
    groups_within(sketches, depth, 1.0)
}

/// The same where neighbours also differ in at most this share of their letters.
pub fn groups_within(sketches: &[Sketch<'_>], depth: Depth, most: f64) -> Vec<Vec<usize>> {
    // How alike two are, or else by how many times the reach they are apart.
    let close = |a: usize, b: usize| {
        let (ours, theirs) = (&sketches[a], &sketches[b]);
        let reach = depth.reach(ours.size().max(theirs.size())).min(most);
        let apart = |it: &Likeness| (1.0 - it.identity) / reach;
        if depth == Depth::Clade || ours.size().min(theirs.size()) >= LARGE {
            // Most pairs that share a word are strangers, which a few words show.
            let rough = ours.rough_likeness(theirs);
            let (usual, doubt) = (depth.reach(ours.size()) / reach, 200.0 / rough.shared as f64);
            if rough.overlap.iter().all(|&it| it < OVERLAP / 2.0)
                || apart(&rough) > usual * (2.0 + doubt)
            {
                return Err(apart(&rough));
            }
        }
        let it = ours.likeness(theirs);
        if it.shared >= FEWEST_WORDS && apart(&it) <= 1.0 { Ok(it) } else { Err(apart(&it)) }
    };
    let is_whole = |it: Likeness| it.overlap.iter().all(|&share| share >= OVERLAP);
    let (mut linkage, holders) =
        screen(sketches, |a, b| is_whole(close(a, b)?).then_some(()).ok_or(1.0));

    // Partial genomes join the one group that holds them best, so that they never bridge two.
    let sets = linkage.sets();
    let mut set_of = vec![0; sketches.len()];
    for (number, set) in sets.iter().enumerate() {
        set.iter().for_each(|&genome| set_of[genome] = number);
    }
    let largest = |set: &Vec<usize>| {
        let by_size = |a: &usize, b: &usize| sketches[*a].size().total_cmp(&sketches[*b].size());
        set.iter().copied().max_by(by_size).expect("a set has members")
    };
    let largest = Vec::from_iter(sets.iter().map(largest));
    for (set, &part) in sets.iter().zip(&largest) {
        let runs = sketches[part].words().take(SCREEN).flat_map(|word| &holders[&word]);
        let mut hosts = Vec::from_iter(runs.map(|run| set_of[run[0]]));
        hosts.retain(|&host| host != set_of[part] && sets[host].len() >= 2.max(set.len() / 4));
        hosts.sort_unstable();
        hosts.dedup();
        let holds = |whole: usize| {
            let Likeness { identity, overlap: [own, theirs], .. } = close(part, whole).ok()?;
            (own >= OVERLAP && (FRAGMENT..own).contains(&theirs)).then_some((identity, whole))
        };
        let hosts = hosts.into_iter().filter_map(|host| holds(largest[host]));
        if let Some((_, whole)) = hosts.max_by(|a, b| a.0.total_cmp(&b.0)) {
            linkage.join(part, whole);
        }
    }
    linkage.sets()
}

/// The genomes that have each word, in runs that are known to be joined.
type Holders = FxHashMap<u64, Vec<Vec<usize>>>;

/// Single linkage under any test, which is put only to pairs that share a word and are not yet joined.
/// A pair that fails it says how many times too far apart it is.
pub fn link_by(
    sketches: &[Sketch<'_>],
    link: impl FnMut(usize, usize) -> Result<(), f64>,
) -> Linkage {
    screen(sketches, link).0
}

fn screen(
    sketches: &[Sketch<'_>],
    mut link: impl FnMut(usize, usize) -> Result<(), f64>,
) -> (Linkage, Holders) {
    let (mut linkage, mut holders) = (Linkage::new(sketches.len()), Holders::default());
    for (genome, sketch) in sketches.iter().enumerate() {
        let (mut tried, mut spent) = (FxHashSet::default(), FxHashMap::default());
        for word in sketch.words().take(SCREEN) {
            let runs = holders.entry(word).or_default();
            for run in runs.iter().take(if runs.len() < COMMON { COMMON } else { 0 }) {
                let group = linkage.first(run[0]);
                let spent: &mut f64 = spent.entry(group).or_default();
                for &other in run {
                    if *spent >= PATIENCE.0 || linkage.first(group) == linkage.first(genome) {
                        break;
                    }
                    match tried.insert(other).then(|| link(genome, other)) {
                        Some(Ok(())) => linkage.join(genome, other),
                        Some(Err(gap)) => *spent += (gap * gap).min(PATIENCE.0 / PATIENCE.1),
                        None => {}
                    }
                }
            }
            match runs.iter().position(|run| linkage.first(run[0]) == linkage.first(genome)) {
                Some(own) if runs[own].len() < LONGEST_RUN => runs[own].push(genome),
                None if runs.len() < COMMON => runs.push(vec![genome]),
                _ => {}
            }
        }
    }
    (linkage, holders)
}

/// For each of some genomes, the other among `candidates` that shares most words with it, if that
/// shares enough to be aligned.
pub fn outsiders(
    sketches: &[Sketch<'_>],
    genomes: &[usize],
    candidates: &[usize],
) -> Vec<Option<usize>> {
    const WORDS: usize = 512;
    let mut holders: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for (number, &genome) in genomes.iter().enumerate() {
        sketches[genome]
            .words()
            .take(WORDS)
            .for_each(|word| holders.entry(word).or_default().push(number));
    }
    holders.retain(|_, holders| holders.len() < COMMON);
    let mut best = vec![(FEWEST_WORDS, None); genomes.len()];
    for &candidate in candidates {
        let words = sketches[candidate].words().take(WORDS);
        let mut hits =
            Vec::from_iter(words.filter_map(|word| holders.get(&word)).flatten().copied());
        hits.sort_unstable();
        for same in hits.chunk_by(|a, b| a == b) {
            if same.len() > best[same[0]].0 && candidate != genomes[same[0]] {
                best[same[0]] = (same.len(), Some(candidate));
            }
        }
    }
    best.into_iter().map(|(_, outsider)| outsider).collect()
}

/// The members that make a group's reference, given each member's size: the first three that are
/// of the usual size. Members come in the order of their hashes, so a newcomer is seldom one.
pub fn donors(sizes: &[f64]) -> Vec<usize> {
    let mut sorted = sizes.to_vec();
    sorted.sort_by(f64::total_cmp);
    let usual = sorted[3 * sorted.len() / 4];
    let mut members = Vec::from_iter(0..sizes.len());
    members.sort_by_key(|&member| !(0.9 * usual..1.2 * usual).contains(&sizes[member]));
    members.truncate(DONORS);
    members
}
