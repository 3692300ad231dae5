//! The record of a method's tree, with the genomes that are its leaves and what was said of it.

use copep_model::{GenomeId, Node, Tree};
use copep_store::{Mapped, Record};

use crate::key::encoded;
use crate::remarks::stored_steps;
use crate::{Error, Remarks};

pub(super) fn new(ids: &[GenomeId], tree: &Tree, remarks: &Remarks) -> Record<'static> {
    Record::default().value(&ids).value(&tree.nodes()).value(remarks).array(encoded(&remarks.steps))
}

pub(super) fn tree(record: &Mapped) -> Result<(Vec<GenomeId>, Tree), Error> {
    let (ids, nodes): (Vec<GenomeId>, Vec<Node>) = (record.value(0)?, record.value(1)?);
    let tree = Tree::new(ids.len(), nodes).map_err(Error::analysis)?;
    Ok((ids, tree))
}

pub(super) fn remarks(record: &Mapped) -> Result<Remarks, Error> {
    let mut remarks: Remarks = record.value(2)?;
    remarks.steps = stored_steps(record, 3);
    Ok(remarks)
}
