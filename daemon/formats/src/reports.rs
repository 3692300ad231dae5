//! What NCBI's reports and tables say of the genomes that they came with.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use serde_json::Value;

use crate::error::{Error, Result};
use crate::file_names::{accessions_in, strip_compression};
use crate::genome::Facts;
use crate::limits;
use crate::text::{self, Bytes, Text};

/// The facts of each accession.
pub type Report = Vec<(String, Facts)>;

/// Each fact, and the paths in JSON or the titles in tables that hold it, in lower case and without
/// spaces or underscores.
#[rustfmt::skip]
const FIELDS: [(&str, &[&str]); 7] = [
    ("accession", &["accession", "assemblyaccession", "assemblyinfo/assemblyaccession"]),
    ("organism", &["organism/organismname", "virus/organismname", "organismname", "organismscientificname"]),
    ("strain", &[
        "organism/infraspecificnames/strain", "organism/infraspecificnames/isolate", "isolate/name",
        "infraspecificname", "organismqualifier", "organisminfraspecificnamesstrain", "strain", "isolate",
    ]),
    ("taxid", &["organism/taxid", "virus/taxid", "taxid", "taxonomyid", "organismtaxonomicid"]),
    ("date", &["isolate/collectiondate", "assemblyinfo/biosample/attributes/collectiondate", "collectiondate"]),
    ("location", &["location/geographiclocation", "assemblyinfo/biosample/attributes/geolocname", "geolocation"]),
    ("host", &["host/organismname", "assemblyinfo/biosample/attributes/host", "host"]),
];

/// What submitters write for a value that they do not have.
const BLANKS: [&str; 7] =
    ["", "na", "missing", "unknown", "not applicable", "not collected", "not provided"];

/// The reports within a zipped package.
const MEMBERS: [&str; 2] =
    ["ncbi_dataset/data/assembly_data_report.jsonl", "ncbi_dataset/data/data_report.jsonl"];

/// Whether a file has the name of a report, or of a package that may hold one.
pub fn may_be_report(file: &str) -> bool {
    const ENDS: [&str; 4] =
        ["data_report.jsonl", "_assembly_report.txt", "data_summary.tsv", "ncbi_dataset.tsv"];
    let name = strip_compression(file.rsplit('/').next().unwrap_or(file));
    file.ends_with(".zip")
        || name.starts_with("assembly_summary")
        || ENDS.iter().any(|end| name.ends_with(end))
}

/// Reads such a file. A zip file without a report has no rows.
pub fn read_report(path: &Path) -> Result<Report> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if !name.ends_with(".zip") {
        return text::parse(path, limits::STREAM_BYTES, |text| parse(&name, text));
    }
    let package = zip::ZipArchive::new(BufReader::new(File::open(path)?));
    let Ok(mut package) = package else { return Ok(Report::new()) };
    for member in MEMBERS {
        if let Ok(report) = package.by_name(member) {
            let text = Text::new(Bytes::decompress(report)?, limits::TEXT_BYTES);
            return parse(member, text).map_err(|error| error.in_member(member));
        }
    }
    Ok(Report::new())
}

fn parse(name: &str, mut text: Text<'_>) -> Result<Report> {
    let is_of_one = name.contains("_assembly_report");
    let (mut report, mut titles, mut fields) = (Report::new(), Vec::new(), Vec::new());
    while let Some((number, line)) = text.next_line()? {
        if is_of_one {
            let field = line.strip_prefix('#').and_then(|line| line.split_once(':'));
            // The organism's common name follows in brackets.
            let bare = |value: &str| value.split(" (").next().unwrap_or(value).to_owned();
            fields.extend(field.map(|(title, value)| (plain(title), bare(value))));
        } else if line.starts_with('{') {
            let json =
                serde_json::from_str(line).map_err(|_| Error::at(number, "it is not JSON"))?;
            flatten("", &json, &mut fields);
            report.extend(row(&std::mem::take(&mut fields)));
        } else if !titles.is_empty() {
            let cells = titles.iter().cloned().zip(line.split('\t').map(String::from));
            report.extend(row(&Vec::from_iter(cells)));
        } else if line.contains('\t') {
            titles.extend(line.split('\t').map(plain));
        }
        if report.len() > limits::REPORT_ROWS {
            let cause =
                format!("it has over {} rows; keep those of your genomes", limits::REPORT_ROWS);
            return Err(Error::at(number, cause));
        }
    }
    fields.extend(accessions_in(name).next().map(|it| ("accession".into(), it.into())));
    report.extend(row(&fields).filter(|_| is_of_one));
    Ok(report)
}

fn plain(title: &str) -> String {
    title.chars().filter(char::is_ascii_alphanumeric).map(|it| it.to_ascii_lowercase()).collect()
}

/// Lists each value under its path. In a list of attributes, an attribute's name is its key.
fn flatten(path: &str, json: &Value, fields: &mut Vec<(String, String)>) {
    let below = |key: &str| format!("{path}/{}", plain(key)).trim_start_matches('/').to_owned();
    match json {
        Value::Object(object) => {
            object.iter().for_each(|(key, it)| flatten(&below(key), it, fields))
        }
        Value::Array(items) => {
            let named = items.iter().filter_map(|it| Some((it["name"].as_str()?, &it["value"])));
            named.for_each(|(name, value)| flatten(&below(name), value, fields));
        }
        Value::String(text) => fields.push((path.into(), text.clone())),
        Value::Number(number) => fields.push((path.into(), number.to_string())),
        Value::Null | Value::Bool(_) => {}
    }
}

fn row(fields: &[(String, String)]) -> Option<(String, Facts)> {
    let value = |title: &&str| {
        let text = fields.iter().find(|field| field.0 == *title)?.1.trim();
        let text = text.trim_start_matches("strain=").trim_start_matches("strain: ");
        (!BLANKS.contains(&&*text.to_lowercase())).then(|| text.to_owned())
    };
    let known =
        FIELDS.iter().filter_map(|&(fact, at)| Some((fact.into(), at.iter().find_map(value)?)));
    let mut facts = Facts::from_iter(known);
    Some((facts.remove("accession")?, facts))
}
