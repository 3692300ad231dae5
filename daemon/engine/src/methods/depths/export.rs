//! Writes each lineage's SNPs and masks in forms that other programs read.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use copep_formats::{AlignmentFormat, write_alignment};
use copep_lineages::{Doubt, Place, Resolved, Spans};
use copep_model::{Alignment, Alphabet};

use super::groups::Group;
use super::lineages::{in_order, name};
use super::mask::full_name;
use super::subtree::{Aligned, Grower};
use crate::exports::{create_folder, portable_names, refuse_inside, write_file};
use crate::{Error, Job};

/// Writes a folder for each lineage within one that is given as an absolute path, and lists the files.
pub fn export_snps(job: &Job<'_>, folder: &Path) -> Result<Vec<PathBuf>, Error> {
    refuse_inside(job.engine.folder(), folder, "lineage1/snps.fna")?;
    let (groups, grower) = (in_order(job)?, Grower::new(job)?);
    if groups.is_empty() {
        return Err(Error::analysis("no two genomes with DNA are close enough to form a lineage"));
    }
    let names = portable_names(job, folder)?;
    let files = grower.each(&groups, |keeper, group| {
        let place = groups.iter().position(|it| it.members[0] == group.members[0]).unwrap_or(0);
        let aligned = grower.align(keeper, group)?;
        let lineage = aligned.lineage(group);
        let resolved = grower.resolve(&lineage)?;
        let constant = lineage.constant_sites(&aligned.reference, &resolved);
        Sheets::new(job, &names, group, &aligned, &resolved)?
            .write(&folder.join(name(place)), constant)
    })?;
    Ok(files.concat())
}

/// The rows of some genomes at the variable sites of their lineage, if one holds them all.
pub fn snp_alignment(job: &Job<'_>, genomes: &[usize]) -> Result<Option<Alignment>, Error> {
    let places = |group: Group| {
        let place = |genome| group.members.iter().position(|member| member == genome);
        Some((genomes.iter().map(place).collect::<Option<Vec<_>>>()?, group))
    };
    let Some((places, group)) =
        in_order(job)?.into_iter().find_map(places).filter(|it| !it.0.is_empty())
    else {
        return Ok(None);
    };
    let grower = Grower::new(job)?;
    let mut rows = grower.each(&[group], |keeper, group| {
        let resolved = grower.resolve(&grower.align(keeper, group)?.lineage(group))?;
        let all = resolved.sites.varying().alignment();
        let states = places.iter().flat_map(|&place| all.row(place)).copied().collect();
        Ok(Alignment::new(Alphabet::Dna, places.len(), states))
    })?;
    Ok(rows.pop())
}

/// One lineage, with the names that its files need.
struct Sheets<'a> {
    aligned: &'a Aligned,
    resolved: &'a Resolved,
    names: Vec<String>,
    /// The members in the order of their names.
    order: Vec<usize>,
    /// The name and the length of each contig of each donor.
    contigs: Vec<Vec<(String, usize)>>,
    /// The variable sites in the order of their places: each with the reference's base, and the members'.
    sites: Vec<(Place, u8, Vec<u8>)>,
}

impl<'a> Sheets<'a> {
    fn new(
        job: &Job<'_>,
        names: &[String],
        group: &Group,
        aligned: &'a Aligned,
        resolved: &'a Resolved,
    ) -> Result<Self, Error> {
        let genome = |member: usize| &job.genomes()[group.members[member]];
        let names = Vec::from_iter(group.members.iter().map(|&member| names[member].clone()));
        let mut order = Vec::from_iter(0..names.len());
        order.sort_by_key(|&member| &names[member]);
        let contigs = group.donors.iter().map(|&donor| {
            let layout = genome(donor).contents.dna()?.layout;
            Ok(layout
                .ranges()
                .map(|(it, range)| (full_name(genome(donor), &it.name), range.len()))
                .collect())
        });
        let contigs = contigs.collect::<Result<_, Error>>()?;
        let varying = resolved.sites.varying();
        let columns = varying.alignment();
        let sites = varying.positions().iter().enumerate().filter_map(|(site, &position)| {
            let (place, bases) =
                aligned.reference.places(position..position + 1).find(|it| !it.1.is_empty())?;
            Some((place, bases[0], order.iter().map(|&member| columns.row(member)[site]).collect()))
        });
        let mut sites = Vec::from_iter(sites);
        sites.sort_unstable();
        Ok(Self { aligned, resolved, names, order, contigs, sites })
    }

    fn write(&self, folder: &Path, [a, c, g, t]: [u64; 4]) -> Result<Vec<PathBuf>, Error> {
        create_folder(folder)?;
        let files =
            ["snps.fna", "constant-sites.txt", "snps.vcf", "masked.bed"].map(|it| folder.join(it));
        write_file(&files[0], |out| self.alignment(out))?;
        write_file(&files[1], |out| writeln!(out, "{a},{c},{g},{t}"))?;
        write_file(&files[2], |out| self.variants(out))?;
        write_file(&files[3], |out| self.masks(out))?;
        Ok(files.into())
    }

    fn alignment(&self, out: &mut impl Write) -> io::Result<()> {
        let names = Vec::from_iter(self.order.iter().map(|&member| self.names[member].clone()));
        let states =
            (0..names.len()).flat_map(|row| self.sites.iter().map(move |site| site.2[row]));
        let rows = Alignment::new(Alphabet::Dna, names.len(), states.collect());
        write_alignment(out, &names, &rows, AlignmentFormat::Fasta)
    }

    fn variants(&self, out: &mut impl Write) -> io::Result<()> {
        writeln!(out, "##fileformat=VCFv4.2\n##source=copep")?;
        for (name, length) in self.contigs.iter().flatten() {
            writeln!(out, "##contig=<ID={name},length={length}>")?;
        }
        writeln!(out, "##FORMAT=<ID=GT,Number=1,Type=String,Description=\"Genotype\">")?;
        write!(out, "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT")?;
        self.order.iter().try_for_each(|&member| write!(out, "\t{}", self.names[member]))?;
        for (place, reference, bases) in &self.sites {
            let others = (0..4).filter(|base| base != reference && bases.contains(base));
            let alleles = Vec::from_iter(std::iter::once(*reference).chain(others));
            let letters = Vec::from_iter(
                alleles.iter().map(|&it| char::from(Alphabet::Dna.letter(it)).to_string()),
            );
            let (contig, position) = (&self.contigs[place.donor][place.contig].0, place.offset + 1);
            write!(
                out,
                "\n{contig}\t{position}\t.\t{}\t{}\t.\tPASS\t.\tGT",
                letters[0],
                letters[1..].join(",")
            )?;
            for base in bases {
                match alleles.iter().position(|allele| allele == base) {
                    Some(allele) => write!(out, "\t{allele}")?,
                    None => write!(out, "\t.")?,
                }
            }
        }
        writeln!(out)
    }

    /// BED, with the reason and the members in the fourth and fifth columns.
    fn masks(&self, out: &mut impl Write) -> io::Result<()> {
        let (Aligned { reference, members, masking }, mut rows) = (self.aligned, Vec::new());
        let mut add = |spans: &Spans, reason: &'static str, whom: &str| {
            let places = spans.iter().flat_map(|range| reference.places(range));
            rows.extend(places.map(|(place, bases)| (place, bases.len(), reason, whom.to_owned())));
        };
        add(&masking.own, "own", "all");
        add(&self.resolved.unsteady, "unsteady", "all");
        for tract in &self.resolved.tracts {
            let mut names =
                Vec::from_iter(tract.members.iter().map(|&member| &*self.names[member]));
            names.sort_unstable();
            add(&tract.range.clone().into(), "recombination", &names.join(","));
        }
        for (member, name) in members.iter().zip(&self.names).filter(|_| masking.is_automatic) {
            add(member.doubted(Doubt::Repeat), "repeat", name);
            add(member.doubted(Doubt::Edge), "edge", name);
        }
        rows.sort_unstable();
        for (Place { donor, contig, offset }, length, reason, whom) in
            rows.into_iter().filter(|row| row.1 > 0)
        {
            writeln!(
                out,
                "{}\t{offset}\t{}\t{reason}\t{whom}",
                self.contigs[donor][contig].0,
                offset + length
            )?;
        }
        Ok(())
    }
}
