//! The memory that the host shares with a worker: a file of inputs and a file of outputs.
//!
//! The worker maps both, the inputs read-only. The host only writes and reads them, so nothing
//! that a plugin does to them can fault the host.

#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, BufWriter, IoSlice, IoSliceMut, Seek, Write};
use std::mem::MaybeUninit;
use std::ops::Range;
use std::os::fd::AsFd;
use std::os::unix::fs::FileExt;
use std::os::unix::net::UnixStream;

use bytemuck::{Pod, cast_slice, cast_slice_mut};
use copep_plugin_api::host::{Input, Output};
use copep_plugin_api::{
    Alignment, Alphabet, Column, Genes, Matrix, Node, Peptides, Source, Trees, Vectors,
};
use memmap2::{Mmap, MmapMut};
use rustix::net::{
    RecvAncillaryBuffer, RecvAncillaryMessage, RecvFlags, SendAncillaryBuffer,
    SendAncillaryMessage, SendFlags,
};
use serde::{Deserialize, Serialize};

/// The bytes of one array in a file.
type Span = Range<usize>;

/// Follows every output array, to show whether a plugin wrote past its end.
const GUARD: [u8; 256] = [0xA5; 256];

/// Where the arrays of an input lie.
#[derive(Serialize, Deserialize)]
pub enum InputPlan {
    Vectors { taxa: usize, dimensions: usize, stride: usize, values: Span },
    Peptides { k: usize, sampling: f64, columns: Vec<(Span, Option<Span>)> },
    Alignment(Box<AlignmentPlan>),
    Genes { taxa: usize, matrices: Vec<Span> },
    Matrix { taxa: usize, distances: Span },
    Trees { taxa: usize, sources: Vec<(Span, Span)> },
}

#[derive(Serialize, Deserialize)]
pub struct AlignmentPlan {
    is_dna: bool,
    rows: Vec<Span>,
    variability: Option<Span>,
    block_ends: Span,
    weights: Option<Span>,
    constant_sites: Span,
    start: Span,
    replicates: usize,
}

/// Where the distances, weights, carry and nodes lie.
#[derive(Clone, Serialize, Deserialize)]
pub struct OutputPlan {
    arrays: [Span; 4],
    carried: usize,
    is_last: bool,
}

pub struct Shared {
    input: File,
    output: File,
}

impl Shared {
    pub fn new() -> io::Result<Self> {
        Ok(Self { input: copep_system::anonymous_file()?, output: copep_system::anonymous_file()? })
    }

    /// Hands both files to the other end of a socket.
    pub fn send(&self, socket: &UnixStream) -> io::Result<()> {
        let files = [self.input.as_fd(), self.output.as_fd()];
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
        let mut extra = SendAncillaryBuffer::new(&mut space);
        extra.push(SendAncillaryMessage::ScmRights(&files));
        rustix::net::sendmsg(socket, &[IoSlice::new(b"\n")], &mut extra, SendFlags::empty())?;
        Ok(())
    }

    pub fn receive(socket: &UnixStream) -> io::Result<Self> {
        let mut space = [MaybeUninit::uninit(); rustix::cmsg_space!(ScmRights(2))];
        let (mut extra, mut byte) = (RecvAncillaryBuffer::new(&mut space), [0]);
        let data = &mut [IoSliceMut::new(&mut byte)];
        rustix::net::recvmsg(socket, data, &mut extra, RecvFlags::empty())?;
        if let Some(RecvAncillaryMessage::ScmRights(mut files)) = extra.drain().next()
            && let (Some(input), Some(output)) = (files.next(), files.next())
        {
            return Ok(Self { input: input.into(), output: output.into() });
        }
        Err(io::Error::other("no shared memory was sent"))
    }

    pub fn write_input(&self, input: &Input) -> io::Result<InputPlan> {
        let mut file = Packer::new(&self.input, &[])?;
        let plan = match *input {
            Input::Vectors(Vectors { taxa, dimensions, stride, values, .. }) => {
                InputPlan::Vectors { taxa, dimensions, stride, values: file.add(values) }
            }
            Input::Peptides(Peptides { k, sampling, columns, .. }) => {
                let add = |column: &Column| {
                    (file.add(column.rows), column.counts.map(|all| file.add(all)))
                };
                InputPlan::Peptides { k, sampling, columns: columns.iter().map(add).collect() }
            }
            Input::Alignment(alignment) => InputPlan::Alignment(Box::new(AlignmentPlan {
                is_dna: alignment.alphabet == Alphabet::Dna,
                rows: alignment.rows.iter().map(|row| file.add(row)).collect(),
                variability: alignment.variability.map(|variability| file.add(variability)),
                block_ends: file.add(alignment.block_ends),
                weights: alignment.weights.map(|weights| file.add(weights)),
                constant_sites: file.add(alignment.constant_sites),
                start: file.add(node_bytes(alignment.start)),
                replicates: alignment.replicates,
            })),
            Input::Genes(Genes { taxa, matrices, .. }) => InputPlan::Genes {
                taxa,
                matrices: matrices.iter().map(|matrix| file.add(matrix)).collect(),
            },
            Input::Matrix(Matrix { taxa, distances, .. }) => {
                InputPlan::Matrix { taxa, distances: file.add(distances) }
            }
            Input::Trees(Trees { taxa, sources, .. }) => {
                let add = |tree: &Source| (file.add(tree.taxa), file.add(node_bytes(tree.nodes)));
                InputPlan::Trees { taxa, sources: sources.iter().map(add).collect() }
            }
        };
        file.finish().map(|()| plan)
    }

    pub fn write_output(&self, output: &mut Output) -> io::Result<OutputPlan> {
        let mut file = Packer::new(&self.output, &GUARD)?;
        let arrays = arrays(output).map(|array| file.add(array));
        file.finish().map(|()| OutputPlan {
            arrays,
            carried: output.carried,
            is_last: output.is_last,
        })
    }

    /// Reads what a plugin wrote, and tells whether it kept within its arrays.
    pub fn read_output(&self, plan: &OutputPlan, output: &mut Output) -> io::Result<bool> {
        let (mut guard, mut is_intact) = (GUARD, true);
        for (array, span) in arrays(output).into_iter().zip(&plan.arrays) {
            self.output.read_exact_at(array, span.start as u64)?;
            self.output.read_exact_at(&mut guard, span.end as u64)?;
            is_intact &= guard == GUARD;
        }
        Ok(is_intact)
    }

    /// Gives the memory back once the worker has answered.
    pub fn clear(&self) -> io::Result<()> {
        self.input.set_len(0).and_then(|()| self.output.set_len(0))
    }

    /// In the worker: views a call's arrays for as long as `work` takes.
    pub fn map<T>(
        &self,
        input: &InputPlan,
        output: &OutputPlan,
        work: impl FnOnce(Input, Output) -> T,
    ) -> io::Result<T> {
        // SAFETY: the host leaves both files alone from its request until the worker's answer.
        let (inputs, mut outputs) =
            unsafe { (Mmap::map(&self.input)?, MmapMut::map_mut(&self.output)?) };
        let [distances, weights, carry, nodes] =
            outputs.get_disjoint_mut(output.arrays.clone()).map_err(io::Error::other)?;
        let output = Output {
            distances: cast_slice_mut(distances),
            weights: cast_slice_mut(weights),
            carry: cast_slice_mut(carry),
            carried: output.carried,
            is_last: output.is_last,
            // SAFETY: any bytes are a node.
            nodes: unsafe { nodes.align_to_mut().1 },
        };
        Ok(input.view(&inputs, |input| work(input, output)))
    }
}

impl InputPlan {
    fn view<T>(&self, file: &[u8], work: impl FnOnce(Input) -> T) -> T {
        fn array<'a, T: Pod>(file: &'a [u8], span: &Span) -> &'a [T] {
            cast_slice(&file[span.clone()])
        }
        // SAFETY: any bytes are a node.
        let nodes = |span: &Span| unsafe { file[span.clone()].align_to::<Node>().1 };
        match self {
            Self::Vectors { taxa, dimensions, stride, values } => {
                work(Vectors::new(*taxa, *stride, array(file, values)).leading(*dimensions).into())
            }
            Self::Peptides { k, sampling, columns } => {
                let columns = Vec::from_iter(columns.iter().map(|(rows, counts)| Column {
                    rows: array(file, rows),
                    counts: counts.as_ref().map(|counts| array(file, counts)),
                }));
                work(Peptides::new(*k, *sampling, &columns).into())
            }
            Self::Alignment(plan) => {
                let rows = Vec::from_iter(plan.rows.iter().map(|row| array(file, row)));
                let alphabet = if plan.is_dna { Alphabet::Dna } else { Alphabet::Protein };
                let mut alignment = Alignment::new(alphabet, &rows);
                alignment.variability = plan.variability.as_ref().map(|span| array(file, span));
                alignment.block_ends = array(file, &plan.block_ends);
                alignment.weights = plan.weights.as_ref().map(|span| array(file, span));
                alignment.constant_sites = array(file, &plan.constant_sites);
                (alignment.start, alignment.replicates) = (nodes(&plan.start), plan.replicates);
                work(alignment.into())
            }
            Self::Genes { taxa, matrices } => {
                let matrices = Vec::from_iter(matrices.iter().map(|matrix| array(file, matrix)));
                work(Genes::new(*taxa, &matrices).into())
            }
            Self::Matrix { taxa, distances } => {
                work(Matrix::new(*taxa, array(file, distances)).into())
            }
            Self::Trees { taxa, sources } => {
                let sources =
                    Vec::from_iter(sources.iter().map(|(taxa, span)| Source {
                        taxa: array(file, taxa),
                        nodes: nodes(span),
                    }));
                work(Trees::new(*taxa, &sources).into())
            }
        }
    }
}

const _: () = assert!(size_of::<Node>() == size_of::<usize>() + 2 * size_of::<f64>());

fn node_bytes(nodes: &[Node]) -> &[u8] {
    // SAFETY: a node has no padding, as is asserted above.
    unsafe { nodes.align_to().1 }
}

fn arrays<'a>(output: &'a mut Output) -> [&'a mut [u8]; 4] {
    let Output { distances, weights, carry, nodes, .. } = output;
    // SAFETY: a node has no padding, and any bytes are a node.
    let nodes = unsafe { nodes.align_to_mut().1 };
    [cast_slice_mut(distances), cast_slice_mut(weights), cast_slice_mut(carry), nodes]
}

/// Writes arrays end to end, each at a multiple of 8 bytes. An error waits for `finish`.
struct Packer<'a> {
    file: io::Result<BufWriter<&'a File>>,
    guard: &'static [u8],
    end: usize,
}

impl<'a> Packer<'a> {
    fn new(mut file: &'a File, guard: &'static [u8]) -> io::Result<Self> {
        file.rewind()?;
        Ok(Self { file: Ok(BufWriter::with_capacity(1 << 16, file)), guard, end: 0 })
    }

    fn add<T: Pod>(&mut self, array: &[T]) -> Span {
        let span = self.end..self.end + size_of_val(array);
        let padding = &[0; 8][..span.end.next_multiple_of(8) - span.end];
        for bytes in [cast_slice(array), self.guard, padding] {
            self.end += bytes.len();
            if let Ok(Err(error)) = self.file.as_mut().map(|file| file.write_all(bytes)) {
                self.file = Err(error);
            }
        }
        span
    }

    fn finish(self) -> io::Result<()> {
        self.file?.flush()
    }
}
