//! `copep plugins check`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use console::style;
use copep_host::conformance::{self, Check, Verdict};
use copep_model::words::counted;
use serde_json::json;

use super::list::as_json;
use crate::global::Global;
use crate::output::{Output, harmless};

/// Test that a library's plugins keep the rules of the ABI
#[derive(clap::Args)]
#[command(after_help = "Example:\n  copep plugins check mine/mine.so")]
pub struct Args {
    /// The shared library
    file: PathBuf,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let verdicts = conformance::check_library(&global.plugins()?, &args.file)?;
    let checks = verdicts.iter().flat_map(|verdict| &verdict.checks);
    let failed = checks.clone().filter(|check| check.failure.is_some()).count();
    let all = counted(checks.count(), "check");

    if global.json {
        let plugins = verdicts.iter().map(|Verdict { plugin, checks, result }| {
            let mut fields = as_json(plugin);
            fields["checks"] = json!(checks);
            fields["result"] = json!(result.map(|digest| digest.to_string()));
            fields
        });
        let plugins = Vec::from_iter(plugins);
        Output::default().json(&json!({"passed": failed == 0, "plugins": plugins}))?;
    } else {
        Output::default().write(|out| {
            for Verdict { plugin, checks, .. } in &verdicts {
                let it = plugin.description();
                let title = format!("{} {}, given {}", it.kind, it.name, it.input);
                writeln!(out, "{}", style(title).bold())?;
                for Check { rule, failure } in checks {
                    match failure {
                        None => writeln!(out, "  {}    {rule}", style("ok").green())?,
                        Some(how) => {
                            writeln!(out, "  {}  {rule}: {}", style("FAIL").red(), harmless(how))?;
                        }
                    }
                }
            }
            if failed == 0 { writeln!(out, "passed all {all}") } else { Ok(()) }
        })?;
    }
    ensure!(failed == 0, "{} failed {failed} of {all}", args.file.display());
    Ok(())
}
