//! A builder's tree of an alignment, with all else that it found.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use copep_model::Tree;
use copep_plugin_api::host::Finding;

use crate::description::word;
use crate::stages::plugin_nodes;
use crate::{Call, Done, Plugin, Result, Rows, validate};

/// A tree, and what its builder states about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inference {
    /// The tree.
    pub tree: Tree,
    /// Facts for programs to read, such as `log_likelihood`.
    pub facts: BTreeMap<String, String>,
    /// Further kinds of support, each with a value for every node.
    pub measures: BTreeMap<String, Vec<Option<f64>>>,
}

impl Plugin {
    /// Fails unless it can start from a tree.
    pub fn require_refining(&self) -> Result<()> {
        match self.description.refines {
            true => Ok(()),
            false => Err(self.failed("it cannot start from a tree or weigh sites, as `ml` can")),
        }
    }

    /// The tree of aligned rows. Only a builder that [refines](crate::Description::refines) can take
    /// a `start`, or rows with weights, constant sites or replicates.
    pub fn infer(&self, rows: Rows, start: Option<&Tree>, call: Call) -> Result<Done<Inference>> {
        let (mut rows, nodes) = (rows, start.map(plugin_nodes).unwrap_or_default());
        rows.start = &nodes;
        let is_plain = rows.weights.is_none() && rows.constant_sites.is_empty();
        if !is_plain || start.is_some() || rows.replicates > 0 {
            self.require_refining()?;
        }
        if start.is_some_and(|tree| tree.taxa() != rows.taxa()) {
            return Err(self.failed("its start tree and its alignment differ in their taxa"));
        }
        self.with_findings(call, |call| self.tree(rows.into(), call))
    }

    /// Any of the builder's trees, with what it states meanwhile.
    pub fn with_findings(
        &self,
        call: Call,
        build: impl FnOnce(Call) -> Result<Done<Tree>>,
    ) -> Result<Done<Inference>> {
        let findings = Mutex::default();
        let Done { value: tree, notes, warnings } = build(call.keeping(&findings))?;
        let mut value = Inference { tree, facts: BTreeMap::new(), measures: BTreeMap::new() };
        for finding in findings.into_inner().unwrap_or_else(PoisonError::into_inner) {
            value.add(finding).map_err(|reason| self.faulty(reason))?;
        }
        Ok(Done { value, notes, warnings })
    }
}

impl Inference {
    fn add(&mut self, finding: Finding) -> std::result::Result<(), String> {
        match finding {
            Finding::Fact(key, value) => _ = self.facts.insert(word("a fact's key", &key)?, value),
            Finding::Measure(key, values) => {
                let values = validate::measure(&key, &values, &self.tree)?;
                self.measures.insert(word("a measure's key", &key)?, values);
            }
            _ => {}
        }
        Ok(())
    }
}
