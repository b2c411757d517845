/* Finding the span of a run's columns, and those that are most unlike each other. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/ordered.h"
#include "column/ensemble/span.h"

/* A span reaches this share of its width beyond the columns that were looked at, within the bounds
 * below. So hardly one in a thousand of the others lies outside. */
#define MARGIN_SHARE 0.12
/* A column is unusual if it lies this share of the width beyond all but a few of the others. */
#define FENCE_SHARE 0.6

/* An adjustment grows from nothing at the first pressure to its full size at the second. Doubling
 * CO2 cools the stratopause by about 11 K. */
#define ADJUSTMENT_BOTTOM 5e4 /* Pa */
#define ADJUSTMENT_TOP 300.0
#define LEAST_ADJUSTMENT 8.0 /* K */
#define ADJUSTMENT_A_DOUBLING 10.0
#define MOST_ADJUSTMENT 60.0

enum {
    MOST_SURVEYED = 4096,
    MOST_TRAIT_VALUES = 5000000, /* of all those columns */
    COLUMNS_AN_OUTLIER = 1000,   /* if more are alike, training for them is cheaper than not */
    MOST_ORDERED = 512
};

typedef struct {
    float least, most;
} MarginBounds;

static MarginBounds bounds_of(const ColumnSpan *span, size_t trait)
{
    static const MarginBounds air[] = {{0.01F, 0.1F}, {2, 8}, {0.04F, 0.5F}};
    static const MarginBounds surface[] = {
        {2, 10}, {2, 10}, {0.01F, 0.05F}, {0.02F, 0.1F}, {0.1F, 0.2F}};
    const size_t first = fw_span_trait(span, span->layer_count, 0);
    const size_t kind = trait % fw_span_trait(span, 1, 0);
    return trait >= first ? surface[trait - first] : air[kind < TRAIT_AMOUNT ? kind : TRAIT_AMOUNT];
}

/* Each column has its baseline's traits, and the least and the greatest of any of its states. */
typedef struct {
    const ColumnPlan *plan;
    const ColumnSource *source;
    ColumnSpan *span;
    size_t count, traits;
    float *baseline, *least, *most; /* [column][trait] */
    bool *inside;
    float *scratch; /* for the columns or for the traits */
} Surveying;

/* The offsets follow no pattern, so that the columns do not line up on a grid. */
static size_t column_at(const Surveying *surveying, size_t place)
{
    const uint64_t all = surveying->source->count;
    const size_t first = place * all / surveying->count;
    const size_t end = (place + 1) * all / surveying->count;
    return first + (size_t)((place * UINT64_C(0x9E3779B97F4A7C15)) >> 32) % (end - first);
}

static fw_status look_at(void *context, uint64_t place, int thread, void *traits, fw_error *error)
{
    (void)thread;
    const Surveying *surveying = context;
    const ColumnSource *source = surveying->source;
    const size_t first = place * surveying->traits;
    float *least = surveying->least + first;
    float *most = surveying->most + first;
    Column column = {0};
    const fw_status status =
        source->read(source->context, column_at(surveying, place), &column, error);
    for (size_t s = 0; status == FW_OK && s < surveying->plan->layout.state_count; s++) {
        float *own = s == 0 ? surveying->baseline + first : traits;
        fw_span_traits(surveying->span, &surveying->plan->options, &column.states[s], own);
        for (size_t i = 0; i < surveying->traits; i++) {
            least[i] = s == 0 || own[i] < least[i] ? own[i] : least[i];
            most[i] = s == 0 || own[i] > most[i] ? own[i] : most[i];
        }
    }
    fw_column_free(&column);
    surveying->inside[place] = status == FW_OK;
    return status == FW_BAD_INPUT ? FW_OK : status;
}

static fw_status take_nothing(void *context, uint64_t place, const void *yield, fw_error *error)
{
    (void)context;
    (void)place;
    (void)yield;
    (void)error;
    return FW_OK;
}

/* The greatest of a trait's values times `sign`, but for `skipped` of them. */
static float extreme(const Surveying *surveying, const float *values, float sign, size_t skipped)
{
    float *top = surveying->scratch; /* descending */
    for (size_t i = 0; i <= skipped; i++) {
        top[i] = -INFINITY;
    }
    for (size_t place = 0; place < surveying->count; place++) {
        const float value = sign * values[place * surveying->traits];
        for (size_t i = skipped + 1; surveying->inside[place] && i-- > 0 && value > top[i];) {
            top[i + 1] = top[i];
            top[i] = value;
        }
    }
    return sign * top[skipped];
}

static void set_span(const Surveying *surveying, size_t skipped, bool fence)
{
    ColumnSpan *span = surveying->span;
    for (size_t i = 0; i < surveying->traits; i++) {
        const float low = extreme(surveying, surveying->least + i, -1, skipped);
        const float high = extreme(surveying, surveying->most + i, 1, skipped);
        const MarginBounds bounds = bounds_of(span, i);
        span->margin[i] =
            fence ? (float)FENCE_SHARE * (high - low) + bounds.most
                  : fmaxf(bounds.least, fminf((float)MARGIN_SHARE * (high - low), bounds.most));
        span->low[i] = low - span->margin[i];
        span->high[i] = high + span->margin[i];
    }
}

static void leave_out_unusual(const Surveying *surveying)
{
    const ColumnSpan *span = surveying->span;
    set_span(surveying, 1 + surveying->count / COLUMNS_AN_OUTLIER, true);
    for (size_t i = 0; i < surveying->count * surveying->traits; i++) {
        const size_t trait = i % surveying->traits;
        if (surveying->least[i] < span->low[trait] || surveying->most[i] > span->high[trait]) {
            surveying->inside[i / surveying->traits] = false;
        }
    }
}

static void allow_for_adjustment(const Surveying *surveying, size_t place)
{
    ColumnSpan *span = surveying->span;
    const Spectroscopy *spectroscopy = &surveying->plan->options.spectroscopy;
    const size_t first = place * surveying->traits;
    double size = LEAST_ADJUSTMENT;
    for (size_t gas = 0; gas < span->gas_count; gas++) {
        const size_t at = first + TRAIT_AMOUNT + gas;
        const float baseline = surveying->baseline[at];
        const double change =
            fmaxf(surveying->most[at] - baseline, baseline - surveying->least[at]);
        if (strcmp(spectroscopy->gases[gas], "CO2") == 0) {
            size = fmin(size + ADJUSTMENT_A_DOUBLING * change / log(2.0), MOST_ADJUSTMENT);
        }
    }
    for (size_t l = 0; l < span->layer_count; l++) {
        const double above = log(ADJUSTMENT_BOTTOM) - span->low[fw_span_trait(span, l, 0)];
        span->adjustment[l] =
            (float)(size * fmax(0, fmin(above / log(ADJUSTMENT_BOTTOM / ADJUSTMENT_TOP), 1)));
    }
}

/* In widths of the span. The fourth power lets one trait that stands out count among hundreds. */
static float distance(const Surveying *surveying, const float *a, const float *b)
{
    const float *scale = surveying->scratch;
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < surveying->traits; i++) {
        const float squared = (a[i] - b[i]) * (a[i] - b[i]) * scale[i];
        sum += squared * squared;
    }
    return sum;
}

/* Gonzalez's (1985) farthest-first order. */
static fw_status put_in_order(const Surveying *surveying, size_t next, SpanSurvey *survey,
                              fw_error *error)
{
    const ColumnSpan *span = surveying->span;
    float *nearest = calloc(surveying->count, sizeof *nearest);
    if (nearest == NULL) {
        return OUT_OF_MEMORY(error);
    }
    for (size_t i = 0; i < surveying->traits; i++) {
        const float weight = i < fw_span_trait(span, span->layer_count, 0) ? 1 : 3;
        const float width = span->high[i] - span->low[i];
        surveying->scratch[i] = weight / (width * width);
    }
    while (next < surveying->count && survey->count < MOST_ORDERED) {
        const float *chosen = surveying->baseline + next * surveying->traits;
        surveying->inside[next] = false;
        survey->order[survey->count++] = column_at(surveying, next);
        next = surveying->count;
        for (size_t place = 0; place < surveying->count; place++) {
            if (surveying->inside[place]) {
                const float apart =
                    distance(surveying, chosen, surveying->baseline + place * surveying->traits);
                nearest[place] = survey->count == 1 ? apart : fminf(nearest[place], apart);
                next = next == surveying->count || nearest[place] > nearest[next] ? place : next;
            }
        }
    }
    free(nearest);
    return FW_OK;
}

static fw_status survey_all(Surveying *surveying, bool usual, const ThreadTeam *team,
                            SpanSurvey *survey, fw_error *error)
{
    const OrderedLoop loop = {.end = surveying->count,
                              .yield_size = surveying->traits * sizeof(float),
                              .threads = team->threads,
                              .stop = team->stop,
                              .context = surveying,
                              .compute = look_at,
                              .take = take_nothing};
    TRY(fw_ordered_loop(&loop, error));
    if (usual) {
        leave_out_unusual(surveying);
    }
    size_t first = 0;
    while (first < surveying->count && !surveying->inside[first]) {
        first++;
    }
    if (first == surveying->count) {
        return FW_OK;
    }
    set_span(surveying, 0, false);
    if (surveying->plan->options.adjust) {
        allow_for_adjustment(surveying, first);
    }
    return put_in_order(surveying, first, survey, error);
}

fw_status fw_span_survey(const ColumnPlan *plan, const ColumnSource *source, bool usual,
                         const ThreadTeam *team, SpanSurvey *survey, fw_error *error)
{
    *survey = (SpanSurvey){.order = calloc(MOST_ORDERED, sizeof(size_t))};
    TRY(fw_span_create(plan, &survey->span, error));
    const size_t traits = fw_span_trait_count(&survey->span);
    const size_t most =
        MOST_TRAIT_VALUES / traits < MOST_SURVEYED ? MOST_TRAIT_VALUES / traits + 1 : MOST_SURVEYED;
    const size_t count = source->count < most ? source->count : most;
    float *values = calloc((3 * count + 1) * traits + count + 3, sizeof *values);
    Surveying surveying = {plan,
                           source,
                           &survey->span,
                           count,
                           traits,
                           .baseline = values,
                           .inside = calloc(count, sizeof(bool))};
    fw_status status = FW_OK;
    if (values == NULL || surveying.inside == NULL || survey->order == NULL) {
        status = OUT_OF_MEMORY(error);
    } else {
        surveying.least = values + count * traits;
        surveying.most = values + 2 * count * traits;
        surveying.scratch = values + 3 * count * traits;
        status = survey_all(&surveying, usual, team, survey, error);
    }
    free(values);
    free(surveying.inside);
    return status;
}

void fw_span_survey_free(SpanSurvey *survey)
{
    fw_span_free(&survey->span);
    free(survey->order);
    *survey = (SpanSurvey){0};
}
