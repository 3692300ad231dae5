//! `genomes`.

use std::collections::HashMap;

use copep_engine::Genome;
use copep_engine::methods::core::Core;
use copep_engine::methods::depths::memberships;
use copep_families::Quality;
use copep_model::options::Method;
use copep_protocol::genomes::{GenomeMore, GenomeSummary, GenomesQuery};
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
    let mut dna_of: HashMap<_, Vec<_>> = HashMap::new();
    job.genomes()
        .iter()
        .for_each(|it| dna_of.entry(it.id.sequences).or_default().push(it.dna_digest()));
    // The same proteins make a duplicate, unless the DNA of both is known to differ.
    let is_duplicate = |genome: &Genome| {
        let own = genome.dna_digest();
        let alike = dna_of[&genome.id.sequences]
            .iter()
            .filter(|it| it.zip(own).is_none_or(|(a, b)| a == b));
        alike.take(2).count() > 1
    };
    let depths = memberships(&job)?;
    let summaries = job.genomes().iter().enumerate().map(|(number, genome)| {
        let ((genetic_code, warnings), size) = (genome.findings(), genome.size());
        let quality =
            |core: &Core| Quality { duplicate: is_duplicate(genome), ..core.quality()[number] };
        let answer = GenomeSummary {
            name: genome.name.clone(),
            file: genome.file.clone(),
            hash: genome.id.sequences.to_string(),
            source: genome.source.clone(),
            genetic_code,
            proteins: size.proteins,
            residues: size.residues,
            core_share: core.as_ref().filter(|it| it.families() > 0).map(|it| it.share(number)),
            flags: core.as_ref().map(quality).map(flags).unwrap_or_default(),
            warnings,
            metadata: genome.metadata.clone(),
        };
        let mut more = GenomeMore::default();
        more.depth = depths[number].map_or("collection".into(), |depth| depth.to_string());
        more.has_dna = genome.has_dna();
        Full { answer, more }
    });
    let mut summaries: Vec<_> = summaries.collect();
    summaries.sort_by(|a, b| a.answer.name.cmp(&b.answer.name));
    Ok(summaries)
}

fn flags(Quality { duplicate, fragment, outsider, .. }: Quality) -> Vec<String> {
    let all = [("duplicate", duplicate), ("fragment", fragment), ("outsider", outsider)];
    all.into_iter().filter(|&(_, raised)| raised).map(|(flag, _)| flag.to_owned()).collect()
}
