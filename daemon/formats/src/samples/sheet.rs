//! A sample sheet: the user's own word on which files are one sample, and on its name.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use crate::error::{Error, Result, quoted};
use crate::table::{Row, Table, read_table};

const NAME_TITLES: &[&str] = &["sample", "sample id", "sample name", "id", "name", "isolate"];

/// The titles of the columns that hold files, but for any number at their end.
#[rustfmt::skip]
const FILE_TITLES: &[&str] = &[
    "file", "files", "filename", "path", "fasta", "assembly", "contigs", "gff", "genbank",
    "proteins", "fastq", "fq", "r", "read", "reads", "longreads", "longfastq", "bam",
];

/// The files of each sample, by their paths within the folder.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sheet(pub(super) BTreeMap<String, Vec<String>>);

impl Sheet {
    /// Reads a sheet. A table without a column of samples and one of files is an empty one.
    pub fn read(path: &Path) -> Result<Self> {
        Self::of(&read_table(path)?).map_err(|error| error.in_file(path))
    }

    /// Every file that it names.
    pub fn files(&self) -> impl Iterator<Item = &String> {
        self.0.values().flatten()
    }

    fn of(table: &Table) -> Result<Self> {
        let holds_files = |&column: &usize| {
            let letters = table.columns[column].replace(|it: char| !it.is_alphabetic(), "");
            FILE_TITLES.contains(&&*letters.to_lowercase())
        };
        let columns = Vec::from_iter((0..table.columns.len()).filter(holds_files));
        let (mut sheet, mut owners) = (Self::default(), HashMap::new());
        let Some(names) = table.column(NAME_TITLES) else { return Ok(sheet) };
        for Row { line, cells } in &table.rows {
            let sample = cells[names].replace('/', "_");
            if is_garbled(&sample) {
                let cause = "seems to be in another code page; save the sheet as UTF-8";
                return Err(Error::at(*line, format!("{} {cause}", quoted(&sample))));
            }
            let cells = columns.iter().map(|&column| &cells[column]);
            for cell in cells.filter(|cell| !["", "NA", "-"].contains(&cell.as_str())) {
                let fail = |cause: &str| Err(Error::at(*line, format!("{} {cause}", quoted(cell))));
                let Some(file) = within_folder(cell) else {
                    return fail("is outside the folder; link it in, and give the link's path");
                };
                match owners.insert(file.clone(), sample.clone()) {
                    _ if sample.is_empty() => return fail("has no sample; name one"),
                    Some(other) if other != sample => {
                        return fail(&format!("is a file of {} too; keep one", quoted(&other)));
                    }
                    Some(_) => {}
                    None => sheet.0.entry(sample.clone()).or_default().push(file),
                }
            }
        }
        Ok(sheet)
    }
}

/// Whether a name has more of the odd letters of Windows-1252 than any Western word has.
fn is_garbled(name: &str) -> bool {
    let odd = name
        .chars()
        .filter(|it| ('\u{80}'..='\u{ff}').contains(it) || "ƒ‘’•–".contains(*it))
        .count();
    odd >= 3 && 3 * odd > name.chars().count()
}

fn within_folder(path: &str) -> Option<String> {
    let names = Vec::from_iter(path.split(['/', '\\']).filter(|&name| name != "."));
    let is_outside =
        names.first().is_none_or(|first| ["", "~"].contains(first) || first.ends_with(':'));
    (!is_outside && !names.contains(&"..")).then(|| names.join("/"))
}
