//! The calling side of the ABI, for copep itself and for the tests of a plugin.

#![allow(unsafe_code)]

mod callbacks;
mod input;

use std::ffi::CString;
use std::ptr;
use std::sync::{Mutex, OnceLock, PoisonError};

pub use callbacks::{Finding, Listener, Report};
use callbacks::{Host, advance, begin, fact, fail, measure, report};
pub use input::Input;

use crate::sys::{self, copep_call};
use crate::triangle::pairs;
use crate::{Error, Node, Plugin, Result, raw};

/// How the message of a failure starts when the plugin's function panicked.
pub const PANIC_PREFIX: &str = "it panicked: ";

/// The buffers of one call, as `copep_output` describes them. Those that a plugin does not use
/// may be empty.
#[derive(Debug, Default)]
#[allow(missing_docs)]
pub struct Output<'a> {
    pub distances: &'a mut [f64],
    pub weights: &'a mut [f64],
    pub carry: &'a mut [f64],
    pub carried: usize,
    pub nodes: &'a mut [Node],
    pub is_last: bool,
}

/// All that [`Plugin::run`] gives. What the plugin's kind does not fill is empty.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// The triangle of a distance or a combiner.
    pub distances: Vec<f64>,
    /// A combiner's weight for each gene.
    pub weights: Vec<f64>,
    /// A builder's tree.
    pub nodes: Vec<Node>,
    /// Notes and warnings.
    pub reports: Vec<Report>,
}

impl Plugin {
    /// The lengths of the distances, weights, carry and nodes of a call.
    fn room(&self, input: &Input) -> [usize; 4] {
        let taxa = input.taxa();
        let carry = if self.0.flags & sys::COPEP_CARRIES == 0 { 0 } else { pairs(taxa + 1) };
        match self.0.kind {
            sys::COPEP_BUILDER => [0, 0, 0, 2 * taxa],
            _ => [pairs(taxa), input.genes(), carry, 0],
        }
    }

    /// Calls the plugin with fresh buffers and seed 0, as a test would. Nothing is validated.
    pub fn run<'a>(
        &self,
        input: impl Into<Input<'a>>,
        options: &[(&str, &str)],
    ) -> Result<Outcome> {
        let input = input.into();
        let [distances, weights, carry, nodes] = self.room(&input);
        let (mut distances, mut weights) = (vec![f64::NAN; distances], vec![1.0; weights]);
        let (mut carry, mut nodes) = (vec![0.0; carry], vec![Node::ROOT; nodes]);
        let output = Output {
            distances: &mut distances,
            weights: &mut weights,
            carry: &mut carry,
            carried: 0,
            nodes: &mut nodes,
            is_last: true,
        };
        let reports = Mutex::new(Vec::new());
        let node_count = self.call(input, output, options, 0, &reports)?;
        nodes.truncate(node_count);
        let reports = reports.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(Outcome { distances, weights, nodes, reports })
    }

    /// Calls the plugin, and returns the number of nodes that it claims to have filled.
    ///
    /// Options that it does not declare are ignored.
    pub fn call(
        &self,
        input: Input,
        output: Output,
        options: &[(&str, &str)],
        seed: u64,
        listener: &dyn Listener,
    ) -> Result<usize> {
        let run = self.0.run.ok_or("it has no `run` function")?;
        let Output { distances, weights, carry, carried, nodes, is_last } = output;
        let lengths = [distances.len(), weights.len(), carry.len(), nodes.len()];
        if input.code() != self.0.input {
            return Err("it takes another kind of input".into());
        } else if !input.is_whole() || lengths != self.room(&input) {
            return Err("it was given arrays whose lengths disagree".into());
        }

        let values = Vec::<CString>::from_iter(self.options().iter().map(|option| {
            let given = options.iter().find(|(key, _)| *key == option.key());
            raw::c_string(given.map_or(&option.default_value(), |(_, value)| value))
        }));
        let values = Vec::from_iter(values.iter().map(|value| value.as_ptr()));
        let host = Host { listener, failure: OnceLock::new() };
        let call = copep_call {
            size: size_of::<sys::copep_call_2>(),
            plugin: &self.0,
            host: ptr::from_ref(&host).cast_mut().cast(),
            seed,
            options: values.as_ptr(),
            taxa: input.taxa(),
            vectors: ptr::null(),
            peptides: ptr::null(),
            alignment: ptr::null(),
            genes: ptr::null(),
            matrix: ptr::null(),
            trees: ptr::null(),
            begin,
            advance,
            report,
            fail,
        };
        let mut output = sys::copep_output {
            size: size_of::<sys::copep_output>(),
            distances: distances.as_mut_ptr(),
            weights: weights.as_mut_ptr(),
            carry: carry.as_mut_ptr(),
            carried,
            nodes: nodes.as_mut_ptr(),
            node_count: 0,
            is_last: is_last.into(),
        };
        // SAFETY: the input is the one that the plugin takes, every array has the length that the
        // header gives it, and all outlive the call.
        let run = |first| unsafe {
            run(ptr::from_ref(&sys::copep_call_2 { first, fact, measure }).cast(), &mut output)
        };
        match input.lend(call, run) {
            sys::COPEP_OK => Ok(output.node_count),
            sys::COPEP_CANCELLED => Err(Error::Cancelled),
            status => Err(Error::Failed(
                (host.failure.into_inner())
                    .unwrap_or_else(|| format!("it returned status {status} and no message")),
            )),
        }
    }
}
