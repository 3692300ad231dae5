//! The fields of every answer, and their types: for the commands in `commands.txt`, the socket
//! requests in `requests.txt`, and a daemon's events.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;

use copep_tests::{Lab, Simulated};
use serde_json::Value;

use crate::releases::{Lines, leaves, require_kept};

fn shape(asked: &str, answer: &Value) -> Lines {
    leaves(&format!("{asked} => "), answer, |scalar| {
        let kind = match scalar {
            Value::Bool(_) => "boolean",
            Value::Number(number) if number.is_f64() => "number",
            Value::Number(_) => "integer",
            _ => "string",
        };
        kind.into()
    })
}

/// Two generations of genomes, with something for every list in an answer, and some plain files.
fn lab() -> (Lab, Simulated) {
    let simulated = Simulated::new(8, 1);
    let lab = Lab::with(&simulated.genomes[1..7]);
    lab.write("genomes/bad.faa.gz", b"\x1f\x8b\x08\0\0\0");
    lab.write("genomes/README.md", "# Genomes\n");
    lab.write("genomes/names.tsv", "genome\thost\ntaxon02\tbat\ntaxon03\tbat\ntaxon04\tcow\n");
    lab.copep("tree genomes").ok();
    lab.add(&simulated.genomes[0]);
    lab.write("genomes/taxon05.faa", simulated.genomes[4].1.replacen('L', "I", 1));
    fs::rename(lab.path("genomes/taxon06.faa"), lab.path("genomes/renamed.faa")).unwrap();
    fs::remove_file(lab.path("genomes/taxon07.faa")).unwrap();

    lab.write("matrix.phy", "4\na\nb 5\nc 9 10\nd 9 10 8\n");
    lab.write("tree.nwk", "((a,b),c,(d,e));");
    lab.write("trees.nwk", "((a,c),b,(d,e));\n((a,b),d,(c,e));\n");
    for (file, seeds) in [("one.faa", 1..3), ("two.faa", 3..5)] {
        let genomes = seeds.flat_map(|seed| Simulated::new(3, seed).genomes);
        let text = String::from_iter(genomes.map(|(_, text)| text));
        let named = text.split('>').skip(1).zip(0..).map(|(rest, at)| format!(">p{at}{rest}"));
        lab.write(file, String::from_iter(named));
    }
    fs::create_dir(lab.path("fresh")).unwrap();
    (lab, simulated)
}

#[test]
fn commands_keep_the_fields_of_their_json() {
    let (lab, _) = lab();
    let run = |command| {
        let output = lab.copep(command).ok();
        let values = serde_json::Deserializer::from_str(&output).into_iter();
        Vec::from_iter(values.flat_map(|value| shape(command, &value.expect(command))))
    };
    let lines = Lines::from_iter(include_str!("commands.txt").lines().flat_map(run));
    require_kept("commands.txt", |_| lines.clone());
}

/// The replies to a request, spoken as a script would.
fn replies(lab: &Lab, request: &str) -> impl Iterator<Item = Value> + use<> {
    let mut socket = UnixStream::connect(lab.read("genomes/.copep/socket").trim()).unwrap();
    writeln!(socket, "{request}").unwrap();
    socket.shutdown(std::net::Shutdown::Write).unwrap();
    BufReader::new(socket).lines().map(|line| line.unwrap().parse().unwrap())
}

#[test]
fn requests_and_events_keep_their_fields() {
    let (lab, simulated) = lab();
    let _daemon = lab.watch();
    lab.copep("tree genomes").ok();
    let (folder, peptide) = (lab.path(""), &simulated.genomes[1].1.lines().nth(1).unwrap()[..3]);
    let mut lines = Lines::new();
    for request in include_str!("requests.txt").lines() {
        let real = request.replace("LAB", folder.to_str().unwrap()).replace("PEPTIDE", peptide);
        let name = request.trim_start_matches(r#"{"version":1,"query":"#);
        lines.extend(replies(&lab, &real).flat_map(|reply| shape(name, &reply)));
    }

    let mut events = replies(&lab, r#"{"version":1,"query":"events"}"#);
    let mut hear = |kind: &str| {
        let event = events.find(|reply| reply["event"]["event"] == kind).expect(kind);
        lines.extend(shape(kind, &event));
    };
    hear("watching");
    lab.add(&simulated.genomes[7]);
    hear("generation");
    hear("tree");
    lab.write("genomes/worse.faa.gz", b"\x1f\x8b\x08\0");
    hear("rejected");
    lab.write("genomes/copep.toml", "[core]\nbuilder = 'nonsense'");
    hear("warning");
    let stopped = replies(&lab, r#"{"version":1,"query":"stop"}"#).last().unwrap();
    hear("stopped");
    lines.extend(shape("stop", &stopped));
    require_kept("requests.txt", |_| lines.clone());
}
