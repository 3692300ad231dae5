//! How a tree is shown or saved.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use copep_figures::{Colouring, Figure, itol_files, rooted_for_show};
use copep_model::words::counted;
use copep_model::{Named, Tree};
use copep_protocol::genomes::{GenomeSummary, GenomesQuery};
use copep_trees::{newick, nexus};

use crate::output::{self, Output, write_file};
use crate::session::Session;
use crate::usage::UsageError;

#[derive(clap::Args)]
pub struct ShowArgs {
    #[command(flatten)]
    pub output: Output,
    /// How to write the tree [default: by the ending of -o; text on a terminal; else newick]
    #[arg(long, conflicts_with = "json")]
    format: Option<Format>,
    /// Colour a picture by this column of the names table
    #[arg(long, alias = "color-by", value_name = "COLUMN", conflicts_with = "json")]
    colour_by: Option<String>,
    /// The width of a text drawing [default: the terminal's, else 100]
    #[arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u16).range(20..=500))]
    width: Option<u16>,
    /// Also write the tree and iTOL annotation files from the names table into this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "json")]
    itol: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Newick,
    Nexus,
    Text,
    Svg,
    Png,
}

impl Format {
    fn by_ending(file: &Path) -> Result<Self, UsageError> {
        let ending = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match &*ending {
            "svg" => Ok(Self::Svg),
            "png" => Ok(Self::Png),
            "nex" | "nexus" | "nxs" => Ok(Self::Nexus),
            "html" | "htm" => Err(UsageError("`copep report` writes a web page".into())),
            "pdf" | "eps" | "ps" | "jpg" | "jpeg" | "gif" | "tif" | "tiff" | "webp" => {
                Err(UsageError(format!("a picture is written as .svg or .png, not as .{ending}")))
            }
            _ => Ok(Self::Newick),
        }
    }
}

/// Draws or writes a tree. `session` is the collection whose genomes are its leaves, if any.
pub fn show_tree(args: &ShowArgs, tree: &Named<Tree>, session: Option<&mut Session>) -> Result<()> {
    let on_terminal = args.output.file().is_none() && io::stdout().is_terminal();
    let format = match (args.format, args.output.file()) {
        (Some(Format::Png), _) if on_terminal => bail!(UsageError("a PNG needs -o FILE".into())),
        (Some(format), _) => format,
        (None, Some(file)) => Format::by_ending(file)?,
        (None, None) if on_terminal => Format::Text,
        (None, None) => Format::Newick,
    };
    let genomes = match session {
        _ if args.colour_by.is_none() && args.itol.is_none() => Vec::new(),
        Some(session) => session.ask(&GenomesQuery::default())?,
        None => bail!(UsageError("--colour-by and --itol need a folder of genomes".into())),
    };
    let colouring = args.colour_by.as_deref().map(|it| colouring(it, &genomes)).transpose()?;
    let newick = || newick::write(&tree.value, &tree.names) + "\n";
    if let Some(folder) = &args.itol {
        write_itol(folder, newick(), &genomes)?;
    }

    let picture = |draw: &dyn Fn(Figure<'_>) -> Result<Vec<u8>>| {
        let rooted =
            Named { names: tree.names.clone(), value: rooted_for_show(tree.value.clone()) };
        if rooted.value != tree.value {
            output::note("the tree is unrooted and drawn from its midpoint; --outgroup roots it");
        }
        draw(Figure::new(&rooted, colouring.as_ref()))
    };
    let contents = match format {
        Format::Newick | Format::Nexus if colouring.is_some() => {
            bail!(UsageError("--colour-by needs a picture, such as -o tree.svg".into()))
        }
        Format::Newick => newick().into(),
        Format::Nexus => nexus::write(&tree.value, &tree.names).into(),
        Format::Svg => picture(&|figure| Ok(figure.svg().into()))?,
        Format::Png => picture(&|figure| Ok(figure.png()?))?,
        Format::Text => {
            let screen = console::Term::stdout().size_checked().filter(|_| on_terminal);
            let width = args.width.or(screen.map(|(_, columns)| columns)).unwrap_or(100);
            let coloured = args.output.file().is_none() && console::colors_enabled();
            picture(&|figure| Ok(figure.terminal(width.into(), coloured).into()))?
        }
    };
    args.output.write(|out| out.write_all(&contents))
}

const NO_TABLE: &str =
    "the genomes have no metadata: put a names.tsv in their folder, with a row for each";

fn colouring(column: &str, genomes: &[GenomeSummary]) -> Result<Colouring> {
    let all = Colouring::all(genomes);
    ensure!(!all.is_empty(), NO_TABLE);
    let columns = all.iter().map(Colouring::column).collect::<Vec<_>>().join(", ");
    let alike = all.into_iter().filter(|it| it.column().eq_ignore_ascii_case(column));
    let best = alike.max_by_key(|it| it.column() == column);
    best.with_context(|| format!("the names table has no column `{column}`, only {columns}"))
}

fn write_itol(folder: &Path, newick: String, genomes: &[GenomeSummary]) -> Result<()> {
    let files = itol_files(genomes);
    ensure!(!files.is_empty(), NO_TABLE);
    output::make_folder(folder)?;
    for (name, text) in [("tree.nwk".into(), newick)].iter().chain(&files) {
        write_file(&folder.join(name), |out| out.write_all(text.as_bytes()))?;
    }
    let files = counted(files.len(), "annotation file");
    output::note(&format!("{} holds tree.nwk and {files} for iTOL", folder.display()));
    Ok(())
}
