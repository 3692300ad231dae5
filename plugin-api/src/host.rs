//! The calling side of the ABI, for copep itself and for the tests of a plugin.

#![allow(unsafe_code)]

use std::ffi::{CString, c_char};
use std::ptr;
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::sys::{self, copep_call};
use crate::triangle::pairs;
use crate::{
    Alignment, Alphabet, Error, Genes, Matrix, Node, Peptides, Plugin, Result, Trees, Vectors, raw,
};

/// How the message of a failure starts when the plugin's function panicked.
pub const PANIC_PREFIX: &str = "it panicked: ";

macro_rules! inputs {
    ($($name:ident = $code:ident,)+) => {
        /// Any input of a plugin.
        #[derive(Clone, Copy, Debug)]
        #[allow(missing_docs)]
        pub enum Input<'a> {
            $($name($name<'a>),)+
        }

        impl Input<'_> {
            /// What a plugin that takes this has as the `input` of its table.
            pub fn code(&self) -> u32 {
                match self {
                    $(Self::$name(_) => sys::$code,)+
                }
            }
        }

        $(impl<'a> From<$name<'a>> for Input<'a> {
            fn from(input: $name<'a>) -> Self {
                Self::$name(input)
            }
        })+
    };
}

inputs! {
    Vectors = COPEP_VECTORS,
    Peptides = COPEP_PEPTIDES,
    Alignment = COPEP_ALIGNMENT,
    Genes = COPEP_GENES,
    Matrix = COPEP_MATRIX,
    Trees = COPEP_TREES,
}

impl Input<'_> {
    /// The number of taxa.
    pub fn taxa(&self) -> usize {
        match self {
            Self::Vectors(Vectors { taxa, .. })
            | Self::Genes(Genes { taxa, .. })
            | Self::Matrix(Matrix { taxa, .. })
            | Self::Trees(Trees { taxa, .. }) => *taxa,
            Self::Peptides(peptides) => peptides.columns.len(),
            Self::Alignment(alignment) => alignment.taxa(),
        }
    }

    /// The number of weights that a call gives.
    fn genes(&self) -> usize {
        if let Self::Genes(genes) = self { genes.matrices.len() } else { 0 }
    }

    /// Whether every array is as long as the tables will say.
    fn is_whole(&self) -> bool {
        match self {
            Self::Vectors(vectors) => {
                vectors.dimensions <= vectors.stride
                    && vectors.taxa.checked_mul(vectors.stride) == Some(vectors.values.len())
            }
            Self::Peptides(peptides) => (peptides.columns.iter())
                .all(|column| column.counts.is_none_or(|counts| counts.len() == column.rows.len())),
            Self::Alignment(alignment) => {
                alignment.rows.iter().all(|row| row.len() == alignment.columns())
                    && alignment.variability.is_none_or(|all| all.len() == alignment.columns())
            }
            Self::Genes(genes) => genes.matrices.iter().all(|gene| gene.len() == pairs(genes.taxa)),
            Self::Matrix(matrix) => matrix.distances.len() == pairs(matrix.taxa),
            Self::Trees(_) => true,
        }
    }

    /// Points `call` at this input, for as long as `run` takes.
    fn lend<T>(&self, call: copep_call, run: impl FnOnce(copep_call) -> T) -> T {
        match *self {
            Self::Vectors(Vectors { dimensions, stride, values, .. }) => {
                let size = size_of::<sys::copep_vectors>();
                let table =
                    sys::copep_vectors { size, dimensions, stride, values: values.as_ptr() };
                run(copep_call { vectors: &table, ..call })
            }
            Self::Peptides(Peptides { k, sampling, columns }) => {
                let columns = Vec::from_iter(columns.iter().map(|column| sys::copep_column {
                    length: column.rows.len(),
                    rows: column.rows.as_ptr(),
                    counts: column.counts.map_or(ptr::null(), <[u32]>::as_ptr),
                }));
                let size = size_of::<sys::copep_peptides>();
                let table = sys::copep_peptides { size, k, sampling, columns: columns.as_ptr() };
                run(copep_call { peptides: &table, ..call })
            }
            Self::Alignment(alignment) => {
                let rows = Vec::from_iter(alignment.rows.iter().map(|row| row.as_ptr()));
                let table = sys::copep_alignment {
                    size: size_of::<sys::copep_alignment>(),
                    alphabet: match alignment.alphabet {
                        Alphabet::Protein => sys::COPEP_PROTEIN,
                        Alphabet::Dna => sys::COPEP_DNA,
                    },
                    states: alignment.alphabet.states() as u32,
                    columns: alignment.columns(),
                    rows: rows.as_ptr(),
                    variability: alignment.variability.map_or(ptr::null(), <[f64]>::as_ptr),
                    block_count: alignment.block_ends.len(),
                    block_ends: alignment.block_ends.as_ptr(),
                };
                run(copep_call { alignment: &table, ..call })
            }
            Self::Genes(genes) => {
                let matrices = Vec::from_iter(genes.matrices.iter().map(|gene| gene.as_ptr()));
                let (size, count) = (size_of::<sys::copep_genes>(), matrices.len());
                let table = sys::copep_genes { size, count, matrices: matrices.as_ptr() };
                run(copep_call { genes: &table, ..call })
            }
            Self::Matrix(matrix) => {
                let size = size_of::<sys::copep_matrix>();
                let table = sys::copep_matrix { size, distances: matrix.distances.as_ptr() };
                run(copep_call { matrix: &table, ..call })
            }
            Self::Trees(trees) => {
                let sources = Vec::from_iter(trees.sources.iter().map(|tree| sys::copep_source {
                    leaf_count: tree.taxa.len(),
                    taxa: tree.taxa.as_ptr(),
                    node_count: tree.nodes.len(),
                    nodes: tree.nodes.as_ptr(),
                }));
                let (size, count) = (size_of::<sys::copep_trees>(), sources.len());
                let table = sys::copep_trees { size, count, sources: sources.as_ptr() };
                run(copep_call { trees: &table, ..call })
            }
        }
    }
}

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

/// Something that a plugin tells the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// Whether it is a reason to doubt the result.
    pub is_warning: bool,
    /// The words.
    pub text: String,
}

/// Hears the callbacks of one call, from any thread. No method may panic.
pub trait Listener: Sync {
    /// A stage of `steps` steps starts.
    fn begin(&self, stage: &str, steps: u64);
    /// Steps are finished. Returns whether the plugin should go on.
    fn advance(&self, steps: u64) -> bool;
    /// The plugin has something to tell the user.
    fn report(&self, report: Report);
}

/// Collects reports, and never cancels.
impl Listener for Mutex<Vec<Report>> {
    fn begin(&self, _: &str, _: u64) {}

    fn advance(&self, _: u64) -> bool {
        true
    }

    fn report(&self, report: Report) {
        self.lock().unwrap_or_else(PoisonError::into_inner).push(report);
    }
}

/// What `copep_call.host` points to.
struct Host<'a> {
    listener: &'a dyn Listener,
    failure: OnceLock<String>,
}

impl Host<'_> {
    /// # Safety
    /// `call` must be one that [`Plugin::call`] made and has not yet returned from.
    unsafe fn of<'a>(call: *const copep_call) -> &'a Host<'a> {
        // SAFETY: by the caller's promise.
        unsafe { &*(*call).host.cast() }
    }
}

unsafe extern "C" fn begin(call: *const copep_call, stage: *const c_char, steps: u64) {
    // SAFETY: the header has a plugin pass its live call, and a C string.
    unsafe { Host::of(call).listener.begin(&raw::text(stage), steps) }
}

unsafe extern "C" fn advance(call: *const copep_call, steps: u64) -> u32 {
    // SAFETY: as in `begin`.
    let host = unsafe { Host::of(call) };
    if host.listener.advance(steps) { sys::COPEP_OK } else { sys::COPEP_CANCELLED }
}

unsafe extern "C" fn report(call: *const copep_call, level: u32, text: *const c_char) {
    // SAFETY: as in `begin`.
    let (host, text) = unsafe { (Host::of(call), raw::text(text).into_owned()) };
    host.listener.report(Report { is_warning: level == sys::COPEP_WARNING, text });
}

unsafe extern "C" fn fail(call: *const copep_call, message: *const c_char) -> u32 {
    // SAFETY: as in `begin`.
    let (host, message) = unsafe { (Host::of(call), raw::text(message)) };
    host.failure.get_or_init(|| message.into_owned());
    sys::COPEP_FAILED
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
            size: size_of::<copep_call>(),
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
        match input.lend(call, |call| unsafe { run(&call, &mut output) }) {
            sys::COPEP_OK => Ok(output.node_count),
            sys::COPEP_CANCELLED => Err(Error::Cancelled),
            status => Err(Error::Failed(
                (host.failure.into_inner())
                    .unwrap_or_else(|| format!("it returned status {status} and no message")),
            )),
        }
    }
}
