//! Groups the panel's proteins into candidate families by reciprocal best hits.

use std::ops::Range;

use copep_model::Proteins;
use rayon::prelude::*;

use crate::index::PeptideIndex;
use crate::panel::median;

/// One protein of one panel genome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Member {
    pub genome: usize,
    pub protein: usize,
}

/// An anchor's protein and its reciprocal best hits.
#[derive(Clone, Debug, Default)]
struct Group {
    members: Vec<Member>,
    /// Each genome adds up to 1: the less, the closer a paralogue comes to its best hit.
    spread: f32,
    /// That of each member but the first to the anchor's protein.
    similarities: Vec<f32>,
}

impl Group {
    fn merit(&self) -> f32 {
        self.spread + 0.1 * self.similarities.iter().sum::<f32>()
    }

    /// Each member but the first, with its similarity as a share of the group's upper quartile.
    fn closeness(&self) -> impl Iterator<Item = (Member, f32)> {
        let mut sorted = self.similarities.clone();
        sorted.sort_by(f32::total_cmp);
        let usual = sorted.get(sorted.len() * 3 / 4).copied().unwrap_or(1.0);
        self.members[1..]
            .iter()
            .zip(&self.similarities)
            .map(move |(&member, own)| (member, own / usual))
    }
}

/// The completeness of a panel is judged by so many of its best families.
const TELLING: usize = 200;

/// A panel that is less complete than this is taken to consist of partial genomes.
const COMPLETE: f64 = 0.8;

/// A member of a partial genome must be at least this share as close as is usual for that genome.
const STAND_IN: f32 = 0.25;

/// Families that may serve, best first: those that are in most genomes, in one copy, and conserved.
/// No two have a protein in common.
pub(crate) struct Candidates {
    pub families: Vec<Vec<Member>>,
    /// Whether the panel's genomes lack many of them by chance.
    pub is_partial: bool,
}

/// The first few genomes are the `anchors`: a family must have a member in one of them, and in half
/// of the panel. Partial genomes take twice the anchors, and a family need only be in half as many
/// of them as a universal one would be.
pub(crate) fn candidates(panel: &[Proteins<'_>], k: usize, anchors: usize) -> Candidates {
    let groups_from = |anchors: Range<usize>| -> Vec<Group> {
        let anchors = (anchors.start..anchors.end.min(panel.len())).into_par_iter();
        anchors.flat_map_iter(|anchor| groups_of(panel, anchor, k)).collect()
    };
    let least = |share: f64| ((share * panel.len() as f64 / 2.0).ceil() as usize).max(2);
    let mut groups = groups_from(0..anchors);
    rank(panel, &mut groups);
    let best = disjoint(panel, &groups, least(0.5)).take(TELLING);
    let completeness = completeness(panel.len(), &Vec::from_iter(best));
    let is_partial = completeness < COMPLETE;
    if is_partial {
        groups.extend(groups_from(anchors..2 * anchors));
        drop_stand_ins(panel.len(), &mut groups);
        rank(panel, &mut groups);
    }
    let least = least(if is_partial { completeness * completeness.sqrt() } else { 1.0 });
    Candidates { families: disjoint(panel, &groups, least).collect(), is_partial }
}

/// Where a genome lacks a gene, its best hit may be a paralogue, which would merge two families.
/// Such a member is far less close than the same two genomes are in other groups.
fn drop_stand_ins(genomes: usize, groups: &mut [Group]) {
    let pair = |group: &Group, member: Member| group.members[0].genome * genomes + member.genome;
    let mut by_pair = vec![Vec::new(); genomes * genomes];
    for group in groups.iter() {
        group.closeness().for_each(|(member, own)| by_pair[pair(group, member)].push(own));
    }
    let usual = Vec::from_iter(by_pair.into_iter().map(median));
    for group in groups {
        let is_close = |(member, own)| own >= STAND_IN * usual[pair(group, member)];
        let kept = Vec::from_iter(group.closeness().map(is_close));
        let (mut members, mut similarities) = ([&true].into_iter().chain(&kept), kept.iter());
        group.members.retain(|_| members.next() == Some(&true));
        group.similarities.retain(|_| similarities.next() == Some(&true));
        group.spread -= (kept.len() - group.similarities.len()) as f32;
    }
}

fn rank(panel: &[Proteins<'_>], groups: &mut Vec<Group>) {
    groups.retain(|group| group.members.len() > 1);
    let sequence = |group: &Group| panel[group.members[0].genome].get(group.members[0].protein);
    groups
        .sort_by(|a, b| b.merit().total_cmp(&a.merit()).then_with(|| sequence(a).cmp(sequence(b))));
}

/// Each group in turn without the proteins of those before it, if it still has `least` members.
fn disjoint(
    panel: &[Proteins<'_>],
    groups: &[Group],
    least: usize,
) -> impl Iterator<Item = Vec<Member>> {
    let mut taken: Vec<Vec<bool>> = panel.iter().map(|genome| vec![false; genome.len()]).collect();
    groups.iter().filter_map(move |group| {
        let mut members = group.members.clone();
        members.retain(|member| !taken[member.genome][member.protein]);
        (members.len() >= least).then(|| {
            members.iter().for_each(|member| taken[member.genome][member.protein] = true);
            members
        })
    })
}

/// The chance that a genome has a family of another's. Pairs that share nothing are not counted:
/// they are unrelated, not partial.
fn completeness(genomes: usize, families: &[Vec<Member>]) -> f64 {
    let mut shared = vec![vec![0; genomes]; genomes];
    for family in families {
        for a in family {
            family.iter().for_each(|b| shared[a.genome][b.genome] += 1);
        }
    }
    let (mut found, mut sought) = (0, 0);
    for (a, row) in shared.iter().enumerate() {
        for (_, &count) in row.iter().enumerate().filter(|&(b, &count)| b != a && count > 0) {
            (found, sought) = (found + count, sought + row[a]);
        }
    }
    if sought == 0 { 1.0 } else { f64::from(found) / f64::from(sought) }
}

/// The group of each distinct protein of one genome.
fn groups_of(panel: &[Proteins<'_>], anchor: usize, k: usize) -> Vec<Group> {
    // In the order of their sequences, so that the order in the file has no bearing on ties.
    let own = panel[anchor];
    let mut targets: Vec<usize> = (0..own.len()).collect();
    targets.sort_by_key(|&protein| own.get(protein));
    targets.dedup_by_key(|protein| own.get(*protein));
    let alone = |&protein: &usize| (own.get(protein).len(), vec![own.get(protein)]);
    let index = PeptideIndex::new(k, 1, &Vec::from_iter(targets.iter().map(alone)));

    let others: Vec<usize> = (0..panel.len()).filter(|&genome| genome != anchor).collect();
    let hits: Vec<_> = others.par_iter().map(|&genome| index.hits(panel[genome])).collect();
    let mut groups: Vec<Group> = (targets.iter())
        .map(|&protein| Group {
            members: vec![Member { genome: anchor, protein }],
            ..Group::default()
        })
        .collect();
    for (genome, hits) in others.into_iter().zip(hits) {
        let mut protein_seen = vec![false; panel[genome].len()];
        let mut target_seen = vec![false; targets.len()];
        let mut unrivalled = vec![None; targets.len()];
        for hit in hits {
            let (protein, target) = (hit.protein as usize, hit.target as usize);
            let group = &mut groups[target];
            if !protein_seen[protein] && !target_seen[target] {
                group.members.push(Member { genome, protein });
                group.spread += 1.0;
                group.similarities.push(hit.similarity);
                unrivalled[target] = Some(hit.similarity);
            } else if let Some(best) = unrivalled[target].take() {
                group.spread -= hit.similarity / best;
            }
            (protein_seen[protein], target_seen[target]) = (true, true);
        }
    }
    groups
}
