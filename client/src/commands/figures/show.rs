//! How a tree is shown or saved.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use copep_figures::{
    Figure, Metadata, Picture, Report, StyleError, itol_annotations, rooted_for_show,
};
use copep_model::style::Style;
use copep_model::words::counted;
use copep_model::{Named, Tree};
use copep_protocol::presentation::MetadataQuery;
use copep_protocol::trees::TreeMore;
use copep_trees::{newick, nexus};

use super::presentation::{add_groups, add_scale};
use super::style::StyleArgs;
use super::table::read_metadata;
use crate::output::{self, Output, write_file};
use crate::session::Session;
use crate::usage::UsageError;

#[derive(clap::Args)]
pub struct ShowArgs {
    #[command(flatten)]
    pub output: Output,
    /// How to write the tree [default: by the ending of -o; text on a terminal; else newick]
    #[arg(long, conflicts_with = "json")]
    pub format: Option<Format>,
    /// A TSV or CSV table with a row for each leaf, whose columns a picture can show
    #[arg(long, value_name = "TABLE")]
    metadata: Option<PathBuf>,
    /// Also write the tree and iTOL annotation files from the metadata into this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "json")]
    itol: Option<PathBuf>,
    #[command(flatten)]
    style: StyleArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Newick,
    Nexus,
    Text,
    Svg,
    Png,
    Pdf,
    Html,
}

impl Format {
    fn by_ending(ending: &str) -> Result<Self, UsageError> {
        match ending {
            "svg" => Ok(Self::Svg),
            "png" => Ok(Self::Png),
            "pdf" => Ok(Self::Pdf),
            "html" | "htm" => Ok(Self::Html),
            "nex" | "nexus" | "nxs" => Ok(Self::Nexus),
            "eps" | "ps" | "jpg" | "jpeg" | "gif" | "tif" | "tiff" | "webp" => Err(UsageError(
                format!("a picture is written as .svg, .png or .pdf, not as .{ending}"),
            )),
            "xml" | "phyloxml" | "nexml" => {
                Err(UsageError(format!("a tree is written as Newick or NEXUS, not as .{ending}")))
            }
            _ => Ok(Self::Newick),
        }
    }
}

/// A tree on its way out.
pub struct Showing<'a> {
    pub tree: Named<Tree>,
    /// The collection whose genomes are its leaves, if any.
    pub session: Option<&'a mut Session>,
    /// What the collection says of it. Its style holds where the flags are silent.
    pub more: TreeMore,
}

impl ShowArgs {
    fn on_terminal(&self) -> bool {
        self.output.file().is_none() && io::stdout().is_terminal()
    }

    fn format(&self) -> Result<Format, UsageError> {
        let format = match (self.format, self.output.file()) {
            (Some(Format::Png | Format::Pdf), _) if self.on_terminal() => {
                return Err(UsageError("a PNG or PDF needs -o FILE".into()));
            }
            (Some(format), _) => format,
            (None, Some(_)) => Format::by_ending(&self.output.ending())?,
            (None, None) if self.on_terminal() => Format::Text,
            (None, None) => Format::Newick,
        };
        if matches!(format, Format::Newick | Format::Nexus) {
            self.refuse_picture_flags()?;
        }
        Ok(format)
    }

    fn refuse_picture_flags(&self) -> Result<(), UsageError> {
        let refusal = |flag| UsageError(format!("{flag} needs a picture, such as -o tree.svg"));
        self.style.for_drawings().map(refusal).map_or(Ok(()), Err)
    }

    /// Finds the mistakes that need no tree, so that they do not wait for one.
    pub fn check(&self, json: bool) -> Result<(), UsageError> {
        if json { self.refuse_picture_flags() } else { self.format().map(drop) }
    }

    /// The tree, or the clade that `--subtree` asks for.
    pub fn part(&self, showing: Showing<'_>) -> Result<Named<Tree>> {
        let Showing { mut tree, session, more } = showing;
        let Some(clade) = &self.style.subtree else { return Ok(tree) };
        let metadata = self.metadata(&tree, &more, session)?;
        root_for_show(&mut tree);
        copep_figures::subtree(&tree, &metadata, clade).map_err(explained)
    }

    /// Draws or writes a tree.
    pub fn show(&self, mut showing: Showing<'_>) -> Result<()> {
        let format = self.format()?;
        let style = self.style.style().or(&showing.more.presentation.figure);
        let is_data = matches!(format, Format::Newick | Format::Nexus);
        let wanted =
            self.itol.is_some() || format == Format::Html || !is_data && style.may_use_metadata();
        let session = showing.session.as_deref_mut().filter(|_| wanted);
        let metadata = self.metadata(&showing.tree, &showing.more, session)?;
        let contents = if is_data {
            let tree = self.part(showing)?;
            self.write_itol(&tree, &metadata)?;
            match format {
                Format::Nexus => nexus::write(&tree.value, &tree.names).into(),
                _ => (newick::write(&tree.value, &tree.names) + "\n").into(),
            }
        } else {
            self.write_itol(&showing.tree, &metadata)?;
            root_for_show(&mut showing.tree);
            self.drawn(format, &showing.tree, metadata, style)?
        };
        self.output.write(|out| out.write_all(&contents))
    }

    /// The table of `--metadata`, or else the collection's, with what the collection adds to either.
    fn metadata(
        &self,
        tree: &Named<Tree>,
        more: &TreeMore,
        mut session: Option<&mut Session>,
    ) -> Result<Metadata> {
        let mut metadata = Metadata::default();
        if let Some(file) = &self.metadata {
            metadata = read_metadata(file, &tree.names)?;
        } else if let Some(session) = &mut session {
            for (genome, row) in session.ask(&MetadataQuery::default())? {
                row.iter().for_each(|(column, value)| metadata.set(&genome, column, value));
            }
        }
        add_scale(&mut metadata, more);
        session.map_or(Ok(()), |session| add_groups(&mut metadata, more, session))?;
        Ok(metadata)
    }

    fn drawn(
        &self,
        format: Format,
        tree: &Named<Tree>,
        metadata: Metadata,
        style: Style,
    ) -> Result<Vec<u8>> {
        let figure = Figure::styled(tree, &metadata, &style).map_err(explained)?;
        Ok(match format {
            Format::Png => picture(&figure, true).png()?,
            Format::Pdf => picture(&figure, true).pdf()?,
            Format::Svg => picture(&figure, false).svg().into(),
            Format::Html => {
                let title = self.output.file().and_then(Path::file_stem).unwrap_or("tree".as_ref());
                let mut page = Report::of_tree(&title.to_string_lossy(), tree, metadata)?;
                page.set_style(style);
                page.html().into()
            }
            _ => {
                let asked = self.style.width.and_then(|width| width.bare()).map(|it| it as usize);
                let screen = console::Term::stdout().size_checked().filter(|_| self.on_terminal());
                let width = asked.or(screen.map(|(_, columns)| columns.into())).unwrap_or(100);
                let coloured = self.output.file().is_none() && console::colors_enabled();
                figure.terminal(width, coloured).into()
            }
        })
    }

    fn write_itol(&self, tree: &Named<Tree>, metadata: &Metadata) -> Result<()> {
        let Some(folder) = &self.itol else { return Ok(()) };
        let files = itol_annotations(&tree.names, metadata);
        ensure!(!files.is_empty(), "there is no metadata: {NO_TABLE}");
        output::make_folder(folder)?;
        let newick = newick::write(&tree.value, &tree.names) + "\n";
        for (name, text) in [("tree.nwk".into(), newick)].iter().chain(&files) {
            write_file(&folder.join(name), |out| out.write_all(text.as_bytes()))?;
        }
        let files = counted(files.len(), "annotation file");
        output::note(&format!("{} holds tree.nwk and {files} for iTOL", folder.display()));
        Ok(())
    }
}

const NO_TABLE: &str = "give --metadata a table, or put a names.tsv in the folder of genomes";

fn explained(error: StyleError) -> anyhow::Error {
    match error {
        StyleError::NoMetadata(_) => anyhow!("{error}: {NO_TABLE}"),
        other => other.into(),
    }
}

fn root_for_show(tree: &mut Named<Tree>) {
    let rooted = rooted_for_show(tree.value.clone());
    if rooted != tree.value {
        output::note("the tree is unrooted and drawn from its midpoint; --outgroup roots it");
    }
    tree.value = rooted;
}

fn picture(figure: &Figure<'_>, with_our_font: bool) -> Picture {
    let picture = figure.picture();
    picture.warnings().iter().for_each(|warning| output::warn(warning));
    let missing = picture.missing_letters();
    if with_our_font && !missing.is_empty() {
        output::warn(&format!(
            "the font lacks {missing}, which show as boxes: SVG has no such limit"
        ));
    }
    picture
}
