//! `place`.

use copep_engine::methods::place;
use copep_protocol::Reply;
use copep_protocol::placing::{PlaceQuery, Placement, Placements};

use super::collection::file_note;
use super::lineages::of_core;
use super::route::absolute;
use crate::Error;
use crate::context::Context;

pub(super) fn place(context: &Context<'_>, query: PlaceQuery) -> Result<Placements, Error> {
    query.files.iter().try_for_each(|file| absolute(file).map(drop))?;
    let (tree, found, faults) =
        context.analyse(&of_core(query.options), |job| place::place(job, &query.files))?;
    faults.iter().for_each(|note| context.reporter.listener.send(Reply::Rejected(file_note(note))));
    if found.is_empty() {
        return Err(Error::refused("these files hold no genome to place"));
    }
    let mut answer = Placements::default();
    answer.tree = copep_trees::newick::write_numbered(&tree.value, &tree.names);
    for place::Placement { name, anchor, nearest, confidence } in found {
        let mut it = Placement::default();
        it.sister =
            anchor.sister(&tree.value).into_iter().map(|leaf| tree.names[leaf].clone()).collect();
        it.sister.sort();
        (it.name, it.nearest, it.confidence) = (name, tree.names[nearest].clone(), confidence);
        (it.branch, it.pendant_length) = (anchor.node, anchor.pendant);
        it.distal_length = anchor.height * tree.value.nodes()[anchor.node].length.unwrap_or(0.0);
        answer.placements.push(it);
    }
    Ok(answer)
}
