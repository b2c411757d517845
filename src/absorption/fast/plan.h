/* What the fast sum works out once, and then only reads. */
#ifndef FARWING_ABSORPTION_FAST_PLAN_H
#define FARWING_ABSORPTION_FAST_PLAN_H

#include <stdint.h>

#include "absorption/fast/budget.h"
#include "absorption/fast/fast.h"
#include "absorption/fast/panel.h"
#include "base/constants.h"
#include "base/search.h"

enum {
    MAX_MOMENTS = 40,
    MOST_ODD_LINES = 64,
    STRETCH_LEVELS = 3,
    STRETCH_BOXES = 1 << STRETCH_LEVELS,
    MAX_TREE_LEVELS = 20 /* the boxes are at most 2e5 */
};

/* The quantities that describe a line in a slab, each an array over lines. */
typedef enum {
    STATE_CENTRE,  /* cm-1 from an origin */
    STATE_WIDTH,   /* cm-1 */
    STATE_DOPPLER, /* cm-1, 1/e half width */
    STATE_WEIGHT,
    STATE_MIXED,       /* the amplitude's imaginary part */
    STATE_DICKE,       /* cm-1 */
    STATE_SPEED_WIDTH, /* cm-1: C2 */
    STATE_SPEED_SHIFT,
    STATE_COUNT
} LineState;

/* A group at 296 K. */
typedef struct {
    double weight; /* the sum of S'' */
    long first_box, last_box;
    bool felt;            /* in the sum's part of the range, in any slab */
    float *least_gap;     /* for each of those boxes; see BoxLines */
    size_t *box_start;    /* the first line of each of those boxes, and one more */
    double largest_share; /* of any one line, in the group or in a band that it is a branch of */
} GroupSketch;

/* One gas, in all slabs. A sum starts from a copy of the absorber's. */
struct FastGas {
    const Absorber *absorber; /* the request's, or `thinned` */
    Absorber thinned;    /* a copy whose groups lack the faint lines; it owns its `group_start` */
    void *kept_lines;    /* the memory behind those groups */
    float *faint_levels; /* [cell of the sum's part][slab]: the faint lines' mean; or null */
    bool *has_faint;     /* for each box of that part */
    const ModelTraits *traits;
    bool refined;          /* whether it has Dicke narrowing or speed dependence */
    GroupSketch *sketches; /* one for each of the absorber's groups */
    const float *crowding; /* lines per cm-1 around each line */
    double most_air_width, most_self_width, most_shift; /* cm-1/atm; perturbers count as air */
    double least_width;                                 /* cm-1/atm */
    double least_exponent, most_exponent;
    double most_energy; /* cm-1 */
    /* A few lines whose widths lie far beyond those of the rest. A sum adds them to the extremes
     * above only if they are near its range. */
    uint32_t odd_lines[MOST_ODD_LINES];
    size_t odd_count;
    /* A group may be left out where it stays below this part of its share of the tolerance. Many
     * bands lie at many distances, so their errors are taken to add as squares. */
    double part_of_each_group;
};

/* The lines of one box. */
typedef struct {
    size_t first;             /* the first of them; the next box's `first` ends them */
    double weight;            /* their sum */
    double peaks;             /* the sum of weight / width */
    double heaviest, tallest; /* the greatest term of each sum */
    double least_gap;         /* cm-1, unshifted: from any of them to the line before */
    double pedestal;          /* the sum of their values at the cut-off, for `truncated` */
} BoxLines;

/* The nodes that are kept of one level of a tree. */
typedef struct {
    long first, count;
    size_t offset; /* into `slots` */
} TreeLevel;

/* Multipole moments on a binary tree whose leaves are boxes. Only the nodes that some box of the
 * sum's part of the range will ask for are kept. */
typedef struct {
    int moment_count;
    int digits; /* binary digits of the moments' accuracy, relative to the Voigt sum */
    long first_box, last_box; /* those with lines */
    int top;                  /* the level with at most two nodes; leaves are level 0 */
    TreeLevel *levels;        /* up to `top`; the same memory holds `boxes` and `slots` */
    int32_t *slots;           /* for each kept node, its place in `moments`, or -1 if it has none */
    double *moments; /* real parts, then imaginary; moment k is divided by (half width)^k */
    BoxLines *boxes; /* for the kept leaves, and one more */
} MomentTree;

typedef struct GasInSlab GasInSlab;

/* Lines that are summed together in one slab: a group of the absorber, or eigen-lines, which
 * replace some of the group before them or are those of microwave oxygen. */
typedef struct {
    const GasInSlab *owner;
    const GroupSketch *sketch; /* null for microwave oxygen */
    size_t members; /* the groups from this one on that are built together; 0 for the later ones */
    size_t first, count;              /* of the absorber's lines */
    double faint_weight, faint_width; /* of the lines that it has lost: the sum, and the mean */
    /* For each line, Y in a first-order model; in `diagonal`, 0 if eigen-lines replace it, else 1.
     */
    double *factor;
    double *eigen[STATE_MIXED + 1]; /* the states of eigen-lines, with centres from zero; or null */

    /* The model's width is keep * (the isolated line's) + add + per_weight * weight. */
    double width_keep, width_add, width_per_weight;
    double feedback; /* v_s / C0 of the closed form; 0 in other models */
    /* For the branches of a band, see bands.h. `feedback` is then that of the branch. */
    double band_feedback;
    double weight;              /* the sum of the amplitudes' sizes */
    long first_felt, last_felt; /* boxes; elsewhere it is too weak and distant to matter */
    bool first_order_fails;
    MomentTree tree;
} LineGroup;

/* One gas in one slab over STRETCH_BOXES boxes. The groups that lie at least its width away are
 * summed on one panel, and each box then looks only at the others. */
typedef struct {
    uint32_t first, end; /* those others, in `local_groups` */
    uint32_t distant;    /* 1 + its place in `distant_fields`, or 0 if that is negligible */
} Stretch;

typedef struct {
    double powers[PANEL_NODES];     /* of Re C, on the stretch's scale from -1 to 1 */
    double voigt_least, voigt_most; /* the size of Re C1 */
} DistantField;

struct GasInSlab {
    const FastGas *gas;
    double pressure;    /* atm */
    double temperature; /* K */
    double log_ratio;   /* ln(296 / T) */
    double per_energy;  /* cm: c2 (1/296 - 1/T), the exponent of the Boltzmann factor */
    double fraction;
    double perturber[PERTURBER_COUNT];   /* see Slab */
    double column;                       /* molecules/cm2 */
    bool present;                        /* if not, nothing after the floor is set */
    double floor;                        /* the slab's */
    double partition[MAX_ISOTOPOLOGUES]; /* Q(296)/Q(T) */
    unsigned perturbers; /* a bit for each that is present, and that the lines have values for */
    double oxygen[2];    /* see fw_enrich, which also scales `partition` */
    double most_partition;
    double doppler[MAX_ISOTOPOLOGUES];  /* d / nu */
    double least_doppler, most_doppler; /* d / nu */
    double least_width, most_isolated_width, most_width,
        most_shift;          /* cm-1: bounds for all lines */
    double least_broadening; /* atm: a width is at least this times that in the list */
    double most_weight;      /* a bound on a line's weight over its S'' at 296 K */
    bool single;             /* whether single precision has the range for it */
    LineGroup *groups;       /* those that are felt in the sum's part of the range */
    size_t group_count;
    Stretch *stretches; /* of that part; null if there are no groups */
    uint32_t *local_groups;
    DistantField *distant_fields;
};

struct FastSum {
    PanelTables panels;
    /* [side][child's moment][parent's moment] */
    double to_parent[2][MAX_MOMENTS][MAX_MOMENTS];
    Grades grades;
    double tolerance;
    double planck_temperature; /* see LineSumRequest */
    Blur blur;                 /* likewise; without any, a factor of 1 over an infinite width */
    double low, high;          /* cm-1: the whole run's range */
    double box_width;          /* cm-1, a power of two */
    long first_box,
        last_box;     /* of the part of the range that will be asked for, in whole stretches */
    size_t leaf_size; /* see fw_targets_set */
    Isa isa;
    FastGas *gases;
    size_t gas_count;
    GasInSlab *slabs; /* [slab][gas] */
    size_t slab_count;
    size_t cells_a_box; /* a power of two: faint lines are spread evenly over each cell */
    size_t most_groups; /* in one slab */
};

/* fmin and fmax are calls, which show in work done for every box. A NaN in `a` gives `b`. */
static inline double fw_smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline double fw_larger(double a, double b)
{
    return a > b ? a : b;
}

/* Whether all lines of its list have real amplitudes and Voigt profiles. */
static inline bool fw_gas_is_plain(const FastGas *gas)
{
    return !gas->refined && gas->traits->mixing <= MIXING_CLOSED_FORM;
}

static inline bool fw_group_is_plain(const LineGroup *group)
{
    return fw_gas_is_plain(group->owner->gas) && group->eigen[STATE_CENTRE] == NULL;
}

/* Lines may be left out only where nothing else needs all of them. */
static inline bool fw_slab_may_prune(const GasInSlab *slab)
{
    const Mixing mixing = slab->gas->traits->mixing;
    return slab->floor > 0.0 && !slab->gas->refined &&
           (mixing == MIXING_NONE ||
            (mixing == MIXING_CLOSED_FORM && !slab->gas->absorber->options.passive));
}

/* The radiation factor R, or up to 60 % more. */
static inline double fw_radiation_bound(double wavenumber, double temperature)
{
    const double low = SECOND_RADIATION * wavenumber / temperature;
    return low < 1.0 ? wavenumber * low : wavenumber;
}

/* For a sum's own copy of the gas. The range is in cm-1. */
void fw_fast_gas_admit_odd_lines(FastGas *gas, double low, double high);

/* `index` is the gas's place in the slab. */
fw_status fw_fast_gas_in_slab(const FastGas *gas, const Slab *slab, size_t index,
                              const double *enrichment, GasInSlab *state, fw_error *error);

/* The slab's floor from this wavenumber upward. */
double fw_floor_at(const FastSum *sum, const GasInSlab *slab, double wavenumber);

/* The least optical depth, without R, that the floor comes to in `count` boxes. */
static inline double fw_floor_in_boxes(const FastSum *sum, const GasInSlab *slab, long box,
                                       long count)
{
    return fw_floor_at(sum, slab, (double)box * sum->box_width) /
           fw_radiation_bound((double)(box + count) * sum->box_width, slab->temperature);
}

/* How many of a node's moments count across a gap. Its size and the gap are in boxes, and the size
 * is a power of two, and no larger. */
static inline int fw_moments_needed(const MomentTree *tree, long size, long gap)
{
    /* Each term gains log2 of the ratio of the distance to the node's half width. */
    const int gain =
        63 - __builtin_clzl((unsigned long)(1 + (2 * gap >> __builtin_ctzl((unsigned long)size))));
    const int enough = 3 + tree->digits / gain;
    return enough < tree->moment_count ? enough : tree->moment_count;
}

/* The positions that sort a group's lines and assign them to boxes, in cm-1. */
static inline const double *fw_group_positions(const LineGroup *group)
{
    return group->eigen[STATE_CENTRE] != NULL
               ? group->eigen[STATE_CENTRE]
               : group->owner->gas->absorber->grouped.position + group->first;
}

/* The first of a group's lines at or above this wavenumber. */
static inline size_t fw_group_search(const LineGroup *group, double wavenumber)
{
    return fw_count_below(fw_group_positions(group), group->count, wavenumber);
}

/* How many boxes on each side of a box lie wholly inside the cut-off of all its points. */
static inline long fw_boxes_inside_cutoff(const FastSum *sum, const GasInSlab *gas)
{
    const double boxes = (gas->gas->absorber->options.cutoff - gas->most_shift) / sum->box_width;
    return boxes < 0.0 ? -1 : (boxes < 1e9 ? (long)boxes - 1 : 1000000000L);
}

#endif
