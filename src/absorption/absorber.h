/* One gas's lines under one model, split into the groups that the model couples. */
#ifndef FARWING_ABSORPTION_ABSORBER_H
#define FARWING_ABSORPTION_ABSORBER_H

#include "base/error.h"
#include "lines/line_list.h"

typedef enum {
    MODEL_PROJECTION,
    MODEL_STRONG_COLLISION,
    MODEL_ROSENKRANZ,
    MODEL_ROSENKRANZ_STRONG_COLLISION,
    MODEL_DIAGONAL,
    MODEL_VOIGT,
    MODEL_TRUNCATED,
    MODEL_ROSENKRANZ24, /* for O2 alone */
    MODEL_AUTO          /* an absorber replaces it by one of the others */
} ModelKind;

typedef enum {
    GROUPS_AUTO,   /* band systems, found from the whole list */
    GROUPS_WINDOW, /* all lines within 300 cm-1 of the run's range */
    GROUPS_EDGES,  /* between the given edges */
    GROUPS_BANDS   /* each strong vibrational band, and the other lines by band system */
} GroupRule;

/* A line-shape parameter that is one number for all lines, or comes from a HAPI table. */
typedef struct {
    bool from_lines;
    double value;
} ShapeOption;

typedef struct {
    ModelKind kind;
    GroupRule groups;
    const double *edges; /* cm-1, ascending, for GROUPS_EDGES */
    size_t edge_count;
    bool groups_given;    /* whether the user chose them, which makes `auto` plain `projection` */
    double within_branch; /* the share of a line's coupling that stays in its branch, for bands */
    double scale;         /* the paper's c */
    bool passive;
    size_t strongest; /* lines of a group that `diagonal` couples */
    bool doppler;
    ShapeOption dicke;            /* cm-1/atm */
    ShapeOption speed_dependence; /* the ratio of C2 to C0 */
    double cutoff;                /* cm-1, for `truncated` */
    bool pedestal;
} ModelOptions;

/* How a model adds up the lines of a group. */
typedef enum {
    MIXING_NONE,        /* isolated lines */
    MIXING_CLOSED_FORM, /* C1 / (1 - v_s C1 / C0) */
    MIXING_FIRST_ORDER, /* amplitudes S''(1 + iY) */
    MIXING_EIGEN        /* the eigen-lines of the strongest lines, and the rest isolated */
} Mixing;

/* One row of the model table. */
typedef struct {
    const char *name; /* as users type it */
    Mixing mixing;
    /* The basic projector: v_s is the mean width, it sets every width, and nothing is shifted. */
    bool strong_collision;
    /* Lines are cut where |nu - position - shift| > cutoff, nu tanh(c2 nu / 2T) replaces the
     * radiation factor, and so each weight gains the factor 1 + exp(-c2 |position| / T). */
    bool truncated;
    bool dicke;            /* whether the theory allows one Dicke rate for all lines */
    bool speed_dependence; /* whether it allows speed dependence and a Dicke rate for each line */
    bool microwave_oxygen; /* whether the lines of oxygen.h replace the list's own */
    ModelKind refined;     /* the nearest model that allows both */
} ModelTraits;

/* A rate for each line, in cm-1: p (296/T)^exponent (air (1 - x) + self x), as for the width. */
typedef struct {
    const float *air, *self; /* cm-1/atm */
    const float *exponent;
} LineRate;

typedef struct FastGas FastGas;

/* Read-only once made, and shared by all threads. Every array of lines is followed by LINE_PADDING
 * finite entries, which need not be zero. */
typedef struct Absorber {
    ModelOptions options; /* never MODEL_AUTO */
    /* The lines to sum. For `truncated` they start with the mirror lines, at negative positions
     * and with negated shifts. With speed dependence from lines, they have the widths and shifts
     * that were fitted together with it. */
    LineList lines;
    /* The same, less any that the model replaces, group after group and each group in ascending
     * position. Where that is a copy, line n here is line rank[n] of `lines`; else `rank` is null.
     */
    LineList grouped;
    uint32_t *rank;
    size_t group_count;
    size_t *group_start; /* group g is lines group_start[g] to group_start[g + 1] - 1, or none */
    /* Where part of a band's coupling stays within its branches, each branch is a group. For the
     * first, this is how many groups make the band, and for the others 0. Any other group has 1. */
    uint8_t *branch_count;
    double *edges; /* cm-1: of the groups that are stretches of the spectrum, which come first */
    size_t edge_count;
    size_t band_count; /* the vibrational bands that follow those */
    size_t left_out;   /* lines of the list that lie outside the groups */

    /* The most that a line's width and shift change, relative to the width, by the mole fraction of
     * each perturber in Slab.perturber. Where it is 0, that fraction changes nothing. */
    double sensitivity[PERTURBER_COUNT];

    /* These follow `grouped`. The Dicke rate beta is options.dicke.value p, or this rate if it
     * comes from lines. */
    LineRate dicke;
    /* C2 is options.speed_dependence.value (width + i shift), with the model's width and shift.
     * If it comes from lines, Re C2 is this rate, but at most MAX_SPEED_DEPENDENCE times the
     * model's width, and Im C2 is speed_shift p, or 0 in a strong-collision model. */
    LineRate speed_width;
    const float *speed_shift; /* cm-1/atm */

    /* By isotopologue's number: what its natural lines were multiplied by. See isotopologues.h. */
    double share[MAX_ISOTOPOLOGUES];
    const struct Absorber *whole; /* the gas of which this is one of several parts, or null */
    struct Absorber *owned_whole;
    void *owned_part;

    FastGas *fast;  /* what the fast sum works out from all this */
    void *owned[2]; /* memory behind `lines` and `grouped`, where they are not borrowed */
} Absorber;

/* Beyond this ratio the slowest molecules would have a negative width (Nordebo's eq. 41). */
#define MAX_SPEED_DEPENDENCE (2.0 / 3.0)

enum {
    MODEL_COUNT = MODEL_TRUNCATED + 1 /* of those that any gas may have */
};

const ModelTraits *fw_model_traits(ModelKind kind);

/* Finds a model by name, in any letter case. The error lists the names. */
fw_status fw_model_from_name(const char *name, ModelKind *kind, fw_error *error);

/* `projection`, `auto` groups, Doppler on, and the other documented defaults. */
ModelOptions fw_model_defaults(void);

/* What `auto` means for these lines; any other model is returned as it is. */
ModelOptions fw_model_resolve(const ModelOptions *options, const LineList *lines);

/* Refuses values out of range, and combinations that the theory does not cover. Needs no lines. */
fw_status fw_model_check(const ModelOptions *options, fw_error *error);

/* Whether the lines have Dicke narrowing or speed dependence. */
static inline bool fw_model_is_refined(const ModelOptions *options)
{
    return options->dicke.from_lines || options->dicke.value != 0.0 ||
           options->speed_dependence.from_lines || options->speed_dependence.value != 0.0;
}

/* Checks the options and forms the groups; `low` and `high` are the run's whole range in cm-1.
 * The absorber borrows `lines`, which must outlive it. */
fw_status fw_absorber_create(const LineList *lines, const ModelOptions *options, double low,
                             double high, Absorber **absorber, Warnings *warnings, fw_error *error);
void fw_absorber_destroy(Absorber *absorber);

/* cm-1: where a group starts or ends, for messages. */
double fw_group_end(const Absorber *absorber, size_t group, bool upper);

#endif
