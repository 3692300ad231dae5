//! `genomes` and `chosen`.

use std::collections::{BTreeMap, HashSet};

use copep_engine::methods::core::Core;
use copep_engine::methods::depths::memberships;
use copep_engine::methods::health::health;
use copep_model::options::Method;
use copep_protocol::genomes::{ChosenQuery, GenomeMore, GenomeSummary, GenomesQuery, OfReads};
use copep_protocol::{EachInFull, Full};

use crate::Error;
use crate::context::Context;

pub(super) fn genomes(
    context: &Context<'_>,
    _: EachInFull<GenomesQuery>,
) -> Result<Vec<Full<GenomeSummary, GenomeMore>>, Error> {
    let job = context.job(&context.snapshot.settings.options_of(Method::Core));
    job.find_genes()?;
    let core = (job.require_genomes().is_ok()).then(|| Core::of(&job)).transpose()?;
    let twins: HashSet<usize> = job.snapshot.twins().into_iter().flatten().collect();
    let (depths, health) = (memberships(&job)?, health(&job, core.as_ref())?);
    let summaries = job.genomes().iter().enumerate().map(|(number, genome)| {
        let ((genetic_code, warnings), size) = (genome.findings(), genome.size());
        let quality = core.as_ref().map(|core| core.quality()[number]);
        let flags = [
            ("duplicate", twins.contains(&number)),
            ("fragment", quality.is_some_and(|it| it.fragment)),
            ("outsider", quality.is_some_and(|it| it.outsider)),
            ("contaminated", health[number].is_contaminated),
        ];
        let mut facts = genome.facts();
        let of_reads = facts.remove("flags").unwrap_or_default();
        let flags = flags.into_iter().filter(|flag| flag.1).map(|flag| flag.0);
        let answer = GenomeSummary {
            name: genome.name.clone(),
            file: genome.file.clone(),
            hash: genome.id.sequences.to_string(),
            source: genome.source.clone(),
            genetic_code,
            proteins: size.proteins,
            residues: size.residues,
            core_share: core.as_ref().filter(|it| it.families() > 0).map(|it| it.share(number)),
            flags: flags.chain(of_reads.split_terminator(',')).map(String::from).collect(),
            warnings,
            metadata: genome.metadata.clone(),
        };
        let mut more = GenomeMore::default();
        more.depth = depths[number].map_or("collection".into(), |depth| depth.to_string());
        (more.has_dna, more.organism) = (genome.has_dna(), facts.remove("organism"));
        more.reads = of_reads_in(&facts);
        more.completeness = health[number].completeness;
        more.contamination = health[number].contamination;
        Full { answer, more }
    });
    let mut summaries: Vec<_> = summaries.collect();
    summaries.sort_by(|a, b| a.answer.name.cmp(&b.answer.name));
    Ok(summaries)
}

fn of_reads_in(facts: &BTreeMap<String, String>) -> Option<OfReads> {
    let (number, mut reads) =
        (|name: &str| facts.get(name)?.parse::<f64>().ok(), OfReads::default());
    (reads.depth, reads.share_called) = (number("read_depth")?, number("share_called")?);
    [reads.count, reads.genome_size, reads.mixed_sites] =
        [number("reads")?, number("genome_size")?, number("mixed_sites")?].map(|it| it as u64);
    Some(reads)
}

pub(super) fn chosen(context: &Context<'_>, _: ChosenQuery) -> Result<Vec<String>, Error> {
    let mut names = context.snapshot.names().to_vec();
    names.sort();
    Ok(names)
}
