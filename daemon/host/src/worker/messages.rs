//! The JSON lines between the host and a worker, which are always the same program.

use std::io::{self, Write};
use std::os::unix::net::UnixStream;

use serde::{Deserialize, Serialize};

use super::shared::{InputPlan, OutputPlan};
use crate::Description;

#[derive(Serialize, Deserialize)]
pub enum ToWorker {
    Run(Request),
    Cancel,
}

#[derive(Serialize, Deserialize)]
pub struct Request {
    /// The plugin's place in its library.
    pub plugin: usize,
    pub options: Vec<(String, String)>,
    pub seed: u64,
    pub is_cancelled: bool,
    pub input: InputPlan,
    pub output: OutputPlan,
}

#[derive(Serialize, Deserialize)]
pub enum ToHost {
    /// The first message: the library's plugins, or why it has none.
    Loaded(Result<Vec<Description>, String>),
    Begin {
        stage: String,
        steps: u64,
    },
    Advance {
        steps: u64,
    },
    Report {
        is_warning: bool,
        text: String,
    },
    Fact(String, String),
    /// The values are given by their bits, for JSON has no NaN.
    Measure(String, Vec<u64>),
    Done {
        node_count: usize,
    },
    Cancelled,
    Failed(String),
}

pub fn send(mut socket: &UnixStream, message: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    socket.write_all(&line)
}

/// The subcommand under which the program must call [`serve`](super::serve()) with the argument that follows.
pub const SUBCOMMAND: &str = "plugin-worker";
