//! What a collection knows of its tree beyond the names table: its unit, lineages and clusters.

use anyhow::Result;
use copep_figures::Metadata;
use copep_model::steps::Step;
use copep_protocol::lineages::ClustersQuery;
use copep_protocol::trees::TreeMore;

use super::asker::Asker;

const SUBSTITUTIONS: &str = "substitutions per site";

/// The unit of each of our distances that has one.
const UNITS: [(&[&str], &str); 2] = [
    (&["core", "poisson", "gamma", "jtt", "jc69"], SUBSTITUTIONS),
    (&["p"], "differences per site"),
];

/// Adds what turns the tree's branch lengths into a scale bar.
pub fn add_scale(metadata: &mut Metadata, more: &TreeMore) {
    metadata.unit = more.steps.iter().rev().find_map(unit).map(String::from);
    for lineage in &more.lineages {
        metadata.add_lineage(&lineage.name, &lineage.members, lineage.bases.into());
    }
}

/// Adds the columns `lineage` and `cluster`. A genome that is near no other is in neither.
pub fn add_groups(metadata: &mut Metadata, more: &TreeMore, asker: &mut impl Asker) -> Result<()> {
    let mut clusters = Vec::new();
    if !more.lineages.is_empty() {
        clusters = asker.ask(&ClustersQuery::default())?.clusters;
        clusters.retain(|cluster| cluster.members.len() > 1);
    }
    metadata.add_groups("lineage", more.lineages.iter().map(|it| (&*it.name, &*it.members)));
    metadata.add_groups("cluster", clusters.iter().map(|it| (&*it.name, &*it.members)));
    Ok(())
}

fn unit(step: &Step) -> Option<&'static str> {
    match step {
        Step::Distances { by, .. } if by.built_in => {
            UNITS.iter().find(|(names, _)| names.contains(&&*by.name)).map(|&(_, unit)| unit)
        }
        Step::Refinement { likelihood: Some(_), .. }
        | Step::Clades { .. }
        | Step::Lineages { .. } => Some(SUBSTITUTIONS),
        _ => None,
    }
}
