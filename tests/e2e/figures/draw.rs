//! `copep draw`, and the outgroup and style of the settings.

use copep_tests::{Lab, Simulated, run, wrong_splits};

const TREE: &str = "((Homo_sapiens:1,Pan_paniscus:1)98:1,(Mus_musculus:2,'Rattus 7':2)40:1);";

fn lab() -> Lab {
    let lab = Lab::default();
    lab.write("tree.nwk", TREE);
    lab.write(
        "table.csv",
        "order,taxon\nPrimates,Homo sapiens\nPrimates,Pan_paniscus.fna\nRodents,Mus_musculus\n",
    );
    lab
}

#[test]
fn any_tree_is_drawn_with_any_table_that_names_its_leaves() {
    let lab = lab();
    let drawn = lab.copep(
        "draw tree.nwk --metadata table.csv --strips order --label-clades order=Primates \
         --italics --min-support 50 --width column --font-size 6 -o tree.svg",
    );
    assert!(drawn.stderr.contains("no row for 1 name of the tree: Rattus 7"), "{drawn:?}");
    let svg = lab.read("tree.svg");
    for part in
        ["width=\"85mm\"", "font-size=\"6\"", "\"italic\">Pan paniscus<", ">98<", ">Rodents<"]
    {
        assert!(svg.contains(part), "{part} is not in {svg}");
    }
    assert_eq!((svg.matches(">Primates<").count(), svg.contains(">40<")), (2, false));
}

#[test]
fn nexus_on_standard_input_is_drawn_as_text_and_a_clade_can_be_cut_out() {
    let lab = lab();
    lab.copep("draw tree.nwk -o tree.nex").ok();
    let drawing =
        run(lab.command("draw -").stdin(std::fs::File::open(lab.path("tree.nex")).unwrap()));
    assert!(drawing.ok().contains("─ Rattus 7\n"));
    let clade =
        lab.copep("draw tree.nwk --metadata table.csv --subtree order=Primates --json").json();
    assert_eq!(clade["newick"], "(Homo_sapiens:1,Pan_paniscus:1);");
}

#[test]
fn dates_that_could_be_read_two_ways_are_not_guessed_at() {
    let lab = lab();
    lab.write("dates.csv", "id,date\nHomo_sapiens,03/04/2016\nMus_musculus,2016-05-01\n");
    let said = |strip| {
        lab.copep(&format!("draw tree.nwk --metadata dates.csv --strips {strip} -o tree.svg"))
            .stderr
    };
    assert!(said("date").contains("`03/04/2016` is no number"));
    assert!(!said("date:category").contains("03/04/2016"));
}

#[test]
fn what_cannot_be_drawn_is_named() {
    let lab = lab();
    lab.write("other.csv", "id,host\nX,cow\n");
    lab.write("twice.csv", "id,host\nMus_musculus,cow\nMus musculus,pig\n");
    lab.write("cut.nwk", "(A,B");
    for (arguments, cause) in [
        ("tree.nwk --strips order", "give --metadata a table"),
        ("tree.nwk --metadata other.csv", "other.csv: no column holds names of the tree's leaves"),
        (
            "tree.nwk --metadata twice.csv",
            "twice.csv: line 3: `Mus_musculus` has a different row on line 2",
        ),
        ("tree.nwk --metadata table.csv --strips order:date", "`Primates`, which is not a date"),
        ("tree.nwk --collapse Homo_sapien,Pan_paniscus", "did you mean `Homo_sapiens`?"),
        ("cut.nwk", "cut.nwk: line 1"),
    ] {
        lab.copep(&format!("draw {arguments} -o tree.svg")).fails_with(cause);
    }
    assert!(!lab.path("tree.svg").exists());
    assert_eq!(lab.copep("draw tree.nwk --italics -o other.nwk").code, Some(2));
}

#[test]
fn the_outgroup_and_style_of_the_settings_hold_until_a_flag_says_otherwise() {
    let genomes = Simulated::new(6, 1).genomes;
    let (lab, outgroup) = (Lab::with(&genomes), &genomes[3].0);
    let rooted = lab.copep(&format!("tree genomes --outgroup {outgroup}")).ok();
    let midpoint = lab.copep("tree genomes --midpoint").ok();
    lab.write("genomes/names.csv", format!("genome,species\n{outgroup},Bos taurus\n"));
    let figure = "[figure]\nitalics = true\nlabel_by = 'species'\nwidth = 70";
    lab.write("genomes/copep.toml", format!("outgroup = '{outgroup}'\n{figure}"));

    assert_eq!(lab.copep("tree genomes").ok(), rooted);
    assert_eq!(lab.copep("tree genomes --json").json()["newick"], rooted.trim());
    assert_eq!(lab.copep("tree genomes --midpoint").ok(), midpoint);
    let svg = lab.copep("tree genomes --format svg").ok();
    assert!(svg.contains("width=\"70mm\"") && svg.contains("\"italic\">Bos taurus<"), "{svg}");
    assert!(svg.contains(" substitutions per site<"));
    assert!(!lab.copep("tree genomes --format svg --italics=false").ok().contains("italic"));
    let nodes = lab.copep("report genomes --json").json()["trees"][0]["nodes"].take();
    assert!(nodes[nodes[3]["parent"].as_u64().unwrap() as usize]["parent"].is_null());

    std::fs::remove_file(lab.path(format!("genomes/{outgroup}.faa"))).unwrap();
    let without = lab.copep("tree genomes");
    assert!(without.stderr.contains("the outgroup of copep.toml: the tree has no"));
    assert_eq!(wrong_splits(&without.ok(), &rooted), 0);
}
