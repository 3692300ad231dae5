//! Raw reads, streamed in batches.

mod bam;
mod fastq;

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use copep_model::assembly::{ANY_BASE, END_OF_READ};

use crate::error::{Error, Result};
use crate::limits;
use crate::text::{Bytes, Text};

/// The bases that make a batch.
const BATCH: usize = 1 << 20;
/// A base of a lower Phred quality is wrong so often that it is taken as unknown.
const LEAST_QUALITY: u8 = 8;

/// The reads of a FASTQ or BAM file. Each item holds their base codes, with [`END_OF_READ`] after each.
pub struct Reads {
    /// None once it has ended or failed.
    records: Option<Records>,
    count: u64,
    /// The bytes of the file that were taken since this was last asked.
    taken: Arc<AtomicU64>,
}

enum Records {
    Fastq(fastq::Fastq),
    Bam(BufReader<Bytes<'static>>),
}

struct Counted(File, Arc<AtomicU64>);

impl Read for Counted {
    fn read(&mut self, into: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(into).inspect(|&count| _ = self.1.fetch_add(count as u64, Relaxed))
    }
}

impl Reads {
    /// Opens a file. Its errors do not name it.
    pub fn open(path: &Path) -> Result<Self> {
        let taken = Arc::default();
        let bytes = Bytes::decompress(Counted(File::open(path)?, Arc::clone(&taken)))?;
        let records = match bytes.head() {
            [b'B', b'A', b'M', 1, ..] => {
                let mut records = BufReader::with_capacity(1 << 16, bytes);
                bam::skip_header(&mut records)?;
                Records::Bam(records)
            }
            head if [&b"CRAM"[..], b"NCBI.sra", b"@HD\t", b"@SQ\t"]
                .iter()
                .any(|it| head.starts_with(it)) =>
            {
                let cure = "convert it with `samtools fastq` or `fasterq-dump`";
                return Err(Error::new(format!("it holds raw reads as SAM, CRAM or SRA; {cure}")));
            }
            _ => Records::Fastq(fastq::Fastq::new(
                Text::new(bytes, limits::READS_BYTES).of_any_length(),
            )),
        };
        Ok(Self { records: Some(records), count: 0, taken })
    }

    /// The number of reads so far.
    pub fn count_so_far(&self) -> u64 {
        self.count
    }

    /// The bytes of the file that were taken since the last call.
    pub fn bytes_taken(&self) -> u64 {
        self.taken.swap(0, Relaxed)
    }

    fn fill(&mut self, batch: &mut Vec<u8>) -> Result<()> {
        let mut qualities = Vec::new();
        while batch.len() < BATCH
            && let Some(mut records) = self.records.take()
        {
            let start = batch.len();
            qualities.clear();
            let has_read = match &mut records {
                Records::Fastq(records) => records.next(batch, &mut qualities)?,
                Records::Bam(records) => {
                    !records.fill_buf()?.is_empty() && {
                        bam::next(records, batch, &mut qualities)
                            .map_err(|it| it.in_record(self.count + 1))?;
                        true
                    }
                }
            };
            if has_read {
                mask(&mut batch[start..], &qualities);
                batch.push(END_OF_READ);
                (self.count, self.records) = (self.count + 1, Some(records));
            }
        }
        Ok(())
    }
}

/// Programs that have no qualities to give write one value throughout.
fn mask(bases: &mut [u8], qualities: &[u8]) {
    let range = |(least, most): (u8, u8), &quality: &u8| (least.min(quality), most.max(quality));
    let (least, most) = qualities.iter().fold((u8::MAX, 0), range);
    if least < LEAST_QUALITY && (least < most || least == 2) {
        for (base, &quality) in bases.iter_mut().zip(qualities) {
            *base = if quality < LEAST_QUALITY { ANY_BASE } else { *base };
        }
    }
}

impl Iterator for Reads {
    type Item = Result<Vec<u8>>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut batch = Vec::with_capacity(BATCH + 1024);
        self.fill(&mut batch).map(|()| (!batch.is_empty()).then_some(batch)).transpose()
    }
}
