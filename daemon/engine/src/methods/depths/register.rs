//! The names of clusters, and what has happened to them.
//!
//! Unlike a tree, these follow from the order of arrivals: a cluster keeps its name as it grows. So
//! a register cannot be made again, and is a lasting record, in JSON so that it can gain fields.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use copep_model::GenomeId;
use serde::{Deserialize, Serialize};

/// Something that happened to a cluster.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct News {
    /// The generation in which it was seen.
    pub generation: u64,
    /// The cluster's name.
    pub cluster: String,
    /// What happened.
    pub what: Happening,
}

/// What can happen to a cluster.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[allow(missing_docs)]
pub enum Happening {
    /// A newcomer joined it, so far from its nearest member.
    Joined { genome: String, beside: String, distance: f64 },
    /// Another was merged into it, and that name is no more.
    Absorbed { other: String },
    /// It broke away from another.
    Split { from: String },
}

/// A genome of a cluster.
pub(super) struct Member<'a> {
    pub name: &'a str,
    pub id: GenomeId,
    /// The nearest other member, and how near.
    pub nearest: Option<(&'a str, f64)>,
}

/// The clusters of one threshold as they last were, and all news of them.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Register {
    pub generation: u64,
    /// The highest number that a cluster has had.
    last: u64,
    members: Vec<(String, GenomeId, u64)>,
    pub news: Vec<News>,
}

fn name(number: u64) -> String {
    format!("cluster{number}")
}

impl Register {
    /// Names today's clusters. The oldest name among a cluster's members stays; where a cluster has
    /// come apart, its name stays with most of its members. A genome is known again by its name or,
    /// if it was renamed, by its contents.
    pub fn update(&mut self, generation: u64, clusters: &[Vec<Member<'_>>]) -> Vec<String> {
        let earlier = std::mem::take(&mut self.members);
        let by_name: HashMap<&str, u64> = earlier.iter().map(|it| (&*it.0, it.2)).collect();
        let today: HashMap<&str, ()> = clusters.iter().flatten().map(|it| (it.name, ())).collect();
        let gone = earlier.iter().filter(|it| !today.contains_key(&*it.0));
        let by_id: HashMap<GenomeId, u64> = gone.map(|it| (it.1, it.2)).collect();
        let former =
            |member: &Member<'_>| by_name.get(member.name).or(by_id.get(&member.id)).copied();

        let mut heirs: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
        for (place, cluster) in clusters.iter().enumerate() {
            cluster
                .iter()
                .filter_map(former)
                .for_each(|old| heirs.entry(old).or_default().push(place));
        }
        let mut inherited = vec![Vec::new(); clusters.len()];
        for (old, places) in heirs {
            let most = places.chunk_by(|a, b| a == b).min_by_key(|same| Reverse(same.len()));
            most.into_iter().for_each(|same| inherited[same[0]].push(old));
        }

        let is_first = self.last == 0;
        let mut names = Vec::new();
        for (cluster, inherited) in clusters.iter().zip(inherited) {
            let mut happened = Vec::from_iter(
                inherited.iter().skip(1).map(|&old| Happening::Absorbed { other: name(old) }),
            );
            let number = inherited.first().copied().unwrap_or_else(|| {
                happened.extend(
                    cluster
                        .iter()
                        .filter_map(former)
                        .min()
                        .map(|old| Happening::Split { from: name(old) }),
                );
                self.last += 1;
                self.last
            });
            for member in cluster {
                if let (None, Some((beside, distance))) = (former(member), member.nearest) {
                    happened.push(Happening::Joined {
                        genome: member.name.into(),
                        beside: beside.into(),
                        distance,
                    });
                }
                self.members.push((member.name.into(), member.id, number));
            }
            let news = happened.into_iter().filter(|_| !is_first);
            self.news.extend(news.map(|what| News { generation, cluster: name(number), what }));
            names.push(name(number));
        }
        self.generation = generation;
        names
    }
}

#[cfg(test)]
mod tests {
    use copep_model::Digest;

    use super::*;

    /// Each letter is a genome; a capital is the same genome renamed.
    fn update(register: &mut Register, clusters: &'static str) -> (String, Vec<Happening>) {
        let member = |name: &'static str| {
            let digest = Digest::of(name.to_lowercase());
            Member {
                name,
                id: GenomeId { sequences: digest, details: digest },
                nearest: Some(("a", 1.0)),
            }
        };
        let cluster =
            |names: &'static str| (0..names.len()).map(|at| member(&names[at..=at])).collect();
        let names = register.update(1, &Vec::from_iter(clusters.split(' ').map(cluster)));
        (
            names.join(" ").replace("cluster", ""),
            register.news.drain(..).map(|it| it.what).collect(),
        )
    }

    #[test]
    fn a_name_outlasts_growth_renaming_merging_and_splitting() {
        let register = &mut Register::default();
        assert_eq!(update(register, "ab c"), ("1 2".into(), vec![]));
        let joined = Happening::Joined { genome: "d".into(), beside: "a".into(), distance: 1.0 };
        assert_eq!(update(register, "cd AB"), ("2 1".into(), vec![joined]));
        assert_eq!(
            update(register, "ABcd"),
            ("1".into(), vec![Happening::Absorbed { other: name(2) }])
        );
        assert_eq!(
            update(register, "A cd"),
            ("3 1".into(), vec![Happening::Split { from: name(1) }])
        );
    }
}
