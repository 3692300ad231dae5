//! Makes a safe function into a plugin: views the tables of a call, and catches panics.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{mem, ptr};

use crate::host::PANIC_PREFIX;
use crate::sys::{self, copep_call, copep_output};
use crate::triangle::pairs;
use crate::{
    Alignment, Alphabet, Column, Context, Error, Genes, Matrix, Node, Peptides, Plugin, Result,
    Source, Trees, Vectors, raw,
};

/// What the host keeps for a distance from one number of dimensions to the next.
#[derive(Debug)]
#[non_exhaustive]
pub struct Carry<'a> {
    /// The dimensions of the call before; 0 in the first call.
    pub dimensions: usize,
    /// One number for each pair and one for each taxon, as that call left them; 0 at first.
    pub sums: &'a mut [f64],
    /// Whether no call follows, so that `sums` need not be written.
    pub is_last: bool,
}

/// What a combiner fills.
#[derive(Debug)]
pub struct Combined<'a> {
    /// The [`triangle`](crate::triangle) over all taxa, which starts as NaN.
    pub distances: &'a mut [f64],
    /// The weight of each gene, which starts as 1.
    pub weights: &'a mut [f64],
}

/// A call and its output, both as the header promises them for the plugin's kind and input.
///
/// Every `unsafe` block below rests on that promise. Each method is used by plugins of the kind
/// or input that it is named for, and at most once.
struct Frame<'a> {
    context: &'a Context,
    output: &'a mut copep_output,
}

impl<'a> Frame<'a> {
    fn taxa(&self) -> usize {
        self.context.0.first.taxa
    }

    fn vectors(&self) -> Vectors<'a> {
        // SAFETY: see `Frame`.
        unsafe {
            let sys::copep_vectors { dimensions, stride, values, .. } =
                *self.context.0.first.vectors;
            let values = raw::slice(values, self.taxa() * stride);
            Vectors { taxa: self.taxa(), dimensions, stride, values }
        }
    }

    fn with_peptides<T>(&self, work: impl FnOnce(&Peptides) -> T) -> T {
        // SAFETY: see `Frame`.
        let (table, columns) = unsafe {
            let table = &*self.context.0.first.peptides;
            let columns = raw::slice(table.columns, self.taxa()).iter().map(|column| Column {
                rows: raw::slice(column.rows, column.length),
                counts: raw::optional(column.counts, column.length),
            });
            (table, columns.collect::<Vec<_>>())
        };
        work(&Peptides::new(table.k, table.sampling, &columns))
    }

    fn with_alignment<T>(&self, work: impl FnOnce(&Alignment) -> Result<T>) -> Result<T> {
        // SAFETY: see `Frame`. No host of an earlier version runs this plugin.
        let whole = unsafe { &*self.context.0.first.alignment.cast::<sys::copep_alignment_2>() };
        let table = &whole.first;
        let alphabet = match table.alphabet {
            sys::COPEP_PROTEIN => Alphabet::Protein,
            sys::COPEP_DNA => Alphabet::Dna,
            other => return Err(format!("alphabet {other} is newer than this plugin").into()),
        };
        // SAFETY: see `Frame`.
        let rows = Vec::from_iter(unsafe {
            raw::slice(table.rows, self.taxa()).iter().map(|&row| raw::slice(row, table.columns))
        });
        // SAFETY: see `Frame`.
        work(&unsafe {
            Alignment {
                alphabet,
                rows: &rows,
                variability: raw::optional(table.variability, table.columns),
                block_ends: raw::slice(table.block_ends, table.block_count),
                weights: raw::optional(whole.weights, table.columns),
                constant_sites: raw::optional(whole.constant_sites, alphabet.states())
                    .unwrap_or_default(),
                start: raw::slice(whole.start, whole.start_count),
                replicates: whole.replicates,
            }
        })
    }

    fn genes(&self) -> Vec<&'a [f64]> {
        // SAFETY: see `Frame`.
        unsafe {
            let table = &*self.context.0.first.genes;
            let matrices = raw::slice(table.matrices, table.count).iter();
            matrices.map(|&matrix| raw::slice(matrix, pairs(self.taxa()))).collect()
        }
    }

    fn matrix(&self) -> Matrix<'a> {
        // SAFETY: see `Frame`.
        let lower =
            unsafe { raw::slice((*self.context.0.first.matrix).distances, pairs(self.taxa())) };
        Matrix::new(self.taxa(), lower)
    }

    fn sources(&self) -> Vec<Source<'a>> {
        // SAFETY: see `Frame`.
        unsafe {
            let table = &*self.context.0.first.trees;
            let sources = raw::slice(table.sources, table.count).iter().map(|source| Source {
                taxa: raw::slice(source.taxa, source.leaf_count),
                nodes: raw::slice(source.nodes, source.node_count),
            });
            sources.collect()
        }
    }

    fn distances(&mut self) -> &'a mut [f64] {
        // SAFETY: see `Frame`.
        unsafe { raw::slice_mut(self.output.distances, pairs(self.taxa())) }
    }

    fn combined(&mut self, genes: usize) -> Combined<'a> {
        // SAFETY: see `Frame`.
        let weights = unsafe { raw::slice_mut(self.output.weights, genes) };
        Combined { distances: self.distances(), weights }
    }

    fn carry(&mut self) -> Carry<'a> {
        // SAFETY: see `Frame`.
        let sums = unsafe { raw::slice_mut(self.output.carry, pairs(self.taxa() + 1)) };
        Carry { dimensions: self.output.carried, sums, is_last: self.output.is_last != 0 }
    }

    fn set_tree(&mut self, tree: &[Node]) -> Result<()> {
        // SAFETY: see `Frame`.
        let room = unsafe { raw::slice_mut(self.output.nodes, 2 * self.taxa()) };
        let too_many = || format!("its tree has {} nodes for {} taxa", tree.len(), self.taxa());
        room.get_mut(..tree.len()).ok_or_else(too_many)?.copy_from_slice(tree);
        self.output.node_count = tree.len();
        Ok(())
    }
}

/// Turns the outcome of `work` into a status, for a panic must not reach the host.
fn status(context: &Context, work: impl FnOnce() -> Result<()>) -> u32 {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(())) => sys::COPEP_OK,
        Ok(Err(Error::Cancelled)) => sys::COPEP_CANCELLED,
        Ok(Err(Error::Failed(message))) => context.fail(&message),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
            context.fail(&format!("{PANIC_PREFIX}{}", text.unwrap_or("no message")))
        }
    }
}

/// Declares constructors of [`Plugin`]. Each keeps its function in the table's `data`, and has a
/// `run` of its own that knows the function's type.
macro_rules! constructors {
    ($(
        $(#[$doc:meta])*
        $name:ident($function:ident: $type:ty) is ($kind:ident, $input:ident, $flags:expr),
        |$context:ident, $frame:ident| $body:expr;
    )+) => {
        impl Plugin {$(
            $(#[$doc])*
            pub const fn $name(
                name: &'static CStr,
                summary: &'static CStr,
                $function: $type,
            ) -> Self {
                unsafe extern "C" fn run(call: *const copep_call, output: *mut copep_output) -> u32 {
                    // SAFETY: the host passes live tables, `Context` is transparent, and `data`
                    // was made from a function of this type just below.
                    let ($context, output, $function) = unsafe {
                        let data = (*(*call).plugin).data;
                        let function = mem::transmute::<*const c_void, $type>(data);
                        (&*call.cast::<Context>(), &mut *output, function)
                    };
                    let mut $frame = Frame { context: $context, output };
                    status($context, || $body)
                }
                Self(sys::copep_plugin {
                    size: size_of::<sys::copep_plugin>(),
                    kind: sys::$kind,
                    input: sys::$input,
                    flags: $flags,
                    name: name.as_ptr(),
                    summary: summary.as_ptr(),
                    option_count: 0,
                    options: ptr::null(),
                    data: $function as *const c_void,
                    run: Some(run),
                })
            }
        )+}
    };
}

constructors! {
    /// A distance that fills a [`triangle`](crate::triangle) from genome vectors.
    distance_on_vectors(distance: fn(&Context, &Vectors, &mut [f64]) -> Result<()>)
    is (COPEP_DISTANCE, COPEP_VECTORS, 0),
    |context, frame| distance(context, &frame.vectors(), frame.distances());

    /// The same, for a distance that need not start over when it is asked for more dimensions.
    distance_with_carry(distance: fn(&Context, &Vectors, Carry, &mut [f64]) -> Result<()>)
    is (COPEP_DISTANCE, COPEP_VECTORS, sys::COPEP_CARRIES),
    |context, frame| distance(context, &frame.vectors(), frame.carry(), frame.distances());

    /// A distance that fills a [`triangle`](crate::triangle) from peptide counts.
    distance_on_peptides(distance: fn(&Context, &Peptides, &mut [f64]) -> Result<()>)
    is (COPEP_DISTANCE, COPEP_PEPTIDES, 0),
    |context, frame| {
        let distances = frame.distances();
        frame.with_peptides(|peptides| distance(context, peptides, distances))
    };

    /// A distance that fills a [`triangle`](crate::triangle) from aligned rows.
    distance_on_alignment(distance: fn(&Context, &Alignment, &mut [f64]) -> Result<()>)
    is (COPEP_DISTANCE, COPEP_ALIGNMENT, 0),
    |context, frame| {
        let distances = frame.distances();
        frame.with_alignment(|alignment| distance(context, alignment, distances))
    };

    /// A combiner, which makes one matrix of the genes' matrices.
    combiner(combine: fn(&Context, &Genes, Combined) -> Result<()>)
    is (COPEP_COMBINER, COPEP_GENES, 0),
    |context, frame| {
        let matrices = frame.genes();
        combine(context, &Genes::new(frame.taxa(), &matrices), frame.combined(matrices.len()))
    };

    /// A builder that starts from the distances between three or more taxa.
    builder_from_matrix(build: fn(&Context, &Matrix) -> Result<Vec<Node>>)
    is (COPEP_BUILDER, COPEP_MATRIX, 0),
    |context, frame| frame.set_tree(&build(context, &frame.matrix())?);

    /// A builder that starts from an alignment of three or more taxa.
    builder_from_alignment(build: fn(&Context, &Alignment) -> Result<Vec<Node>>)
    is (COPEP_BUILDER, COPEP_ALIGNMENT, 0),
    |context, frame| frame.set_tree(&frame.with_alignment(|rows| build(context, rows))?);

    /// A builder that starts from source trees on three or more taxa.
    builder_from_trees(build: fn(&Context, &Trees) -> Result<Vec<Node>>)
    is (COPEP_BUILDER, COPEP_TREES, 0),
    |context, frame| frame.set_tree(&build(context, &Trees::new(frame.taxa(), &frame.sources()))?);
}
