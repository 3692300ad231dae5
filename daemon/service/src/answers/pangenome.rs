//! `pangenome`.

use std::cmp::Reverse;

use copep_engine::Genome;
use copep_model::Options;
use copep_protocol::pangenome::{GeneGroup, Pangenome, PangenomeQuery};

use crate::Error;
use crate::context::Context;

pub(super) fn pangenome(context: &Context<'_>, query: PangenomeQuery) -> Result<Pangenome, Error> {
    let identity = query.identity.unwrap_or(70.0);
    if !(50.0..=100.0).contains(&identity) {
        return Err(Error::refused("the identity must be from 50 to 100 per cent"));
    }
    let families = context.analyse(&Options::default(), |job| job.pangenome(identity / 100.0))?;
    let (genomes, mut answer) = (&context.snapshot.genomes, Pangenome::default());
    let proteins = genomes.iter().map(Genome::proteins).collect::<Result<Vec<_>, _>>()?;
    answer.genomes = context.snapshot.names().to_vec();
    answer.genomes.sort();
    let places = Vec::from_iter(
        genomes.iter().map(|it| answer.genomes.partition_point(|name| *name < it.name)),
    );

    for members in families {
        let mut group = GeneGroup::default();
        for member in members {
            let proteins = proteins[member.genome];
            let header = proteins.header(member.protein);
            let (id, description) = header.split_once(' ').unwrap_or((header, ""));
            if group.annotation.is_empty() {
                group.annotation = description.trim().into();
            }
            group.members.push((
                places[member.genome],
                id.into(),
                proteins.get(member.protein).len(),
            ));
        }
        group.members.sort();
        answer.families.push(group);
    }
    answer.families.sort_by_cached_key(|group| Reverse(group.by_genome().count()));
    for (group, number) in answer.families.iter_mut().zip(1..) {
        group.name = format!("group_{number}");
    }
    Ok(answer)
}
