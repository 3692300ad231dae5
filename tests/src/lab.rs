//! A scratch folder in which to run copep, and simulated genomes to put there.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use copep_model::assembly::Assembly;
use copep_model::options::Method;
use copep_protocol::events::{Event, EventsQuery};
use copep_protocol::socket::Connection;
use copep_protocol::{Reply, Request};
use copep_simulate::{Settings, Simulation, TreeSettings, random_tree};
use copep_trees::{SharedTaxa, newick, robinson_foulds};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::{Ran, binary, run};

/// Genomes evolved along a random tree.
pub struct Simulated {
    /// The true tree, in Newick.
    pub truth: String,
    /// The name and the protein FASTA of each genome.
    pub genomes: Vec<(String, String)>,
}

impl Simulated {
    /// Small genomes, for tests of the machinery.
    pub fn new(genomes: usize, seed: u64) -> Self {
        Self::with(genomes, &Settings { genes: 6, length: 120, ..Settings::default() }, seed)
    }

    /// Genomes of any kind.
    pub fn with(genomes: usize, settings: &Settings, seed: u64) -> Self {
        let truth = random_tree(genomes, &TreeSettings::default(), seed);
        let simulation = Simulation::new(&truth.value, settings, seed).unwrap();
        let genomes = simulation.proteomes().map(|(taxon, proteome)| {
            let mut text = Vec::new();
            copep_formats::write_fasta(&mut text, proteome.proteins()).unwrap();
            (truth.names[taxon].clone(), String::from_utf8(text).unwrap())
        });
        let mut genomes: Vec<_> = genomes.collect();
        genomes.sort();
        Self { truth: newick::write(&truth.value, &truth.names), genomes }
    }
}

/// The Robinson-Foulds distance between two Newick trees, on the taxa that they share.
pub fn wrong_splits(first: &str, second: &str) -> usize {
    let both = SharedTaxa::of(&newick::read(first).unwrap(), &newick::read(second).unwrap());
    let both = both.expect("the trees share taxa");
    robinson_foulds(&both.first, &both.second).distance()
}

/// Waits until `condition` holds. The limit only keeps a broken test from hanging.
#[track_caller]
pub fn eventually(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A scratch folder with an empty `genomes` in it. Commands run there, with it as their home.
pub struct Lab(TempDir);

impl Default for Lab {
    fn default() -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        fs::create_dir(lab.path("genomes")).unwrap();
        lab
    }
}

impl Lab {
    /// A lab with these names and texts as `genomes/NAME.faa`.
    pub fn with(genomes: &[(String, String)]) -> Self {
        let lab = Self::default();
        genomes.iter().for_each(|genome| lab.add(genome));
        lab
    }

    /// Writes `genomes/NAME.faa`.
    pub fn add(&self, (name, text): &(String, String)) {
        self.write(format!("genomes/{name}.faa"), text);
    }

    /// A path within the lab.
    pub fn path(&self, file: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(file)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, file: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    /// Writes `genomes/NAME.fna`.
    pub fn add_dna(&self, name: &str, dna: &Assembly<'_>) {
        let mut text = Vec::new();
        copep_formats::write_assembly(&mut text, dna).unwrap();
        self.write(format!("genomes/{name}.fna"), text);
    }

    /// Writes `genomes/NAME_R1.fastq` and its mate.
    pub fn add_pair(&self, name: &str, texts: [Vec<u8>; 2]) {
        (1..)
            .zip(texts)
            .for_each(|(mate, text)| self.write(format!("genomes/{name}_R{mate}.fastq"), text));
    }

    /// What `copep genomes` says of each genome, by its name.
    pub fn genomes(&self) -> BTreeMap<String, serde_json::Value> {
        let all: Vec<serde_json::Value> =
            serde_json::from_value(self.copep("genomes genomes --json").json()).unwrap();
        all.into_iter().map(|genome| (genome["name"].as_str().unwrap().into(), genome)).collect()
    }

    /// The two names and the value of each row that `distances --format pairs` gives.
    pub fn pairs(&self, options: &str) -> Vec<(String, String, f64)> {
        let table = self.copep(&format!("distances genomes --format pairs {options}")).ok();
        let row = |line: &str| {
            let cells = Vec::from_iter(line.split('\t'));
            (cells[0].into(), cells[1].into(), cells[2].parse().unwrap())
        };
        table.lines().skip(1).map(row).collect()
    }

    /// Reads a file.
    pub fn read(&self, file: impl AsRef<Path>) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    /// copep with these arguments, which are split at spaces. Others can be added.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(binary());
        command.args(arguments.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command.env("HOME", self.0.path()).env("XDG_RUNTIME_DIR", self.0.path());
        for variable in ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "COPEP_PLUGIN_PATH"] {
            command.env_remove(variable);
        }
        command
    }

    /// Runs copep to its end.
    pub fn copep(&self, arguments: &str) -> Ran {
        run(&mut self.command(arguments))
    }

    /// The megabytes that copep says it would need for these arguments.
    pub fn estimate(&self, arguments: &str) -> f64 {
        let refusal = self.copep(&format!("{arguments} --store refused --memory 1k")).stderr;
        fs::remove_dir_all(self.path("refused")).unwrap();
        let (_, rest) = refusal.split_once("needs about ").expect(&refusal);
        rest.split(' ').next().unwrap().parse().unwrap()
    }

    /// The output of a query on a store that has never seen another state of the folder.
    pub fn fresh(&self, query: &str) -> String {
        let output = self.copep(&format!("{query} genomes --store fresh --threads 1")).ok();
        fs::remove_dir_all(self.path("fresh")).unwrap();
        output
    }

    /// The text of a method's tree file, which is empty if there is none.
    pub fn published(&self, method: &str) -> String {
        fs::read_to_string(self.path(format!("genomes/.copep/{method}.nwk"))).unwrap_or_default()
    }

    /// The bytes that the files under a folder take on disk.
    pub fn size_of(&self, folder: impl AsRef<Path>) -> u64 {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten().flatten();
        let size = |entry: fs::DirEntry| match entry.metadata() {
            Ok(folder) if folder.is_dir() => self.size_of(entry.path()),
            file => file.map_or(0, |file| 512 * file.blocks()),
        };
        entries.map(size).sum()
    }

    /// The trees that a running daemon publishes for a method after a change, up to the exact one.
    /// Each comes with the seconds since that change.
    pub fn trees_after(&self, of: Method, change: impl FnOnce()) -> Vec<(f64, String)> {
        let mut events = Connection::open(&self.path("genomes/.copep")).unwrap();
        events.send(&Request::new(&EventsQuery {}).unwrap()).unwrap();
        events.receive().unwrap();
        let (started, mut trees, mut changed) = (Instant::now(), Vec::new(), None);
        change();
        loop {
            match events.receive().unwrap() {
                Reply::Event(Event::Generation { change, .. }) => changed = Some(change.generation),
                Reply::Event(Event::Tree { method, generation, provisional, newick, .. })
                    if (method, Some(generation)) == (of, changed) =>
                {
                    trees.push((started.elapsed().as_secs_f64(), newick));
                    if !provisional {
                        return trees;
                    }
                }
                _ => {}
            }
        }
    }

    /// Starts a daemon on `genomes`.
    pub fn watch(&self) -> Watching {
        self.watch_with(&mut self.command("watch genomes"), "genomes/.copep")
    }

    /// Starts a daemon and waits until it listens. It logs to `daemon.log`, and prints to `daemon.out`.
    pub fn watch_with(&self, command: &mut Command, store: &str) -> Watching {
        let file = |name| File::create(self.path(name)).unwrap();
        let child = command.stdout(file("daemon.out")).stderr(file("daemon.log")).spawn();
        let mut daemon = Watching(child.unwrap());
        eventually("the daemon listens", || {
            assert!(daemon.0.try_wait().unwrap().is_none(), "{}", self.read("daemon.log"));
            Connection::open(&self.path(store)).is_some()
        });
        daemon
    }
}

/// A daemon, or another copep, that a test started. It is killed when dropped.
pub struct Watching(pub Child);

impl Watching {
    /// Sends it a signal.
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    /// Sends it a signal and waits for its end.
    pub fn end_by(self, signal: Signal) -> ExitStatus {
        self.signal(signal);
        self.end()
    }

    /// Waits for its end.
    pub fn end(mut self) -> ExitStatus {
        eventually("the process ends", || self.0.try_wait().unwrap().is_some());
        self.0.wait().unwrap()
    }
}

impl Drop for Watching {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
