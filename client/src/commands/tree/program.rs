//! `copep tree --run`: a tree from the user's own program.
//!
//! The command is run by the client alone. It is no part of any query or of a folder's settings, so
//! neither a dropped file nor a client of the daemon can have one run.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, bail, ensure};
use copep_formats::{AlignmentFormat, read_alignment, read_text, write_alignment};
use copep_model::words::some_of;
use copep_model::{Alignment, Named, Options, Tree};
use copep_protocol::families::FamiliesQuery;
use copep_protocol::genomes::GenomesQuery;
use copep_trees::newick;

use crate::commands::finish::Found;
use crate::output;
use crate::session::Session;
use crate::usage::UsageError;

/// Where a tree is looked for, in this order: the file for `{tree}`, those that IQ-TREE and RAxML-NG
/// write beside their input, and standard output.
const TREE_ENDINGS: [&str; 5] = [TREE, ".treefile", ".raxml.support", ".raxml.bestTree", PRINTED];
const TREE: &str = "tree.nwk";
const PRINTED: &str = "printed.txt";

/// Aligned rows, and the column at which each gene ends.
pub type Concatenation = (Named<Alignment>, Vec<usize>);

/// A line for the shell.
pub struct Program(String);

impl Program {
    /// A line with `{alignment}` in it, or the name of one in the user's `commands.toml`.
    pub fn new(given: &str, options: &Options) -> Result<Self> {
        let mut usable = Options::default();
        usable.seed = options.seed;
        let advice = "--run leaves the analysis to its command: put the options there";
        ensure!(usable == *options, UsageError(advice.into()));
        if given.contains("{alignment}") {
            return Ok(Self(given.to_owned()));
        }
        let file = commands_file().context("there is no home folder to find commands.toml in")?;
        let text = if file.exists() { read_text(&file)? } else { String::new() };
        let mut commands: BTreeMap<String, String> =
            toml::from_str(&text).with_context(|| file.display().to_string())?;
        commands.remove(given).map(Self).with_context(|| {
            format!("`{given}` has no {{alignment}} in it, and is not a name in {}", file.display())
        })
    }

    /// The program sees the taxa as t1, t2, …, which none will mangle.
    pub fn tree(&self, (Named { names, value: alignment }, ends): Concatenation) -> Result<Found> {
        let folder = tempfile::Builder::new().prefix("copep-").tempdir()?;
        let path = |name: &str| folder.path().join(name);
        let aliases = Vec::from_iter((1..=names.len()).map(|number| format!("t{number}")));
        output::write_file(&path("alignment.fasta"), |out| {
            write_alignment(out, &aliases, &alignment, AlignmentFormat::Fasta)
        })?;
        fs::write(path("partitions.nex"), partitions(&ends)?)?;

        // As variables, so that no character of a path means anything to the shell.
        let mut shell = Command::new("sh");
        let mut line = self.0.clone();
        for (word, file) in
            [("alignment", "alignment.fasta"), ("partitions", "partitions.nex"), ("tree", TREE)]
        {
            let variable = format!("COPEP_{}", word.to_uppercase());
            line = line.replace(&format!("{{{word}}}"), &format!("\"${variable}\""));
            shell.env(variable, path(file));
        }
        shell.args(["-c", &line]).stdin(Stdio::null()).stdout(fs::File::create(path(PRINTED))?);
        let status = shell.status().context("cannot start `sh`")?;
        if !status.success() {
            let printed = String::from_utf8_lossy(&fs::read(path(PRINTED))?).into_owned();
            let last = printed.lines().rfind(|line| !line.trim().is_empty());
            let last = last.map(|line| format!("; its last words: {line}")).unwrap_or_default();
            bail!("`{}` failed ({status}){last}", self.0);
        }

        let tree = tree_in(folder.path()).with_context(|| {
            format!(
                "`{}` gave no tree: have it print one in Newick, or write it to {{tree}}",
                self.0
            )
        })?;
        let mut found = Found::new(renamed(tree, &aliases, &names)?);
        found.settings.insert("command".into(), self.0.clone());
        Ok(found)
    }
}

fn commands_file() -> Option<PathBuf> {
    let given = env::var_os("XDG_CONFIG_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    Some(given.or_else(|| Some(env::home_dir()?.join(".config")))?.join("copep/commands.toml"))
}

fn partitions(ends: &[usize]) -> Result<String> {
    let (mut text, mut start) = ("#NEXUS\nbegin sets;\n".to_owned(), 1);
    for (number, end) in (1..).zip(ends) {
        writeln!(text, "  charset gene{number} = {start}-{end};")?;
        start = end + 1;
    }
    Ok(text + "end;\n")
}

fn tree_in(folder: &Path) -> Result<Named<Tree>> {
    let files = Vec::from_iter(fs::read_dir(folder)?.flatten().map(|entry| entry.path()));
    let ending_in =
        |ending| files.iter().filter(|file| file.to_string_lossy().ends_with(ending)).min();
    let text = read_text(TREE_ENDINGS.into_iter().find_map(ending_in).context("no file is left")?)?;
    // A log may come before it.
    let start = text.lines().position(|line| line.trim_start().starts_with('('));
    let lines = text.lines().skip(start.context("no line starts with a bracket")?);
    let text = Vec::from_iter(lines).join("\n");
    Ok(newick::read(text.split_inclusive(';').next().unwrap_or_default())?)
}

fn renamed(tree: Named<Tree>, aliases: &[String], names: &[String]) -> Result<Named<Tree>> {
    let mut waiting = BTreeMap::from_iter(aliases.iter().zip(names));
    let name = |alias: &String| {
        let name = waiting.remove(alias).cloned();
        name.with_context(|| format!("the command's tree has `{alias}`, which it was not given"))
    };
    let names = tree.names.iter().map(name).collect::<Result<_>>()?;
    ensure!(waiting.is_empty(), "the command's tree lacks {}", some_of(waiting.values()));
    Ok(Named { names, value: tree.value })
}

/// The families of a collection, end to end.
pub fn concatenation(session: &mut Session, seed: Option<u64>) -> Result<Concatenation> {
    let folder = tempfile::tempdir()?;
    let export = Some(std::path::absolute(folder.path())?);
    let families = session.ask(&FamiliesQuery { seed, members: false, export })?.families;
    let mut rows = read_alignment(&folder.path().join("concatenation.faa"))?;
    let genomes = session.ask(&GenomesQuery {})?;
    let names = Vec::from_iter(genomes.iter().map(|genome| genome.name.clone()));
    let mut own_names =
        BTreeMap::from_iter(copep_formats::Portable::of(&names).names.into_iter().zip(names));
    rows.names
        .iter_mut()
        .for_each(|name| *name = own_names.remove(name).unwrap_or_else(|| name.clone()));
    for genome in genomes.iter().filter(|it| it.core_share == Some(0.0)) {
        output::warn(&format!("{}: it is in no family, so the tree lacks it", genome.name));
    }
    let ends = families.iter().scan(0, |end, family| {
        *end += family.columns;
        Some(*end)
    });
    Ok((rows, ends.collect()))
}
