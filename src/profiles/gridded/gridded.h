/* Profiles in a dataset of named arrays: model output, reanalyses, sondes, a caller's arrays.
 *
 *     dataset   the arrays, in netCDF files or in memory
 *     meaning   what one variable holds, by its standard name, its usual name or the user's word
 *     discovery which dimension is the vertical, and which variables make the profile
 *     gridded   reading one column
 *
 * With files, every function here must be called inside the critical section farwing_hdf5. */
#ifndef FARWING_PROFILES_GRIDDED_GRIDDED_H
#define FARWING_PROFILES_GRIDDED_GRIDDED_H

#include "profiles/formats/naming.h"
#include "profiles/formats/site.h"
#include "profiles/gridded/dataset.h"
#include "profiles/readings.h"

/* Which column of which experiment to read. */
typedef struct {
    size_t column;
    size_t experiment;
} ColumnChoice;

/* What a dimension of a variable is, where it is none of the columns' axes, which count from 0. */
enum {
    AXIS_VERTICAL = FW_MAX_RANK,
    AXIS_EXPERIMENT,
    AXIS_VERSION, /* ERA5's expver: one entry has the values */
    AXIS_GAS,
    AXIS_BAND,
    AXIS_FIRST /* only the first entry is read */
};

/* A variable, tied to the axes of the grid. */
typedef struct {
    DatasetVariable *variable; /* null if there is none */
    size_t axes[FW_MAX_RANK];
    size_t gas; /* its index along AXIS_GAS */
} GridVariable;

typedef struct {
    GridVariable values;
    GridVariable flags; /* of quality */
    Heading heading;
    Unit unit;
    AmountForm form;
    bool on_layers;
} GridQuantity;

/* A vertical coordinate in CF's terms: offset + factor * the value at the surface. */
typedef struct {
    double *offset; /* null if there is no such coordinate */
    double *factor;
    bool altitude; /* in m; else a pressure in Pa */
} HybridCoordinate;

typedef struct {
    Dataset dataset;
    const char *name;      /* borrowed */
    const char *kind;      /* such as "RFMIP input" */
    const char *differing; /* a dimension that kept it from joining an earlier dataset, or null */
    bool si;               /* a variable with no unit is in SI units */
    bool dry;
    bool sounding;
    bool isobaric; /* all columns have the same pressures */

    GridAxis levels;
    GridAxis layers;
    bool only_layer_temperatures; /* the layers' pressures and amounts follow from the levels */
    GridAxis experiments;
    GridAxis axes[FW_MAX_RANK]; /* number the columns, the last one fastest */
    size_t axis_count;
    size_t column_count;

    GridQuantity *quantities; /* in the order of ProfileQuantity */
    size_t quantity_count;
    HybridCoordinate hybrid;
    GridVariable site[SITE_VALUE_COUNT];
    SiteUnit site_units[SITE_VALUE_COUNT];
    bool weigh_by_latitude;
} Gridded;

/* Sets the rest of the grid from its dataset and its name (discovery.c). */
fw_status fw_gridded_discover(Gridded *grid, const Naming *naming, Warnings *warnings,
                              fw_error *error);
void fw_gridded_free(Gridded *grid);

/* The caller frees the readings, even after a failure. */
fw_status fw_gridded_read(Gridded *grid, ColumnChoice choice, Readings *readings, fw_error *error);
/* NaN if the dataset does not have it. */
fw_status fw_gridded_site(Gridded *grid, ColumnChoice choice, SiteValue which, double *value,
                          fw_error *error);
/* Whether the column has two or more temperatures, or the dataset is not meant to have any. */
fw_status fw_gridded_has_temperatures(Gridded *grid, ColumnChoice choice, bool *has,
                                      fw_error *error);
/* A line that says which variable gives what. */
void fw_gridded_describe(const Gridded *grid, TextBuffer *text);

/* How two datasets can be used together (join.c). */
typedef struct {
    bool complement;       /* they hold different variables of one grid */
    const char *differing; /* a dimension that both have, with other sizes or values; or null */
} DatasetMatch;

fw_status fw_datasets_compare(Dataset *first, Dataset *second, const Naming *naming,
                              DatasetMatch *match, fw_error *error);

#endif
