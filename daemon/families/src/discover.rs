//! Groups the panel's proteins into candidate families by reciprocal best hits.

use copep_model::Proteins;
use rayon::prelude::*;

use crate::index::PeptideIndex;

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
    similarity: f32,
}

/// Candidate families with no protein in common, best first: those that are in most genomes, in
/// one copy, and conserved.
///
/// The first few genomes are the `anchors`: a family must have a member in one of them.
pub(crate) fn candidates(panel: &[Proteins<'_>], k: usize, anchors: usize) -> Vec<Vec<Member>> {
    let anchors = anchors.min(panel.len());
    let mut groups: Vec<Group> =
        (0..anchors).into_par_iter().flat_map_iter(|anchor| groups_of(panel, anchor, k)).collect();
    let least = panel.len().div_ceil(2).max(2);
    groups.retain(|group| group.members.len() >= least);
    let merit = |group: &Group| group.spread + 0.1 * group.similarity;
    let sequence = |group: &Group| panel[group.members[0].genome].get(group.members[0].protein);
    groups.sort_by(|a, b| merit(b).total_cmp(&merit(a)).then_with(|| sequence(a).cmp(sequence(b))));

    let mut taken: Vec<Vec<bool>> = panel.iter().map(|genome| vec![false; genome.len()]).collect();
    groups.retain_mut(|group| {
        group.members.retain(|member| !taken[member.genome][member.protein]);
        let free = group.members.len() >= least;
        if free {
            group.members.iter().for_each(|member| taken[member.genome][member.protein] = true);
        }
        free
    });
    groups.into_iter().map(|group| group.members).collect()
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
                group.similarity += hit.similarity;
                unrivalled[target] = Some(hit.similarity);
            } else if let Some(best) = unrivalled[target].take() {
                group.spread -= hit.similarity / best;
            }
            (protein_seen[protein], target_seen[target]) = (true, true);
        }
    }
    groups
}
