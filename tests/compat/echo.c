/* A plugin of every kind, each of which reports all that it is given and fills all that it may. */
#include <math.h>
#include <stdio.h>

#include "copep_plugin.h"

#define SAY(...)                                                                                   \
    do {                                                                                           \
        char text[200];                                                                            \
        snprintf(text, sizeof text, __VA_ARGS__);                                                  \
        call->report(call, COPEP_WARNING, text);                                                   \
    } while (0)

static void describe(const copep_call *call) {
    size_t last = call->taxa - 1;
    SAY("echo: %s with %s, seed %d, %zu taxa", (const char *)call->plugin->data, call->options[0],
        (int)call->seed, call->taxa);
    if (call->vectors)
        SAY("echo: %zu dimensions, %d", call->vectors->dimensions,
            call->vectors->stride >= call->vectors->dimensions &&
                isfinite(call->vectors->values[last * call->vectors->stride]));
    if (call->peptides) {
        const copep_column *column = &call->peptides->columns[last];
        SAY("echo: k %zu, sampling %g, %d", call->peptides->k, call->peptides->sampling,
            column->length > 1 && column->rows[0] < column->rows[1] && column->counts == NULL);
    }
    if (call->alignment) {
        const copep_alignment *given = call->alignment;
        if (given->variability)
            SAY("echo: families, %d",
                given->block_ends[given->block_count - 1] == given->columns &&
                    given->variability[0] <= 1);
        else
            SAY("echo: alphabet %u of %u, %zu columns, states %u %u", given->alphabet,
                given->states, given->columns, given->rows[last][0], given->rows[last][1]);
    }
    if (call->genes) SAY("echo: %zu genes, %g", call->genes->count, call->genes->matrices[1][2]);
    if (call->matrix) SAY("echo: distance %g", call->matrix->distances[copep_pair(2, 1)]);
    if (call->trees) {
        const copep_source *source = &call->trees->sources[1];
        SAY("echo: %zu trees, %zu leaves, %zu nodes, taxon %zu at %g, %d", call->trees->count,
            source->leaf_count, source->node_count, source->taxa[1], source->nodes[1].length,
            source->nodes[1].parent >= source->leaf_count);
    }
}

/* The first two taxa in one clade, and the rest at the root. */
static void build(size_t taxa, copep_output *output) {
    for (size_t node = 0; node <= taxa; node++) {
        output->nodes[node].parent = node < 2 ? taxa : taxa + 1;
        output->nodes[node].length = (double)node + 1;
    }
    output->nodes[taxa].support = 77;
    output->nodes[taxa + 1].parent = COPEP_NO_PARENT;
    output->node_count = taxa + 2;
}

static uint32_t run(const copep_call *call, copep_output *output) {
    if (call->options[0][0] == '!') return call->fail(call, "echo: refused");
    call->begin(call, "echo: working", 1);
    describe(call);
    if (call->plugin->kind == COPEP_BUILDER) {
        build(call->taxa, output);
    } else {
        for (size_t pair = 0; pair < copep_pairs(call->taxa); pair++)
            output->distances[pair] = (double)pair + 1;
    }
    if (call->genes)
        for (size_t gene = 0; gene < call->genes->count; gene++) output->weights[gene] = 0.5;
    if (call->plugin->flags & COPEP_CARRIES) {
        if (output->carried > 0 && output->carry[0] != (double)output->carried)
            return call->fail(call, "the sums were not carried");
        if (!output->is_last) output->carry[0] = (double)call->vectors->dimensions;
    }
    return call->advance(call, 1);
}

static const copep_option options[] = {{"word", "usual", "Any word"}};

#define PLUGIN(KIND, INPUT, FLAGS, NAME)                                                           \
    {sizeof(copep_plugin), KIND, INPUT, FLAGS, NAME, "Echoes", 1, options, NAME, run}

static const copep_plugin plugins[] = {
    PLUGIN(COPEP_DISTANCE, COPEP_VECTORS, COPEP_CARRIES, "on-vectors"),
    PLUGIN(COPEP_DISTANCE, COPEP_PEPTIDES, COPEP_PAIRWISE, "on-peptides"),
    PLUGIN(COPEP_DISTANCE, COPEP_ALIGNMENT, COPEP_MAY_OMIT, "on-alignment"),
    PLUGIN(COPEP_COMBINER, COPEP_GENES, 0, "of-genes"),
    PLUGIN(COPEP_BUILDER, COPEP_MATRIX, 0, "from-matrix"),
    PLUGIN(COPEP_BUILDER, COPEP_ALIGNMENT, 0, "from-alignment"),
    PLUGIN(COPEP_BUILDER, COPEP_TREES, 0, "from-trees"),
};

const copep_library copep_entry = {COPEP_ABI_VERSION, sizeof(copep_library),
                                   sizeof plugins / sizeof *plugins, plugins};
