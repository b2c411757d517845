/* The shape of a run: what its result holds, and the units of work that fill it.
 *
 * Units are numbered column by column. A column has one for each chunk of its spectra, one for each
 * chunk of its fluxes, and one that closes it. A layout is all that merging needs to know. */
#ifndef FARWING_COLUMN_LAYOUT_H
#define FARWING_COLUMN_LAYOUT_H

#include <stdint.h>

#include "atmosphere/planet.h"
#include "base/array.h"
#include "column/variables.h"
#include "spectrum/response.h"

/* One variable of a run. */
typedef struct {
    const VariableRow *row;
    bool stored;
    bool yielded; /* by units of work, and so held by shards */
    /* For a spectrum, its rows in one scenario, and the place of the first among a unit's rows. For
     * any other, its values in one column, and the place of the first in a Record. */
    size_t size, offset;
    size_t held; /* of a spectrum's rows, those that are not missing, and so are among a unit's */
} LayoutEntry;

/* Starts zeroed, and owns its arrays, the axis's list among them. */
typedef struct {
    StringArray scenarios;
    StringArray paths;
    double *path_angles;   /* degrees, or missing */
    StringArray gases;     /* those with lines */
    StringArray all_gases; /* the spectroscopy's: those, and then the ones that only have tables */
    StringArray clock;     /* with times: their units and their calendar, as CF writes them */
    StringArray jacobian_gases; /* among those */
    bool of_radiance;           /* the Jacobians are; otherwise of brightness temperature */
    size_t column_count;
    size_t level_count; /* 0 without an atmosphere */
    size_t layer_count; /* without an atmosphere, the cells */
    size_t state_count; /* the scenarios, and then the warmed baseline if there is a feedback */

    bool single; /* spectra are stored as floats */
    Axis axis;
    bool smoothed;        /* by an average or an instrument */
    bool lobes;           /* which has negative ones */
    StringArray channels; /* the names of the axis's points, if they are such */
    Passbands passbands;
    size_t chunk_count;
    OutputSpan *spans; /* the points of the axis that each chunk gives, or adds to if smoothed */

    size_t flux_chunk_count; /* 0 where the closing unit brings all the fluxes */
    Planet planet;           /* for heating rates; a shard keeps its gravity and heat capacity */
    size_t band_count;
    double *band_edges; /* cm-1 */

    unsigned features; /* its WITH_ bits */
    size_t entry_count;
    LayoutEntry entries[MOST_VARIABLES];

    /* From fw_layout_choose. A record holds first what a closing unit yields, among it the
     * integrals; then the rest of a column's values; and then the whole run's. */
    size_t row_count; /* that a unit of spectra yields for each scenario */
    size_t integral_first, integral_count;
    size_t closing_count, column_value_count, record_count;
} Layout;

void fw_layout_free(Layout *layout);

/* Enters the variables of a run that has these WITH_ bits, and those that its axis and its counts
 * imply. `known` lists all that may be entered and ends in null; null allows any. */
void fw_layout_choose(Layout *layout, unsigned has, const char *const *requested, size_t count,
                      const char *const *known);
/* Null if the run has no such variable. */
const LayoutEntry *fw_layout_entry(const Layout *layout, const char *name);
bool fw_layout_stores(const Layout *layout, const char *name);
bool fw_layout_yields(const Layout *layout, const char *name);

/* The place of a spectrum's row among a unit's, or SIZE_MAX if it is missing. */
size_t fw_layout_held_row(const Layout *layout, const LayoutEntry *entry, size_t row);
/* The place among the Jacobians' gases of one of all the gases, or SIZE_MAX. */
size_t fw_layout_jacobian_gas(const Layout *layout, size_t gas);
/* How many derivatives one radiance or flux has; see transfer/jacobian.h. */
size_t fw_layout_jacobian_rows(const Layout *layout);

typedef struct {
    const char *name;
    size_t length;
    char *const *labels; /* its coordinate, if that is text; else null */
} Dimension;

/* In the order that files have them. The name is null past the last. */
Dimension fw_layout_dimension(const Layout *layout, size_t index);
Dimension fw_layout_find_dimension(const Layout *layout, const char *name);

/* The values of all variables but the spectra and their axis, for one column at a time. */
typedef struct Record {
    const Layout *layout;
    double *values;
} Record;

/* Null if the run has no such variable. */
double *fw_record_values(const Record *record, const char *name);

typedef enum {
    UNIT_SPECTRA,
    UNIT_FLUXES,
    UNIT_CLOSING
} UnitKind;

typedef struct {
    UnitKind kind;
    size_t column;
    size_t chunk; /* among those of its kind */
} WorkUnit;

size_t fw_layout_column_units(const Layout *layout);
WorkUnit fw_layout_unit(const Layout *layout, uint64_t number);

/* How many doubles a unit yields to be added in order. Smoothed spectra give
 * [scenario][point of the span][1 + row], and others none. Fluxes give a record's integrals, and a
 * closing unit the start of a record. */
size_t fw_layout_sum_count(const Layout *layout, WorkUnit unit);
size_t fw_layout_most_sums(const Layout *layout);
size_t fw_layout_longest_span(const Layout *layout);

#endif
