//! The manual.

use copep_tests::Lab;
use copep_tests::manual::{NEED_MORE, examples, follow, page, pages};

/// The commands that `copep --help` lists.
pub fn commands(lab: &Lab) -> Vec<String> {
    let help = lab.copep("--help").ok();
    let list = help.split("Commands:\n").nth(1).unwrap().split("\nOptions").next().unwrap();
    let names = list.lines().filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(String::from).collect()
}

#[test]
fn the_commands_of_every_page_work() {
    let pages = pages().into_iter().filter(|it| !NEED_MORE.contains(&it.as_str()));
    let printing = pages.filter(|page| !follow(page, &examples()).is_empty());
    assert!(printing.count() >= 12);
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let anchor = |line: &str| {
        let title = line.strip_prefix('#')?.trim_start_matches(['#', ' ']).to_lowercase();
        Some(title.replace(' ', "-").replace(|it: char| !it.is_alphanumeric() && it != '-', ""))
    };
    for file in pages() {
        let (text, folder) = (page(&file), if file == "README.md" { "" } else { "docs/" });
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.starts_with("https:")) {
            let (path, heading) = link.split_once('#').unwrap_or((link, ""));
            let target =
                if path.is_empty() { text.clone() } else { page(&format!("{folder}{path}")) };
            let is_there = target.lines().filter_map(anchor).any(|it| it == heading);
            assert!(heading.is_empty() || is_there, "{file}: {link}");
        }
    }
}

#[test]
fn the_reference_has_every_command_and_no_flag_that_copep_lacks() {
    let (lab, reference) = (Lab::default(), page("docs/commands.md"));
    let mut help = String::new();
    for command in commands(&lab) {
        assert!(reference.contains(&format!("| `{command}")), "{command} is missing");
        help += &lab.copep(&format!("{command} --help")).ok();
    }
    let flags = |text: &str| -> Vec<String> {
        let words = text.split(|letter: char| !letter.is_ascii_lowercase() && letter != '-');
        words.filter(|it| it.starts_with("--") && !it.ends_with('-')).map(String::from).collect()
    };
    let known = flags(&help);
    for flag in flags(&reference) {
        assert!(known.contains(&flag), "copep has no {flag}");
    }
}
