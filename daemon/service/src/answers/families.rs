//! `families` and `nearest`.

use copep_engine::methods::core::Core;
use copep_engine::methods::peptides::{Sketches, read_outsider};
use copep_engine::{Job, Snapshot};
use copep_model::options::Method;
use copep_model::{Alignment, Options};
use copep_protocol::families::{
    Families, FamiliesQuery, Family, Member, Nearest, NearestQuery, Neighbour,
};

use super::route::{Route, absolute, route};
use crate::Error;
use crate::context::Context;

pub(super) fn routes() -> Vec<Route> {
    vec![route(families), route(nearest)]
}

fn families(context: &Context<'_>, query: FamiliesQuery) -> Result<Families, Error> {
    let export = query.export.as_deref().map(absolute).transpose()?;
    let mut options = Options::default();
    (options.method, options.seed) = (Some(Method::Core), query.seed);
    context.analyse(&options, |job| {
        job.require_genomes()?;
        let core = Core::of(job)?;
        if let Some(folder) = export {
            core.export(job, folder)?;
        }
        let families = (0..core.families()).map(|it| family(job, &core, it, query.members));
        let mut panel =
            Vec::from_iter(core.panel().iter().map(|&it| job.genomes()[it].name.clone()));
        panel.sort();
        Ok(Families { panel, families: families.collect::<Result<_, _>>()? })
    })
}

fn family(
    job: &Job<'_>,
    core: &Core,
    family: usize,
    with_members: bool,
) -> Result<Family, copep_engine::Error> {
    let held = |genome: usize| Some((genome, core.member(family, genome)?));
    let member = |(genome, protein): (usize, usize)| {
        let row = &core.row(genome)[core.range(family)];
        Ok::<_, copep_engine::Error>(Member {
            genome: job.genomes()[genome].name.clone(),
            protein: job.genomes()[genome].proteins()?.header(protein).to_owned(),
            aligned: row.iter().filter(|&&state| state != Alignment::MISSING).count(),
        })
    };
    let holders = (0..job.genomes().len()).filter_map(held);
    let example = core.panel().iter().copied().find_map(held).map(member).transpose()?;
    let mut members = Vec::new();
    if with_members {
        members = holders.clone().map(member).collect::<Result<_, _>>()?;
        members.sort_by(|a, b| a.genome.cmp(&b.genome));
    }
    Ok(Family {
        name: core.name(family),
        example: example.map(|member| member.protein).unwrap_or_default(),
        columns: core.range(family).len(),
        genomes: holders.count(),
        members,
    })
}

fn nearest(context: &Context<'_>, query: NearestQuery) -> Result<Nearest, Error> {
    let snapshot = &context.snapshot;
    if snapshot.genomes.is_empty() {
        return Err(Error::refused("the folder has no genome to compare with"));
    }
    let mut options = Options::default();
    (options.method, options.k) = (Some(Method::Peptides), query.k);
    let job = context.job(&options);
    let member = query.genome.as_deref().and_then(|name| snapshot.find(name));
    let (name, sketches, mut around);
    if let Some(member) = member {
        (name, sketches) = (snapshot.genomes[member].name.clone(), Sketches::of(&job)?);
        around = sketches.around_member(member);
        around.remove(member);
    } else {
        let file = query.file.ok_or_else(|| unknown(snapshot, query.genome.as_deref()))?;
        let outsider = read_outsider(&job, absolute(&file)?)?;
        outsider
            .warnings
            .iter()
            .for_each(|text| context.warn(format!("{}: {text}", file.display())));
        let file_name = file.file_name().unwrap_or_default().to_string_lossy();
        (name, sketches) = (copep_formats::file_stem(&file_name).to_owned(), Sketches::of(&job)?);
        around = sketches.around_proteins(outsider.proteome.proteins());
    }

    let name_of = |genome: usize| &snapshot.genomes[genome].name;
    around.retain(|it| it.shared > 0);
    around.sort_by(|a, b| {
        a.distance.total_cmp(&b.distance).then_with(|| name_of(a.genome).cmp(name_of(b.genome)))
    });
    if around.is_empty() {
        context.warn(format!("{name} shares no sampled peptide with any other genome"));
    }
    let neighbours = around.iter().take(query.count.unwrap_or(usize::MAX)).map(|it| Neighbour {
        name: name_of(it.genome).clone(),
        distance: it.distance,
        shared: it.shared,
        containment: it.containment,
    });
    Ok(Nearest { query: name, k: sketches.k(), neighbours: neighbours.collect() })
}

fn unknown(snapshot: &Snapshot, name: Option<&str>) -> Error {
    let Some(name) = name else { return Error::refused("`nearest` needs a `genome` or a `file`") };
    let simplify = |name: &str| name.to_lowercase().replace(' ', "_");
    let names = snapshot.genomes.iter().map(|genome| &genome.name);
    let advice = match names.filter(|it| simplify(it).contains(&simplify(name))).min() {
        Some(similar) => format!("did you mean `{similar}`?"),
        None => "`copep genomes` lists the names".to_owned(),
    };
    Error::refused(format!("`{name}` is neither a genome of the collection nor a file: {advice}"))
}
