//! BAM, of which only the bases and their qualities are read.

use std::io::{self, Read};

use copep_model::assembly::ANY_BASE;

use crate::error::{Error, Result};
use crate::limits;

/// The flags of a further alignment of a read that has a record already.
const REPEATED: u16 = 0x100 | 0x800;

fn corrupt() -> Error {
    Error::new("the BAM data is cut or corrupt; download or copy it again")
}

/// So many bytes, for which no room is made before they have come.
fn take(input: &mut impl Read, count: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count.min(1 << 16));
    input.take(count.min(limits::LINE_BYTES) as u64).read_to_end(&mut bytes)?;
    (bytes.len() == count).then_some(bytes).ok_or_else(corrupt)
}

fn number(input: &mut impl Read) -> Result<usize> {
    let mut bytes = [0; 4];
    input.read_exact(&mut bytes).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => corrupt(),
        _ => error.into(),
    })?;
    Ok(u32::from_le_bytes(bytes) as usize)
}

pub fn skip_header(input: &mut impl Read) -> Result<()> {
    let [_magic, text] = [number(input)?, number(input)?];
    take(input, text)?;
    for _ in 0..number(input)? {
        let name = number(input)?;
        take(input, name + 4)?;
    }
    Ok(())
}

/// Appends the base codes and the Phred qualities of the next record.
pub fn next(input: &mut impl Read, bases: &mut Vec<u8>, qualities: &mut Vec<u8>) -> Result<()> {
    let size = number(input)?;
    let record = take(input, size)?;
    let (fixed, rest) = record.split_first_chunk::<32>().ok_or_else(corrupt)?;
    let [operations, flags] = [12, 14].map(|at| u16::from_le_bytes([fixed[at], fixed[at + 1]]));
    let length = number(&mut &fixed[16..])?;
    let rest =
        rest.get(usize::from(fixed[8]) + 4 * usize::from(operations)..).ok_or_else(corrupt)?;
    let (packed, rest) = rest.split_at_checked(length.div_ceil(2)).ok_or_else(corrupt)?;
    let phred = rest.get(..length).ok_or_else(corrupt)?;
    if flags & REPEATED == 0 {
        // A base is one of four bits.
        let code =
            |bits: u8| if bits.is_power_of_two() { bits.trailing_zeros() as u8 } else { ANY_BASE };
        bases.extend(packed.iter().flat_map(|pair| [pair >> 4, pair & 15]).take(length).map(code));
        qualities.extend(phred);
    }
    Ok(())
}
