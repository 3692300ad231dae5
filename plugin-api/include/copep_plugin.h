/* copep_plugin.h: the ABI between copep and its plugins. SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * This header is the specification. It needs C99 or C++11, and nothing to link against.
 *
 * A library exports one symbol, copep_entry, which lists its plugins. A plugin is a table that
 * describes it, and one function, run, which fills buffers that the host owns.
 *
 * Growth     A table that starts with `size` may gain fields at its end, and COPEP_ABI_VERSION then
 *            rises. Nothing is ever moved, removed or given a new meaning, and tables without
 *            `size` never change. A host runs libraries of its own version and of all earlier
 *            ones, and refuses later ones, so a plugin may use every field that its header has.
 * Lifetimes  What copep_entry leads to is constant, and lives as long as the library, which is
 *            never unloaded. What the arguments of run lead to is valid until run returns. Text
 *            that is passed to the host is copied before the callback returns.
 * Threads    run may be called on any thread, and on several at once. It may start threads of its
 *            own, which may use the callbacks, and must be done with them when it returns.
 * Results    The same input, options and seed must give the same output: results are cached.
 * Failure    No exception, panic or longjmp may leave run. After a status other than COPEP_OK the
 *            host discards the output, and may call run again.
 * Text       All text is UTF-8 and ends with a NUL.
 * Taxa       Taxa are numbered from 0 and have no names. A distance or a combiner is given at
 *            least 2, and a builder at least 3. In a report or a failure, write "{taxon 3}" and
 *            the user sees that taxon's name.
 * Triangles  A distance matrix is its lower triangle, row by row: (1,0), (2,0), (2,1), (3,0), ...
 */
#ifndef COPEP_PLUGIN_H
#define COPEP_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define COPEP_ABI_VERSION 2u

/* What run and the callbacks return. */
#define COPEP_OK 0u
#define COPEP_FAILED 1u    /* after copep_call.fail */
#define COPEP_CANCELLED 2u /* after copep_call.advance returned it */

/* copep_plugin.kind */
#define COPEP_DISTANCE 1u /* takes vectors, peptides or an alignment; fills distances */
#define COPEP_COMBINER 2u /* takes genes; fills distances and weights */
#define COPEP_BUILDER 3u  /* takes a matrix, an alignment or trees; fills nodes */

/* copep_plugin.input: the one input of copep_call that is not NULL. */
#define COPEP_VECTORS 1u
#define COPEP_PEPTIDES 2u
#define COPEP_ALIGNMENT 3u
#define COPEP_GENES 4u
#define COPEP_MATRIX 5u
#define COPEP_TREES 6u

/* copep_plugin.flags */
/* A pair's distance depends on those two taxa and on the data of the columns, and on no other
 * taxon. The host may then pass distances of which some are already known. */
#define COPEP_PAIRWISE 1u
/* NaN in distances means that the pair has none. Without this flag it is an error. */
#define COPEP_MAY_OMIT 2u
/* A distance on vectors that uses copep_output.carry. */
#define COPEP_CARRIES 4u
/* A distance on an alignment that depends on the order of the columns. Replicates for branch support
 * then shuffle runs of columns, where they would draw single ones. */
#define COPEP_ORDERED 8u
/* A distance on an alignment that takes DNA as well as proteins. Among close relatives the host
 * then passes the bases behind the aligned proteins. */
#define COPEP_TAKES_BASES 16u
/* A builder on an alignment that improves a tree by its sites. It heeds the weights, constant sites
 * and start of its alignment, and gives support itself. No other plugin is given those. */
#define COPEP_REFINES 32u

/* copep_alignment.alphabet */
#define COPEP_PROTEIN 1u /* states 0 to 19 are ACDEFGHIKLMNPQRSTVWY */
#define COPEP_DNA 2u     /* states 0 to 3 are ACGT */

/* The state of a gap, or of an ambiguous residue or base. */
#define COPEP_MISSING 255u

/* The parent of the root. */
#define COPEP_NO_PARENT SIZE_MAX

/* The level of a report. */
#define COPEP_NOTE 1u
#define COPEP_WARNING 2u

/* The number of pairs among `taxa`, which is also where the row of taxon `taxa` starts. */
static inline size_t copep_pairs(size_t taxa) { return taxa * (taxa - 1) / 2; }

/* Where the pair of two different taxa lies in a triangle. */
static inline size_t copep_pair(size_t a, size_t b) {
    return a > b ? copep_pairs(a) + b : copep_pairs(b) + a;
}

/* ---- Inputs. All are read-only. An array of no elements may have any address. ---- */

/* A vector for each genome, with the most important coordinates first. */
typedef struct copep_vectors {
    size_t size;
    size_t dimensions;    /* the number of leading coordinates to use, at least 1 */
    size_t stride;        /* at least dimensions */
    const double *values; /* coordinate d of taxon t is values[t * stride + d] */
} copep_vectors;

/* The peptides of one genome. */
typedef struct copep_column {
    size_t length;
    const uint64_t *rows;   /* a code or hash for each peptide, strictly ascending */
    const uint32_t *counts; /* how often each occurs; NULL when only presence is known */
} copep_column;

/* Peptide counts in compressed columns. Equal rows in two columns are the same peptide. */
typedef struct copep_peptides {
    size_t size;
    size_t k;                    /* the length of a peptide */
    double sampling;             /* the share of all peptides that hashing lets in; 1 for all */
    const copep_column *columns; /* one for each taxon */
} copep_peptides;

typedef struct copep_node copep_node;

/* Aligned rows of states. */
typedef struct copep_alignment {
    size_t size;
    uint32_t alphabet;
    uint32_t states; /* every state is below this, or is COPEP_MISSING */
    size_t columns;
    const uint8_t *const *rows; /* for each taxon, its `columns` states */
    const double *variability;  /* for each column, 1 - sum of frequency^2; NULL when not known */
    size_t block_count;         /* the number of families laid end to end; 0 when not known */
    const size_t *block_ends;   /* the column at which each ends, ascending */
    /* From version 2, for COPEP_REFINES: */
    const uint32_t *weights;        /* for each column, the sites that it stands for; NULL for 1 */
    const uint64_t *constant_sites; /* for each state, further sites at which all have it; or NULL */
    size_t start_count;             /* the number of nodes of the tree to start from; 0 for none */
    const copep_node *start;        /* leaf t is taxon t; it may be rooted, or have polytomies */
    size_t replicates;              /* the number behind the support that is wanted; 0 for none */
} copep_alignment;

/* A distance matrix for each gene. */
typedef struct copep_genes {
    size_t size;
    size_t count;                  /* at least 1 */
    const double *const *matrices; /* triangles over all taxa; NaN where the gene lacks a pair */
} copep_genes;

/* One distance matrix. */
typedef struct copep_matrix {
    size_t size;
    const double *distances; /* a triangle; every entry is finite */
} copep_matrix;

/* A node, with the branch above it. In a tree the leaves come first, the inner nodes follow in any
 * order, and one node has no parent. An unrooted tree has three or more children at that node. */
struct copep_node {
    size_t parent;  /* an inner node, or COPEP_NO_PARENT */
    double length;  /* may be negative; NaN for none */
    double support; /* 0 to 100; NaN for none */
};

/* A tree on some of the taxa. */
typedef struct copep_source {
    size_t leaf_count;
    const size_t *taxa; /* the taxon of each leaf; none occurs twice */
    size_t node_count;
    const copep_node *nodes;
} copep_source;

/* Source trees on overlapping taxa. */
typedef struct copep_trees {
    size_t size;
    size_t count; /* at least 1 */
    const copep_source *sources;
} copep_trees;

/* ---- A call ---- */

typedef struct copep_plugin copep_plugin;
typedef struct copep_call copep_call;

/* What a plugin is asked, and its way back to the host. Each callback takes the call itself, and
 * may be used from any thread, and from several at once, until run returns. */
struct copep_call {
    size_t size;
    const copep_plugin *plugin; /* the plugin that is called */
    void *host;                 /* for the host's use alone */
    uint64_t seed;              /* the source of every random choice */
    const char *const *options; /* for each of plugin->options, the user's value or the default */
    size_t taxa;

    const copep_vectors *vectors;
    const copep_peptides *peptides;
    const copep_alignment *alignment;
    const copep_genes *genes;
    const copep_matrix *matrix;
    const copep_trees *trees;

    /* Starts a stage of `steps` steps; 0 means that their number is not known. */
    void (*begin)(const copep_call *call, const char *stage, uint64_t steps);
    /* Counts finished steps, which may be 0. Returns COPEP_OK, or COPEP_CANCELLED, which run
     * should then return soon. A plugin that makes no callback for longer than the host's time
     * limit is taken to hang, and is stopped. */
    uint32_t (*advance)(const copep_call *call, uint64_t steps);
    /* Tells the user something, as COPEP_NOTE or COPEP_WARNING. */
    void (*report)(const copep_call *call, uint32_t level, const char *text);
    /* Gives the reason for a failure, and returns COPEP_FAILED for run to return. */
    uint32_t (*fail)(const copep_call *call, const char *message);
    /* From version 2: */
    /* States a fact about the result for programs to read, such as "log_likelihood". The key is
     * spelled as a plugin's name is. */
    void (*fact)(const copep_call *call, const char *key, const char *value);
    /* Builder: gives a further kind of support, such as "sh_alrt", with a value for each node of
     * its tree in order: 0 to 100, or NaN for none. */
    void (*measure)(const copep_call *call, const char *key, const double *values, size_t count);
};

/* The buffers that run fills. Those that a kind does not use must not be touched. */
typedef struct copep_output {
    size_t size;
    /* Distance and combiner: a triangle, to fill with finite numbers that are not negative. It
     * starts as NaN, except that a COPEP_PAIRWISE plugin may find results of earlier calls there,
     * which it is free to skip. */
    double *distances;
    /* Combiner: a finite weight for each gene. They start as 1. */
    double *weights;
    /* COPEP_CARRIES: the host asks for the distances at ever more dimensions of the same vectors,
     * and keeps these copep_pairs(taxa + 1) numbers from each call for the next. `carried` is the
     * `dimensions` of the call before. In the first call it is 0, and so is all of `carry`. */
    double *carry;
    size_t carried;
    /* Builder: room for 2 * taxa nodes, in which leaf t is taxon t. They start with no parent,
     * length or support. */
    copep_node *nodes;
    /* Builder: set this to the number of nodes in the tree. */
    size_t node_count;
    /* COPEP_CARRIES: not 0 if no call follows this one, so that `carry` need not be written. */
    size_t is_last;
} copep_output;

/* ---- A library ---- */

/* Something that the user may set with --option key=value. No field is NULL. */
typedef struct copep_option {
    const char *key; /* spelled as a plugin's name is */
    const char *default_value;
    const char *help; /* one line */
} copep_option;

struct copep_plugin {
    size_t size; /* sizeof(copep_plugin) */
    uint32_t kind;
    uint32_t input;
    uint64_t flags;
    const char *name;    /* 1 to 64 of a-z, 0-9, '-' and '_'; unique among plugins of its kind */
    const char *summary; /* one line */
    size_t option_count;
    const copep_option *options;
    const void *data; /* for the plugin's use alone */
    uint32_t (*run)(const copep_call *call, copep_output *output);
};

typedef struct copep_library {
    uint32_t abi_version; /* COPEP_ABI_VERSION; a host reads no further when it is too new */
    uint32_t size;        /* sizeof(copep_library) */
    size_t plugin_count;
    const copep_plugin *plugins; /* an array; the host steps through it by plugins[0].size */
} copep_library;

/* The one symbol that a library defines. */
#if defined(__GNUC__)
__attribute__((visibility("default")))
#endif
extern const copep_library copep_entry;

#ifdef __cplusplus
}
#endif

#endif
