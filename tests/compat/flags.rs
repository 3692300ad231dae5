//! Commands, their flags, and the words that those take.

use copep_tests::Lab;

use crate::releases::{Lines, require_kept};

/// The completions for fish list them all, one rule each.
#[test]
fn every_command_flag_and_choice_is_still_there() {
    let script = Lab::default().copep("completions fish").ok();
    let mut lines = Lines::new();
    for rule in script.split("complete -c copep -n \"").skip(1) {
        let (condition, rest) = rule.split_once('"').unwrap();
        let Some(condition) = condition.strip_prefix("__fish_copep_using_subcommand ") else {
            continue;
        };
        let command = condition.split("; and not").next().unwrap();
        let command = command.replace("; and __fish_seen_subcommand_from", "");
        let (names, described) = rest.split_once(" -d '").unwrap_or((rest, ""));
        let traits = described.split_once("' -r").map(|(_, traits)| traits);
        let choices = traits.and_then(|it| it.split_once("-a \"")).map_or("", |(_, list)| list);
        let words = Vec::from_iter(names.split_whitespace());
        for (dashes, name) in words.windows(2).filter_map(|pair| match pair[0] {
            "-s" => Some(("-", pair[1])),
            "-l" => Some(("--", pair[1])),
            _ => None,
        }) {
            let flag = format!("{command} {dashes}{name}");
            let choices = choices.lines().filter_map(|line| line.split_once("\\t"));
            lines.extend(choices.map(|(choice, _)| format!("{flag} {choice}")));
            lines.insert(if traits.is_some() { flag + " VALUE" } else { flag });
        }
    }
    require_kept("flags.txt", |_| lines.clone());
}
