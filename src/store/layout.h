/* The shape of a run: what its result holds, and the units of work that fill it.
 *
 * Units are numbered column by column. A column has one for each chunk of its spectra, one for each
 * chunk of its fluxes, and one that closes it. A layout is all that merging needs to know. */
#ifndef FARWING_STORE_LAYOUT_H
#define FARWING_STORE_LAYOUT_H

#include <stdint.h>

#include "base/array.h"
#include "spectrum/axis.h"
#include "spectrum/response.h"
#include "transfer/flux.h"

typedef enum {
    SPECTRUM_TRANSMITTANCE,
    SPECTRUM_RADIANCE,
    SPECTRUM_BRIGHTNESS_TEMPERATURE,
    SPECTRUM_OPTICAL_DEPTH,
    SPECTRUM_KINDS
} SpectrumKind;

/* Starts zeroed, and owns its arrays, the axis's list among them. */
typedef struct {
    StringArray scenarios;
    StringArray paths;
    StringArray gases; /* those with lines */
    size_t column_count;
    size_t level_count; /* 0 without an atmosphere */
    size_t layer_count; /* without an atmosphere, the cells */

    bool stored[SPECTRUM_KINDS];
    bool single; /* spectra are stored as floats */
    Axis axis;
    bool smoothed; /* by an average or an instrument */
    bool lobes;    /* which has negative ones */
    size_t chunk_count;
    OutputSpan *spans; /* the points of the axis that each chunk gives, or adds to if smoothed */

    bool fluxes;
    bool adjust;
    bool feedback;
    size_t flux_chunk_count; /* 0 under `adjust`, where the closing unit brings all the fluxes */
    size_t band_count;
    double *band_edges; /* cm-1 */
} Layout;

void fw_layout_free(Layout *layout);

/* As text, which the caller frees. Reading checks that the layout is one that a run could have. */
fw_status fw_layout_write(const Layout *layout, char **text, fw_error *error);
fw_status fw_layout_read(const char *text, Layout *layout, fw_error *error);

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

/* How many spectra of a kind a column has in one scenario: one a path, or one a layer. */
size_t fw_layout_kind_size(const Layout *layout, SpectrumKind kind);
/* A unit of spectra yields rows for each scenario: those of each kind in turn.
 * Smoothed rows have radiance in place of brightness temperature, which is derived afterwards. */
size_t fw_layout_kind_rows(const Layout *layout, SpectrumKind kind);
/* With SPECTRUM_KINDS, the count of all rows. */
size_t fw_layout_first_row(const Layout *layout, SpectrumKind kind);

/* Fluxes are summed for each scenario, and then for the warmed baseline if there is a feedback. */
size_t fw_layout_flux_states(const Layout *layout);
/* It says where the fluxes lie in one state's sums. It has no angles and no responses. */
FluxPlan fw_layout_flux_plan(const Layout *layout);
size_t fw_layout_flux_values(const Layout *layout); /* of one state; 0 without fluxes */

/* Where each part lies in what a closing unit yields. */
typedef struct {
    size_t number;           /* of the column in its file */
    size_t weight;           /* of the column */
    size_t pressure;         /* Pa, [scenario][level] */
    size_t temperature;      /* K, likewise */
    size_t altitude;         /* m, likewise */
    size_t fluxes;           /* [state][flux value], to add to the chunks' */
    size_t adjusted_forcing; /* W/m2, [scenario] */
    size_t warming;          /* K, [scenario][layer] */
    size_t count;
} Closing;

Closing fw_layout_closing(const Layout *layout);

/* How many doubles a unit yields to be added in order. Smoothed spectra give
 * [scenario][point of the span][1 + row], and others none. Fluxes give [state][flux value]. */
size_t fw_layout_sum_count(const Layout *layout, WorkUnit unit);
size_t fw_layout_most_sums(const Layout *layout);
size_t fw_layout_longest_span(const Layout *layout);

#endif
