//! Keeps advice to the flags that the running command has.
//!
//! A message reads `cause: cure, or cure`. The daemon, which writes most of them, does not know
//! which command asked.

use std::sync::OnceLock;

use clap::{ArgMatches, Command};

static FLAGS: OnceLock<Vec<String>> = OnceLock::new();

/// Notes the flags of the command that these arguments run.
pub fn learn(mut command: &Command, mut matches: &ArgMatches) {
    let mut flags = Vec::new();
    loop {
        flags.extend(command.get_arguments().filter_map(|it| it.get_long()).map(String::from));
        let Some((name, inner)) = matches.subcommand() else { break };
        let Some(subcommand) = command.find_subcommand(name) else { break };
        (command, matches) = (subcommand, inner);
    }
    FLAGS.get_or_init(|| flags);
}

/// A message without the cures that need a flag which the running command lacks.
pub fn suited(message: &str) -> String {
    FLAGS.get().map_or_else(|| message.into(), |flags| keeping(message, flags))
}

fn keeping(message: &str, flags: &[String]) -> String {
    let Some((cause, cures)) = message.rsplit_once(": ") else { return message.into() };
    let is_known = |word: &str| {
        let name = word.strip_prefix("--").map(|it| it.trim_end_matches([',', ';', '.']));
        let name = name.filter(|name| name.starts_with(char::is_alphabetic));
        name.is_none_or(|name| flags.iter().any(|flag| flag == name))
    };
    // What stands in backticks is another command's line, or the user's own words.
    let is_usable =
        |cure: &&str| cure.split('`').step_by(2).flat_map(str::split_whitespace).all(is_known);
    match Vec::from_iter(cures.split(", or ").filter(is_usable)).join(", or ") {
        none if none.is_empty() && !cures.is_empty() => cause.into(),
        cures => format!("{cause}: {cures}"),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_cures_that_can_be_followed_are_kept() {
        let flags = ["method".into(), "k".into()];
        for (message, expected) in [
            ("too big: lower --rank or --k, or use --method qr", "too big: use --method qr"),
            ("qr: it stopped early: raise --rank", "qr: it stopped early"),
            ("damaged: run `copep verify --repair`", "damaged: run `copep verify --repair`"),
            ("a.faa: line 3: no --> here", "a.faa: line 3: no --> here"),
        ] {
            assert_eq!(super::keeping(message, &flags), expected);
        }
    }
}
