/* The anchors of a run are picked one by one, always the layer that the others so far give worst:
 * Gram and Schmidt's process, with pivoting. */
#include "optics/anchors.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/constants.h"

/* The most that the logarithms may vary in a run. Wider runs need fewer anchors in all, but each
 * layer combines more of them, and real lines depart further from the trial ones. */
#define PRESSURE_SPAN 0.7
#define TEMPERATURE_SPAN 0.15
#define AMOUNT_SPAN 2.0

/* A trial line is one of Lorentz's at so many widths from its centre, or a far wing, which goes as
 * the width or, if coupled, as its square. It also goes as T^b, as a line does whose lower state
 * lies at about b kT. */
static const double distances[] = {0, 0.4, 0.8, 1.3, 2.5};
static const double temperature_powers[] = {-4, 1, 6, 12, 19};
#define SELF_BROADENING 8.0 /* how much more a gas may broaden its lines than air does */

enum {
    BROADENINGS = 2, /* by air alone, and by the gases too */
    SHAPES = COUNT_OF(distances) + 2,
    TRIALS_A_GAS = BROADENINGS * SHAPES * COUNT_OF(temperature_powers),
    LONGEST_RUN = 512,
    MOST_ANCHORS = 48 /* of one run */
};

/* Adjoining layers that hold the same gases. */
typedef struct {
    const AnchorRequest *request;
    const Slabs *layers;
    size_t first, count;
    size_t trials;
    double *trial; /* [layer][trial]: its absorption for a molecule of air, near 1 */
    double *rest;  /* [layer][trial]: what the anchors do not yet give of that */
    double *share; /* [layer][MOST_ANCHORS]: the combinations, for a molecule of air */
    size_t anchor[MOST_ANCHORS];
    size_t anchor_count;
} LayerRun;

static double amount_of(const Slabs *layers, size_t layer, size_t gas)
{
    const double air = layers->air_column[layer];
    return air > 0 ? layers->slabs[layer].column[gas] / air : 0;
}

static bool is_within(double value, double other, double span)
{
    return value == other || fabs(log(value / other)) <= span;
}

/* Whether two layers may be at the two ends of a run. */
static bool are_similar(const LayerRun *run, size_t layer, size_t other)
{
    const Slab *slabs = run->layers->slabs;
    bool similar =
        is_within(slabs[layer].pressure, slabs[other].pressure, PRESSURE_SPAN) &&
        is_within(slabs[layer].temperature, slabs[other].temperature, TEMPERATURE_SPAN) &&
        (run->layers->air_column[layer] > 0) == (run->layers->air_column[other] > 0);
    for (size_t gas = 0; similar && gas < run->request->spectroscopy->absorber_count; gas++) {
        similar = is_within(amount_of(run->layers, layer, gas), amount_of(run->layers, other, gas),
                            AMOUNT_SPAN);
    }
    return similar;
}

static double broadening_of(const Absorber *absorber, const Slab *slab, size_t gas)
{
    double broadening = 1 + SELF_BROADENING * slab->fraction[gas];
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        broadening += absorber->sensitivity[p] > 0 ? SELF_BROADENING * slab->perturber[p] : 0;
    }
    return broadening;
}

static double shape_at(size_t shape, double width)
{
    if (shape >= COUNT_OF(distances)) {
        return shape == COUNT_OF(distances) ? width : width * width;
    }
    const double square = distances[shape] * distances[shape];
    return width * (1 + square) / (width * width + square);
}

/* Each trial is taken over its value in the middle of the run. Gives their number. */
static size_t fill_trials(const LayerRun *run, size_t layer, double *trial)
{
    const Spectroscopy *spectroscopy = run->request->spectroscopy;
    const size_t middle = run->first + run->count / 2;
    const Slab *slab = &run->layers->slabs[layer];
    const Slab *typical = &run->layers->slabs[middle];
    double of_temperature[COUNT_OF(temperature_powers)];
    for (size_t b = 0; b < COUNT_OF(temperature_powers); b++) {
        of_temperature[b] = pow(slab->temperature / typical->temperature, temperature_powers[b]);
    }
    size_t count = 0;
    for (size_t gas = 0; gas < spectroscopy->absorber_count; gas++) {
        const double amount = amount_of(run->layers, layer, gas);
        const Absorber *absorber = spectroscopy->absorbers[gas];
        const double pressure = slab->pressure / typical->pressure;
        const double widths[BROADENINGS] = {pressure, pressure *
                                                          broadening_of(absorber, slab, gas) /
                                                          broadening_of(absorber, typical, gas)};
        for (size_t i = 0; amount > 0 && i < (size_t)BROADENINGS * SHAPES; i++) {
            const double value = amount / amount_of(run->layers, middle, gas) *
                                 shape_at(i / BROADENINGS, widths[i % BROADENINGS]);
            for (size_t b = 0; b < COUNT_OF(temperature_powers); b++) {
                trial[count++] = value * of_temperature[b];
            }
        }
    }
    return count;
}

/* The layer whose trials are given worst, or the run's count if all are good enough. */
static size_t worst_layer(const LayerRun *run)
{
    size_t worst = run->count;
    double most = run->request->error;
    for (size_t i = 0; i < run->count * run->trials; i++) {
        if (fabs(run->rest[i]) > most * run->trial[i]) {
            most = fabs(run->rest[i]) / run->trial[i];
            worst = i / run->trials;
        }
    }
    return worst;
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += a[i] * b[i];
    }
    return sum;
}

/* What is left of the new anchor is itself less its own combination. It goes last, to zero. */
static void add_anchor(LayerRun *run, size_t anchor)
{
    const size_t place = run->anchor_count++;
    run->anchor[place] = anchor;
    const double *direction = run->rest + anchor * run->trials;
    const double *known = run->share + anchor * MOST_ANCHORS;
    const double square = dot(direction, direction, run->trials);
    for (size_t turn = 1; turn <= run->count; turn++) {
        const size_t layer = (anchor + turn) % run->count;
        double *rest = run->rest + layer * run->trials;
        double *share = run->share + layer * MOST_ANCHORS;
        const double part = dot(rest, direction, run->trials) / square;
        for (size_t i = 0; i < run->trials; i++) {
            rest[i] -= part * direction[i];
        }
        for (size_t k = 0; k < place; k++) {
            share[k] -= part * known[k];
        }
        share[place] = part;
    }
}

/* False if so many anchors are needed that the layers are better summed one by one. */
static bool find_anchors(LayerRun *run)
{
    run->trials = fill_trials(run, run->first, run->trial);
    for (size_t layer = 1; layer < run->count; layer++) {
        (void)fill_trials(run, run->first + layer, run->trial + layer * run->trials);
    }
    memcpy(run->rest, run->trial, run->count * run->trials * sizeof(double));
    run->anchor_count = 0;
    for (size_t worst; (worst = worst_layer(run)) < run->count; add_anchor(run, worst)) {
        if (run->anchor_count == MOST_ANCHORS ||
            (run->count > 1 && 3 * run->anchor_count >= 2 * run->count)) {
            return false;
        }
    }
    return true;
}

static double magnification_of(const LayerRun *run, size_t layer)
{
    double most = 0;
    for (size_t i = 0; i < run->trials; i++) {
        double sum = 0;
        for (size_t k = 0; k < run->anchor_count; k++) {
            sum += fabs(run->share[layer * MOST_ANCHORS + k]) *
                   run->trial[run->anchor[k] * run->trials + i];
        }
        most = fmax(most, sum / run->trial[layer * run->trials + i]);
    }
    return most;
}

/* The floor that all the run's anchors have, for a molecule of air. */
static double floor_of(const LayerRun *run)
{
    double totals[MOST_ANCHORS] = {0};
    double lowest = INFINITY;
    double strictest = INFINITY;
    for (size_t layer = 0; layer < run->count; layer++) {
        const double air = run->layers->air_column[run->first + layer];
        const double floor = run->layers->slabs[run->first + layer].floor;
        double spread = 0;
        for (size_t k = 0; k < run->anchor_count; k++) {
            totals[k] += air * run->share[layer * MOST_ANCHORS + k];
            spread += air * fabs(run->share[layer * MOST_ANCHORS + k]);
        }
        lowest = fmin(lowest, floor);
        strictest = fmin(strictest, floor / spread);
    }
    double spread = 0;
    for (size_t k = 0; k < run->anchor_count; k++) {
        spread += fabs(totals[k]);
    }
    return run->request->each_layer ? strictest : (double)run->count * lowest / spread;
}

/* The layers that are to be anchors, and their floors. */
typedef struct {
    size_t *layer;
    double *floor;
    size_t count;
} Picked;

static fw_status keep_run(const LayerRun *run, Anchors *anchors, Picked *picked, fw_error *error)
{
    const double *air = run->layers->air_column + run->first;
    for (size_t layer = 0; layer < run->count; layer++) {
        anchors->combinations[run->first + layer] =
            (Combination){picked->count, run->anchor_count, anchors->factors.count};
        for (size_t k = 0; k < run->anchor_count; k++) {
            const double share = run->share[layer * MOST_ANCHORS + k];
            TRY(fw_doubles_push(&anchors->factors, share * air[layer] / air[run->anchor[k]],
                                error));
        }
        if (run->request->each_layer) {
            anchors->magnification = fmax(anchors->magnification, magnification_of(run, layer));
        }
    }
    const double floor = run->anchor_count > 0 ? floor_of(run) : 0;
    for (size_t k = 0; k < run->anchor_count; k++) {
        picked->layer[picked->count] = run->first + run->anchor[k];
        picked->floor[picked->count++] = floor * air[run->anchor[k]];
    }
    return FW_OK;
}

/* A run that has no few anchors is halved, down to single layers if need be. */
static fw_status cover(LayerRun *run, size_t first, size_t count, Anchors *anchors, Picked *picked,
                       fw_error *error)
{
    run->first = first;
    run->count = count;
    if (find_anchors(run)) {
        return keep_run(run, anchors, picked, error);
    }
    TRY(cover(run, first, count / 2, anchors, picked, error));
    return cover(run, first + count / 2, count - count / 2, anchors, picked, error);
}

static fw_status cover_all(LayerRun *run, Anchors *anchors, Picked *picked, fw_error *error)
{
    const Slabs *layers = run->layers;
    for (size_t first = 0, end = 1; first < layers->count; first = end++) {
        while (end < layers->count && end - first < LONGEST_RUN && are_similar(run, first, end)) {
            end++;
        }
        TRY(cover(run, first, end - first, anchors, picked, error));
    }
    TRY(fw_slabs_pick(layers, picked->layer, picked->count, &anchors->slabs, error));
    for (size_t k = 0; k < picked->count; k++) {
        anchors->slabs.slabs[k].floor = picked->floor[k];
    }
    return FW_OK;
}

fw_status fw_anchors_create(const AnchorRequest *request, const Slabs *layers, Anchors *anchors,
                            fw_error *error)
{
    const size_t values = LONGEST_RUN * (TRIALS_A_GAS * request->spectroscopy->absorber_count + 1);
    *anchors = (Anchors){.combinations = calloc(layers->count + 1, sizeof(Combination)),
                         .magnification = 1};
    LayerRun run = {request, layers, .trial = malloc(values * sizeof(double)),
                    .rest = malloc(values * sizeof(double)),
                    .share = calloc((size_t)LONGEST_RUN * MOST_ANCHORS, sizeof(double))};
    Picked picked = {calloc(layers->count + 1, sizeof(size_t)),
                     calloc(layers->count + 1, sizeof(double)), 0};
    const bool ready = anchors->combinations != NULL && run.trial != NULL && run.rest != NULL &&
                       run.share != NULL && picked.layer != NULL && picked.floor != NULL;
    const fw_status status =
        ready ? cover_all(&run, anchors, &picked, error) : OUT_OF_MEMORY(error);
    free(run.trial);
    free(run.rest);
    free(run.share);
    free(picked.layer);
    free(picked.floor);
    return status;
}

void fw_anchors_free(Anchors *anchors)
{
    fw_slabs_free(&anchors->slabs);
    free(anchors->combinations);
    free(anchors->factors.values);
    *anchors = (Anchors){0};
}
