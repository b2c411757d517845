/* The span of a set of columns: the range of each layer's pressure, temperature and amounts, and of
 * the surface. A reduced set of wavenumbers is trained for a span, and serves no state beyond it.
 */
#ifndef FARWING_COLUMN_ENSEMBLE_SPAN_H
#define FARWING_COLUMN_ENSEMBLE_SPAN_H

#include "column/column.h"

/* The traits of each layer, in turn, of which there is an amount for each of the spectroscopy's
 * gases. Those of the surface follow. Pressures and amounts are logarithms. */
enum {
    TRAIT_PRESSURE,
    TRAIT_TEMPERATURE,
    TRAIT_AMOUNT
};

enum {
    TRAIT_SURFACE_TEMPERATURE,
    TRAIT_SURFACE_JUMP, /* K, over the air that touches it */
    TRAIT_EMISSIVITY,
    TRAIT_ALBEDO,
    TRAIT_IRRADIANCE, /* of the sun, over its usual one */
    SURFACE_TRAITS
};

typedef struct {
    size_t layer_count, gas_count;
    float *low, *high; /* by trait */
    float *margin;     /* how far these lie beyond the columns that they were found from */
    float *adjustment; /* K, by layer: how much further a stratospheric adjustment may go */
} ColumnSpan;

static inline size_t fw_span_trait(const ColumnSpan *span, size_t layer, size_t trait)
{
    return layer * (TRAIT_AMOUNT + span->gas_count) + trait;
}

static inline size_t fw_span_trait_count(const ColumnSpan *span)
{
    return fw_span_trait(span, span->layer_count, SURFACE_TRAITS);
}

/* All its numbers are one array, which starts at `low`. */
size_t fw_span_value_count(const ColumnSpan *span);
fw_status fw_span_create(const ColumnPlan *plan, ColumnSpan *span, fw_error *error); /* zeroed */
void fw_span_free(ColumnSpan *span);

void fw_span_traits(const ColumnSpan *span, const ColumnOptions *options, const ColumnState *state,
                    float *traits);
/* `adjusted` allows for the adjustment. False also if memory runs out. */
bool fw_span_holds(const ColumnSpan *span, const ColumnOptions *options, const ColumnState *states,
                   size_t count, bool adjusted);

/* Gives a column with all the layout's states. The caller frees it, also after a failure. Several
 * threads call it at once. */
typedef struct {
    fw_status (*read)(const void *context, size_t index, Column *column, fw_error *error);
    const void *context;
    size_t count;
} ColumnSource;

/* What a look at the columns found. */
typedef struct {
    ColumnSpan span;
    size_t *order; /* some of the columns, each as unlike all before it as may be */
    size_t count;
} SpanSurvey;

/* With `usual`, a few columns that lie far from all others are left outside the span. A column that
 * is bad input is passed over: the run says so when it comes to it. Free it even after a failure.
 */
fw_status fw_span_survey(const ColumnPlan *plan, const ColumnSource *source, bool usual,
                         const ThreadTeam *team, SpanSurvey *survey, fw_error *error);
void fw_span_survey_free(SpanSurvey *survey);

#endif
