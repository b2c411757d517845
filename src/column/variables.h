/* Every variable that a result can hold: what it is, when it is there, and what computes it.
 *
 * To add one, write its function and give it a row in variables.c. It then reaches files, shards,
 * tables and memory. */
#ifndef FARWING_COLUMN_VARIABLES_H
#define FARWING_COLUMN_VARIABLES_H

#include "base/error.h"
#include "spectrum/axis.h"

enum {
    VARIABLE_RANK = 6,
    MOST_VARIABLES = 128
};

/* netCDF's default fill value for doubles. */
#define MISSING_VALUE 9.9692099683868690e+36

typedef enum {
    VALUE_DOUBLE,
    VALUE_FLOAT,
    VALUE_INT,
    VALUE_BYTE,
    VALUE_TEXT /* the labels of its one dimension */
} StorageType;

typedef struct {
    const char *name;
    const char *text;
} TextAttribute;

/* As netCDF has it. Any text but the name may be null. */
typedef struct {
    const char *name;
    const char *dimensions[VARIABLE_RANK];
    const char *units;
    const char *long_name;
    const char *standard_name;
    TextAttribute other;
    const char *coordinates;
    StorageType type;
    bool may_be_missing;
} Variable;

/* What a run can have. A variable is in its result if the run has all that it needs. */
enum {
    WITH_LATITUDES = 1 << 24, /* of the columns, as the next two */
    WITH_LONGITUDES = 1 << 25,
    WITH_TIMES = 1 << 26,
    WITH_COLUMNS = 1 << 0, /* any run but a cross-section */
    WITH_PATHS = 1 << 1,
    WITH_LEVELS = 1 << 2,
    WITH_LAYERS = 1 << 3,
    WITH_SPECTRA = 1 << 4,
    WITH_BINS = 1 << 5,
    WITH_WAVELENGTHS = 1 << 6,
    WITH_FREQUENCIES = 1 << 7,
    WITH_FLUXES = 1 << 8,
    WITH_BANDS = 1 << 9,
    WITH_ADJUSTMENT = 1 << 10,
    WITH_FEEDBACK = 1 << 11,
    WITH_JACOBIANS = 1 << 14, /* and what they are to: */
    WITH_BY_TEMPERATURE = 1 << 15,
    WITH_BY_GAS = 1 << 16,
    WITH_BY_SURFACE_TEMPERATURE = 1 << 17,
    WITH_BY_EMISSIVITY = 1 << 18,
    WITH_ANY_JACOBIAN = (1 << 19) - (1 << 14),
    WITH_EQUILIBRIUM = 1 << 28,
    WITH_CHANNELS = 1 << 19,
    WITH_LOOKUP = 1 << 29,
    WITH_REDUCTION = 1 << 30,
    WITH_CROSS_SECTION = 1 << 12,
    WITH_SUN = 1 << 20,
    WITH_AMOUNT = 1 << 13 /* of the cross-section's gas */
};

typedef enum {
    /* Chunk by chunk, from `solve`. Its dimensions are scenario and column, any others, and last
     * the wavenumber. Averages and instruments apply to it. */
    FROM_SPECTRUM,
    /* Added up over the points of the flux integral, by `solve`. These rows stand together,
     * with flux_sums first. */
    FROM_INTEGRAL,
    /* Once a column, from `take`; or without that, put by name by whoever closes the column. */
    FROM_STATE,
    /* By `derive` from those above it, or as the mean of one: after each column, or without that
     * dimension after the last. Shards do not hold it. */
    FROM_RECORD,
    FROM_AXIS /* by `locate` */
} Derivation;

struct Column;

struct Means;
struct Record;
struct SpectralWindow;

/* Computes its variables on one window; see solver.h. */
typedef fw_status (*Solver)(const struct SpectralWindow *window, fw_error *error);

/* Functions give the values of one column, in the order of the other dimensions. */
typedef struct {
    Variable variable;
    unsigned needs;
    Derivation from;
    Solver solve;
    void (*take)(const struct Column *column, double *values);
    void (*derive)(const struct Record *record, double *values);
    const char *mean_of;
    void (*locate)(const Axis *axis, size_t first, size_t count, double *values);

    bool on_request; /* under output.variables */
    bool internal;   /* only other variables need it, so it is not stored */
    /* A spectrum that is not linear in the light is not averaged. It comes instead from the means
     * of the spectrum `source`, which `convert` changes in place. With no source, `convert`
     * changes its own means. */
    const char *source;
    void (*convert)(struct Means *means, double *values);
    /* Rounding may not take a mean below 0, or with `fraction` above 1, unless it is `any_sign`. */
    bool fraction, any_sign;
    const char *mean_comment;   /* the attribute `comment` and a warning, when it is averaged */
    const char *radiance_units; /* of a Jacobian, if that is of the radiance */
    /* Inside, channels are a spectrum like any other. In a result they are the dimension `channel`
     * in place of `wavenumber`, and some spectra have this name instead. */
    const char *channel_name;
} VariableRow;

/* Null past the last, or for an unknown name. */
const VariableRow *fw_variable_row(size_t index);
const VariableRow *fw_variable_find(const char *name);
bool fw_variable_has_dimension(const Variable *variable, const char *dimension);

#endif
