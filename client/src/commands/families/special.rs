//! `copep families --special-to`: the genes that mark a group of genomes.

use std::path::Path;

use anyhow::{Result, ensure};
use copep_figures::leaves_named;
use copep_protocol::pangenome::{GeneGroup, Pangenome};
use copep_protocol::presentation::MetadataQuery;
use serde::Serialize;
use serde_json::json;

use crate::output::{self, Output};
use crate::session::Session;
use crate::table::Table;

/// A family that a group has and the other genomes lack, or the other way round.
#[derive(Serialize)]
struct Marker<'a> {
    family: &'a str,
    /// Whether it is the group that has it.
    present: bool,
    /// The number of genomes that have it, within the group and outside.
    inside: usize,
    outside: usize,
    example: &'a str,
    annotation: &'a str,
}

/// Whether each of these genomes is in a group, given as names, a file of them, or `COLUMN=VALUE`.
pub fn members(group: &str, names: &[String], session: &mut Session) -> Result<Vec<bool>> {
    let mut chosen = vec![false; names.len()];
    let mut choose = |list: &str| {
        leaves_named(list, names).map(|all| all.into_iter().for_each(|it| chosen[it] = true))
    };
    match (choose(group), group.split_once('=')) {
        (Ok(()), _) => {}
        (Err(_), _) if Path::new(group).is_file() => {
            let text = copep_formats::read_text(group.as_ref())?;
            text.lines().filter(|line| !line.trim().is_empty()).try_for_each(choose)?;
        }
        (Err(_), Some((column, value))) => {
            let has = |(title, own): (&String, &String)| {
                title.eq_ignore_ascii_case(column) && own == value
            };
            let rows = session.ask(&MetadataQuery::default())?;
            rows.iter()
                .filter(|(_, row)| row.iter().any(has))
                .try_for_each(|(name, _)| choose(name))?;
        }
        (Err(unknown), None) => return Err(unknown.into()),
    }
    ensure!(chosen.contains(&true), "no genome is in the group `{group}`");
    ensure!(
        chosen.contains(&false),
        "every genome is in the group `{group}`, so nothing sets it apart"
    );
    Ok(chosen)
}

/// `leeway` is the share of the group, and of the others, that may be exceptions.
pub fn write(
    pangenome: &Pangenome,
    group: &[bool],
    leeway: f64,
    output: &Output,
    json: bool,
) -> Result<()> {
    let size = group.iter().filter(|&&is_in| is_in).count();
    let others = group.len() - size;
    let mut markers = Vec::new();
    for family in &pangenome.families {
        let GeneGroup { name, annotation, members, .. } = family;
        let inside = family.by_genome().filter(|members| group[members[0].0]).count();
        let outside = family.by_genome().count() - inside;
        let present = inside * others > outside * size;
        let exceptions =
            if present { [size - inside, outside] } else { [inside, others - outside] };
        if exceptions
            .into_iter()
            .zip([size, others])
            .all(|(count, of)| count as f64 <= leeway * of as f64)
        {
            let example = members.iter().find(|it| group[it.0] == present).map_or("", |it| &it.1);
            let marker = Marker { family: name, present, inside, outside, example, annotation };
            markers.push(((!present, exceptions[0] + exceptions[1]), marker));
        }
    }
    markers.sort_by_key(|&(rank, _)| rank);
    let markers = Vec::from_iter(markers.into_iter().map(|(_, marker)| marker));
    if json {
        let members =
            pangenome.genomes.iter().zip(group).filter(|(_, is_in)| **is_in).map(|(name, _)| name);
        return output.json(
            &json!({"group": Vec::from_iter(members), "others": others, "families": markers}),
        );
    }
    output::note(&format!("the group has {size} of the {} genomes", group.len()));
    let mut table =
        Table::new(["family", "in the group", "inside", "outside", "example", "annotation"]);
    for it in markers {
        let (state, counts) = (
            if it.present { "present" } else { "absent" },
            [it.inside, it.outside].map(|n| n.to_string()),
        );
        table.row(
            [it.family, state, &counts[0], &counts[1], it.example, it.annotation].map(String::from),
        );
    }
    table.print(output)
}
