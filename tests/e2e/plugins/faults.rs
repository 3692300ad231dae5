//! A bad plugin costs one query.

use copep_tests::run;

use super::{FAULTY, compile, lab};

#[test]
fn a_plugin_that_goes_wrong_is_named_and_the_daemon_answers_the_next_query() {
    let lab = lab();
    compile(&lab, FAULTY, "faulty.so", &[]);
    let _daemon = lab.watch();
    let tree = lab.copep("tree genomes").ok();
    for (kind, name, cause) in [
        ("builder", "crashes", "it crashed (SIGSEGV"),
        ("builder", "aborts", "it crashed (SIGABRT"),
        ("builder", "exits", "it ended its process"),
        ("builder", "hangs", "it hung"),
        ("builder", "refuses", "is too far away"),
        ("builder", "mute", "status 77"),
        ("builder", "gives-up", "says that it was cancelled"),
        ("builder", "scribbles", "it crashed"),
        ("builder", "overruns", "past the end of its output"),
        ("builder", "orphan", "2 roots"),
        ("builder", "cycle", "a cycle"),
        ("builder", "too-big", "6000 nodes"),
        ("builder", "nan-length", "NaN for a length"),
        ("distance", "nan", "NaN as the distance from taxon"),
        ("distance", "negative", "-1 as the distance"),
        ("combiner", "nan-weight", "NaN as the weight"),
    ] {
        let method = if kind == "combiner" { "genes" } else { "core" };
        let query = format!("tree genomes --method {method} --plugin faulty.so --{kind} {name}");
        let mut command = lab.command(&query);
        let ran = run(command.envs((name == "hangs").then_some(("COPEP_PLUGIN_TIMEOUT", "1"))));
        assert!(ran.stderr.contains(&format!("the {kind} `{name}` of /")), "{ran:?}");
        ran.fails_with(cause);
        assert_eq!(lab.copep("tree genomes").ok(), tree);
    }
    lab.copep("tree genomes --plugin faulty.so --builder chatty").ok();
}

#[test]
fn a_library_that_cannot_be_loaded_is_named_and_the_daemon_answers_the_next_query() {
    let lab = lab();
    let _daemon = lab.watch();
    let refuse = |cause: &str| {
        let ran = lab.copep("tree genomes --plugin bad.so");
        assert!(ran.stderr.contains("bad.so"), "{ran:?}");
        ran.fails_with(cause);
        lab.copep("tree genomes").ok();
    };
    refuse("No such file");
    lab.write("bad.so", "no library");
    refuse("cannot load");
    for (define, cause) in [
        ("ENTRY=other", "does not export the symbol `copep_entry`"),
        ("VERSION=COPEP_ABI_VERSION+1", "newer than this copep"),
        ("ON_LOAD=abort()", "it crashed"),
        ("PLUGINS={.size=8}", "sizeof(copep_plugin)"),
        ("PLUGINS=BUILDER(NULL)", "a plugin's name must be"),
        ("PLUGINS=BUILDER(\"a\"),BUILDER(\"a\")", "two builders called `a`"),
        ("PLUGINS=PLUGIN(COPEP_COMBINER,COPEP_TREES,0,\"a\",build)", "cannot take input"),
        ("PLUGINS=PLUGIN(COPEP_BUILDER,COPEP_TREES,0,\"a\",NULL)", "no `run` function"),
    ] {
        compile(&lab, FAULTY, "bad.so", &[define]);
        refuse(cause);
    }
    compile(&lab, FAULTY, "bad.so", &["ON_LOAD=pause()"]);
    run(lab.command("plugins check bad.so").env("COPEP_PLUGIN_TIMEOUT", "0.2")).fails_with("hung");
}

#[test]
fn what_a_plugin_prints_stays_out_of_the_result() {
    let lab = lab();
    compile(&lab, FAULTY, "faulty.so", &[]);
    let ran = lab.copep("tree --matrix matrix.phy --plugin faulty.so --builder chatty");
    assert!(ran.stderr.contains("chatter") && ran.stderr.contains("warning: this is only a star"));
    assert_eq!(ran.ok(), "(a:1,b:1,c:1,d:1,e:1);\n");
}
