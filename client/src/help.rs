//! The list of commands in `copep --help`, by purpose.

use std::fmt::Write;

use clap::Command;

/// The first group is what most people need. A command that is in none goes with the last.
const GROUPS: [(&str, &[&str]); 7] = [
    ("Commands", &["tree", "watch", "report", "draw", "demo"]),
    (
        "Look into a folder of genomes",
        &[
            "status",
            "genomes",
            "distances",
            "clusters",
            "nearest",
            "place",
            "families",
            "history",
            "export",
        ],
    ),
    ("Explain a tree", &["influence", "motifs", "dimensions"]),
    (
        "Work on files of trees and proteins",
        &["compare", "consensus", "support", "mrp", "simulate", "envelope", "classify"],
    ),
    ("Look after the daemon and its store", &["stop", "events", "verify", "encode", "systemd"]),
    ("Set up", &["init", "plugins", "completions", "man"]),
    ("More", &[]),
];
const WIDTH: usize = 100;
const INDENT: usize = 15;

/// The command line, with its commands grouped in the help.
pub fn grouped(copep: Command) -> Command {
    let (heading, literal) = (copep.get_styles().get_header(), copep.get_styles().get_literal());
    let mut left = Vec::from_iter(copep.get_subcommands().filter(|it| !it.is_hide_set()));
    let mut list = String::new();
    for (title, names) in GROUPS {
        let rank = |command: &Command| names.iter().position(|name| *name == command.get_name());
        let mut group =
            Vec::from_iter(left.extract_if(.., |it| names.is_empty() || rank(it).is_some()));
        group.sort_by_key(|command| rank(command));
        if !group.is_empty() {
            let _ = writeln!(list, "\n{heading}{title}:{heading:#}");
        }
        for command in group {
            let (name, about) =
                (command.get_name(), command.get_about().cloned().unwrap_or_default());
            let _ = writeln!(
                list,
                "  {literal}{name:0$}{literal:#}{1}",
                INDENT - 2,
                wrapped(&about.to_string())
            );
        }
    }
    let options = format!("{heading}Options:{heading:#}\n{{options}}");
    let template =
        format!("{{about}}\n\n{{usage-heading}} {{usage}}\n{list}\n{options}{{after-help}}\n");
    copep.help_template(template)
}

fn wrapped(text: &str) -> String {
    let (mut lines, mut column) = (String::new(), INDENT);
    for word in text.split_whitespace() {
        if column + 1 + word.len() > WIDTH {
            lines += &format!("\n{:INDENT$}", "");
            column = INDENT;
        } else if column > INDENT {
            lines.push(' ');
            column += 1;
        }
        lines += word;
        column += word.len();
    }
    lines
}
