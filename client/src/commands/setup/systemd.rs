//! `copep systemd`.

use std::path::{self, Path};

use anyhow::{Result, bail, ensure};

use super::say::print;
use crate::commands::figures::WebArgs;
use crate::global::Global;
use crate::place::Place;

/// Print a systemd user unit that watches a folder
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  copep systemd genomes > ~/.config/systemd/user/copep.service
  systemctl --user enable --now copep")]
pub struct Args {
    #[command(flatten)]
    place: Place,
    #[command(flatten)]
    web: WebArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let mut words = vec![unit_path(&std::env::current_exe()?)?, "watch".into()];
    if let Some(folder) = args.place.folder() {
        ensure!(folder.is_dir(), "{} is not a folder", folder.display());
        words.push(unit_path(folder)?);
    }
    let store = args.place.store.iter().map(|store| ("--store", store));
    for (flag, path) in store.chain(global.plugin_files.iter().map(|file| ("--plugin", file))) {
        words.extend([flag.into(), unit_path(path)?]);
    }
    words.extend(global.threads.map(|threads| format!("--threads {threads}")));
    words.extend(global.memory.map(|bytes| format!("--memory {}k", bytes as f64 / 1e3)));
    words.extend(args.web.web.then(|| "--web".into()));
    words.extend(args.web.port.map(|port| format!("--port {port}")));
    let unit = format!(
        "[Unit]\nDescription=copep: keeps the tree of a folder of genomes current\n\n\
         [Service]\nExecStart={}\nRestart=on-failure\nRestartSec=10\nNice=10\n\n\
         [Install]\nWantedBy=default.target\n",
        words.join(" "),
    );
    print(&unit, global)
}

/// An absolute path as one word of a unit's command line, where `%` and `$` would be expanded.
fn unit_path(path: &Path) -> Result<String> {
    let path = path::absolute(path)?;
    let Some(text) = path.to_str().filter(|text| !text.contains(char::is_control)) else {
        bail!("a unit cannot name {path:?}");
    };
    let quoted = text.replace('\\', "\\\\").replace('"', "\\\"");
    Ok(format!("\"{}\"", quoted.replace('%', "%%").replace('$', "$$")))
}
