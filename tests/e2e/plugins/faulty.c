/* Plugins that go wrong, each in the way that its name says. */
#define _POSIX_C_SOURCE 200809L
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "copep_plugin.h"

#ifndef VERSION
#define VERSION COPEP_ABI_VERSION
#endif
#ifndef LENGTH
#define LENGTH 1
#endif
#ifndef ENTRY
#define ENTRY copep_entry
#endif

/* Lets a test see that the plugin is at work, and in which process. */
static void leave_mark(const char *name) {
    FILE *file = fopen(name, "w");
    if (file == NULL) return;
    fprintf(file, "%ld\n", (long)getpid());
    fclose(file);
}

static void nap(void) {
    struct timespec millisecond = {0, 1000000};
    nanosleep(&millisecond, NULL);
}

#ifdef ON_LOAD
__attribute__((constructor)) static void on_load(void) { ON_LOAD; }
#endif

#define IS(fault) (strcmp(call->plugin->name, fault) == 0)

static uint32_t build(const copep_call *call, copep_output *output) {
    size_t root = call->taxa;
    for (size_t leaf = 0; leaf < root; leaf++) {
        output->nodes[leaf].parent = root;
        output->nodes[leaf].length = LENGTH;
    }
    output->node_count = root + 1;

    if (IS("crashes")) raise(SIGSEGV);
    if (IS("aborts")) abort();
    if (IS("exits")) exit(0);
    if (IS("hangs"))
        for (leave_mark("started");;) pause();
    if (IS("hangs-later") && access("called", F_OK) == 0)
        for (leave_mark("started");;) pause();
    if (IS("hangs-later")) leave_mark("called");
    if (IS("forks") || IS("forks-and-crashes")) {
        if (fork() == 0)
            for (leave_mark("started");;) pause();
        while (access("started", F_OK) != 0 || IS("forks")) nap();
        raise(SIGSEGV);
    }
    if (IS("floods")) {
        for (leave_mark("started"); access("go", F_OK) != 0;) nap();
        for (int stage = 0; stage < 20000; stage++) call->begin(call, "flooding", 1);
    }
    if (IS("moody") && access("sulk", F_OK) == 0) return call->fail(call, "not now");
    if (IS("endless")) {
        for (leave_mark("started"); call->advance(call, 1) == COPEP_OK;) nap();
        leave_mark("cancelled");
        return COPEP_CANCELLED;
    }
    if (IS("refuses")) return call->fail(call, "{taxon 0} is too far away");
    if (IS("mute")) return 77;
    if (IS("gives-up")) return COPEP_CANCELLED;
    if (IS("scribbles")) *(volatile double *)call->matrix->distances = 0;
    if (IS("overruns")) output->nodes[2 * root].parent = 0;
    if (IS("orphan")) output->nodes[0].parent = COPEP_NO_PARENT;
    if (IS("cycle")) output->nodes[output->node_count++].parent = root + 1;
    if (IS("too-big")) output->node_count = 1000 * root;
    if (IS("nan-length")) output->nodes[1].length = NAN;
    if (IS("chatty")) printf("chatter\n");
    if (IS("chatty")) call->report(call, COPEP_WARNING, "this is only a star");
    return COPEP_OK;
}

static uint32_t measure(const copep_call *call, copep_output *output) {
    static double calls;
    for (size_t pair = 0; pair < copep_pairs(call->taxa); pair++) output->distances[pair] = LENGTH;
    if (IS("nan")) output->distances[0] = NAN;
    if (IS("negative")) output->distances[0] = -1;
    if (IS("nan-weight")) output->weights[0] = NAN;
    if (IS("not-pairwise")) output->distances[0] = (double)call->taxa;
    if (IS("unsteady")) output->distances[0] = ++calls;
    if (IS("bad-carry")) output->distances[0] = ++output->carry[0];
    return COPEP_OK;
}

#define PLUGIN(KIND, INPUT, FLAGS, NAME, RUN)                                                      \
    {.size = sizeof(copep_plugin), .kind = KIND, .input = INPUT, .flags = FLAGS, .name = NAME,     \
     .summary = "Goes wrong", .run = RUN}
#define BUILDER(NAME) PLUGIN(COPEP_BUILDER, COPEP_MATRIX, 0, NAME, build)
#define DISTANCE(FLAGS, NAME) PLUGIN(COPEP_DISTANCE, COPEP_ALIGNMENT, FLAGS, NAME, measure)

static const copep_plugin plugins[] = {
#ifdef PLUGINS
    PLUGINS
#else
    BUILDER("crashes"), BUILDER("aborts"), BUILDER("exits"), BUILDER("hangs"), BUILDER("endless"),
    BUILDER("refuses"), BUILDER("mute"), BUILDER("gives-up"), BUILDER("scribbles"),
    BUILDER("overruns"), BUILDER("orphan"), BUILDER("cycle"), BUILDER("too-big"),
    BUILDER("nan-length"), BUILDER("chatty"), BUILDER("hangs-later"), BUILDER("forks"),
    BUILDER("forks-and-crashes"), BUILDER("floods"), BUILDER("moody"),
    DISTANCE(0, "nan"), DISTANCE(0, "negative"),
    PLUGIN(COPEP_COMBINER, COPEP_GENES, 0, "nan-weight", measure),
#endif
};

const copep_library ENTRY = {VERSION, sizeof(copep_library), sizeof plugins / sizeof *plugins,
                             plugins};
