//! Following a folder, with and without a daemon.

mod daemon;
mod folder;
mod history;
mod honesty;
mod memory;
mod options;
mod ownership;
mod socket;
mod terminals;

use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStdout, Stdio};

use copep_tests::Lab;
use serde_json::Value;

fn status(lab: &Lab) -> Value {
    lab.copep("status genomes --json").json()
}

/// The output of `copep events`, from its greeting on.
struct Events(Child, Lines<BufReader<ChildStdout>>);

impl Events {
    fn follow(lab: &Lab) -> Self {
        let mut child = lab.command("events genomes").stdout(Stdio::piped()).spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines();
        let mut events = Self(child, lines);
        events.next("watching");
        events
    }

    /// Waits for the next event of a kind.
    fn next(&mut self, kind: &str) -> Value {
        let mut events = self.1.by_ref().map(|line| line.unwrap().parse::<Value>().unwrap());
        events.find(|event| event["event"] == kind).expect("the stream ended")
    }
}

impl Drop for Events {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
