use copep_formats::{Error, Reads, mate_of};
use copep_model::assembly::END_OF_READ;
use proptest::prelude::*;

use crate::text::gzip;
use crate::{refused, through};

pub const FASTQ: &str = "@one\nACGTN\n+\nII#II\n@two x\nGGu\n+two x\n@+I\n";

/// The same two reads, and a further alignment of the second.
pub fn bam() -> Vec<u8> {
    let record = |flags: u16, packed: &[u8], qualities: &[u8]| {
        let mut fixed = [0; 32];
        (fixed[8], fixed[16]) = (2, qualities.len() as u8);
        fixed[14..16].copy_from_slice(&flags.to_le_bytes());
        let record = [&fixed[..], b"r\0", packed, qualities, b"RGZa\0"].concat();
        [&(record.len() as u32).to_le_bytes()[..], &record].concat()
    };
    let header = b"BAM\x01\x03\0\0\0@HD\x01\0\0\0\x02\0\0\0c\0\x09\0\0\0".to_vec();
    let [second, again] = [4, 0x100].map(|flags| record(flags, &[0x44, 0x80], &[0xff; 3]));
    [header, record(4, &[0x12, 0x48, 0xf0], &[40, 40, 2, 40, 40]), second, again].concat()
}

fn reads(bytes: impl AsRef<[u8]>) -> Result<String, Error> {
    let batches = through("x", bytes, |path| Reads::open(path)?.collect::<Result<Vec<_>, _>>())?;
    let letter = |code: u8| {
        if code == END_OF_READ { ' ' } else { b"ACGTN"[usize::from(code.min(4))].into() }
    };
    Ok(String::from_iter(batches.concat().into_iter().map(letter)).trim_end().into())
}

#[test]
fn every_form_gives_the_bases_with_the_poor_ones_unknown() {
    let wrapped = "\n@one\nACG\nTN\n+\nII\n#II\n\n@two\nGGT\n+\n!!!";
    let windows = FASTQ.replace('\n', "\r\n");
    for bytes in
        [FASTQ.into(), gzip(FASTQ.as_bytes()), wrapped.into(), windows.into(), gzip(&bam())]
    {
        assert_eq!(reads(bytes).unwrap(), "ACNTN GGT");
    }
}

#[test]
fn a_cut_or_corrupt_file_is_refused_with_its_place() {
    refused(reads(&FASTQ[..FASTQ.len() - 2]), "line 5: this read has no end");
    refused(reads(FASTQ.replace("II#II", "II#IIII")), "line 4: the qualities do not fit");
    refused(reads(FASTQ.replace("GGu", "G7")), "line 6: these are no bases");
    refused(reads(FASTQ.replace("@two", "two")), "line 5: a read starts with `@`");
    refused(reads(&bam()[..100]), "read 2: the BAM data is cut");
    let long = gzip(FASTQ.repeat(100_000).as_bytes());
    let error = reads(&long[..long.len() / 2]).unwrap_err().reason();
    assert!(error.starts_with("line ") && error.contains("truncated"), "{error}");
    refused(reads("@HD\tVN:1.6\n"), "samtools fastq");
}

#[test]
fn a_half_of_a_pair_names_the_other() {
    for (half, other) in [
        ("a_S1_L001_R1_001.fastq.gz", Some("a_S1_L001_R2_001.fastq.gz")),
        ("R1_2.fq", Some("R1_1.fq")),
        ("a_R1_val_1.fq.gz", Some("a_R2_val_2.fq.gz")),
        ("FAQ1_pass_barcode01_ab12_1.fastq", None),
        ("a1.fq", None),
    ] {
        assert_eq!(mate_of(half).as_deref(), other);
    }
}

proptest! {
    #![proptest_config(crate::no_panics::seeded(200))]

    #[test]
    fn reads_come_back_however_they_are_wrapped(
        bases in prop::collection::vec("[ACGTN]{1,30}", 1..6),
        width in 1..40usize,
        quality in "[+@I]",
    ) {
        let wrap = |text: &str| text.as_bytes().chunks(width).collect::<Vec<_>>().join(&b'\n');
        let record = |read: &String| {
            [b"@r\n".into(), wrap(read), b"\n+\n".into(), wrap(&quality.repeat(read.len())), vec![b'\n']]
        };
        prop_assert_eq!(reads(Vec::from_iter(bases.iter().flat_map(record)).concat()).unwrap(), bases.join(" "));
    }
}
