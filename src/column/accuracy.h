/* The accuracy policy: what the tolerance t promises, who may use how much of that, and why.
 *
 * The line sum errs by up to t max(tau, floor) in each layer, and is faster the higher the floor.
 * absorption/fast/budget.h divides that one promise among its shortcuts. All else is here. */
#ifndef FARWING_COLUMN_ACCURACY_H
#define FARWING_COLUMN_ACCURACY_H

#include "column/plan.h"
#include "optics/optics.h"
#include "spectrum/flux_sampling.h"

/* The promises, each over t. */
#define PROMISED_TRANSMITTANCE 1.0
#define PROMISED_KELVIN 100.0 /* K of brightness temperature */
#define PROMISED_FLUX 50.0    /* W/m2 */
#define PROMISED_FORCING 10.0 /* W/m2 */
#define PROMISED_HEATING 50.0 /* K/day */
/* A stored optical depth is right to t times itself, or times this if that is more. */
#define PROMISED_DEPTH_FLOOR 1e-3

/* The promises are absolute, but most errors are relative, and so grow with the light in a scene.
 * A column that is hotter than the shares below allow for is computed to a tighter t throughout.
 *
 * For fluxes, the shares were measured on the Earth, over a range of this width in cm-1. */
#define MEASURED_TEMPERATURE 310.0 /* K */
#define MEASURED_WIDTH 3250.0
#define MEASURED_SUNLIGHT 1420.0 /* W/m2, at perihelion */
/* For a brightness temperature: the kelvins, over t, that a relative error of t in all optical
 * depths at once may make. That error is a bound for single points of single layers, and whole rays
 * have come to under half of it. Transfer's shortcuts take a tenth of t of the radiance; with this
 * weight that comes to under a third of the promise. */
#define RELATIVE_KELVIN_SHARE (1.2 * PROMISED_KELVIN)
#define TRANSFER_WEIGHT 0.4
#define LEAST_TOLERANCE 1e-9 /* beyond it, rounding decides */

/* The floors along a ray may add up to more than the promise, since the line sum uses at most 0.6
 * of a floor, with 0.9 t tau beside it. A transmittance then errs by t (0.9 + 0.9 tau) exp(-tau),
 * and the floors' part of a brightness temperature by 72 t. One layer can come near its whole
 * floor, so this assumes that they do not all do so at once. */
#define TRANSMITTANCE_SHARE (1.5 * PROMISED_TRANSMITTANCE)
#define KELVIN_SHARE (1.2 * PROMISED_KELVIN)
#define HIGHEST_FLOOR 0.05 /* above this, a layer is too thick for the errors to add linearly */
#define LOWEST_FLOOR 1e-12 /* below this, errors are simply relative */

/* An error of t * floor in optical depth at every wavenumber would change a layer's absorption by
 * about 4 sigma T^4 t floor, and a flux by a fifth of that. But the line sum comes near its bound
 * only at a few wavenumbers: on average it errs by under a twentieth of it. */
#define ABSORPTION_PER_FLOOR (1000.0 / 20.0) /* W/m2, over t */
#define HEATING_SHARE (0.4 * PROMISED_HEATING)
#define FLUX_SHARE (0.1 * PROMISED_FLUX) /* summed over the layers; forcings need the rest */

/* The noise that sampling one line may add to a forcing or a heating rate. The errors of some
 * thousand lines add up, and with this share they have come to a third of what is allowed. */
#define SAMPLING_SHARE 0.007

/* The noise that sampling may add to a mean under an average or an instrument, as a share of what
 * it is promised. The worst of some thousand outputs has come to four times that. The lines within
 * one output divide it. Few of them come near their part, so it is taken that this share of them
 * do, or so many in a cm-1. If all did, the noise would still be a quarter of the promise. */
#define MEAN_NOISE_SHARE 0.05
#define NOISY_SHARE 0.04
#define LEAST_NOISY_DENSITY 10.0
/* However faint a mean is, no line need be summed to less than this share of t of itself. */
#define LINE_SHARE 0.05
#define GREATEST_GAIN 1e30 /* stands for an infinite one */

/* The relative error in an optical depth that sharing between states may add, over t. A stored
 * optical depth has none to spare, so there the line sums give up as much. A relative error changes
 * a transmittance by at most 1/e of itself, and in a flux the errors of a line's core and wings
 * cancel. */
#define SHARING_FOR_DEPTHS 0.1
#define SHARING_FOR_PATHS 0.45
#define SHARING_FOR_FLUXES 1.0

/* Likewise for combining a few anchor layers into many thin ones. It holds for the worst trial line
 * in the worst layer. Along a ray these errors have both signs; a stored optical depth takes them
 * from the line sum's share. */
#define ANCHORING_FOR_DEPTHS 0.2
#define ANCHORING_SHARE 0.5

/* The most that an adjustment's last step, which is not run, may change, over t. That step is
 * itself right to about an eighth. */
#define LAST_STEP_FORCING (5 * PROMISED_FORCING) /* W/m2, summed over the layers without sign */
#define LAST_STEP_WARMING 2000.0                 /* K */

/* The t that these states are computed to. */
double fw_accuracy_tolerance(const ColumnPlan *plan, UnitKind kind, const ColumnState *states,
                             size_t state_count);

/* Sets the request's errors and precision, and the floors of each state's slabs. It also empties
 * the layers that no spectrum needs. */
void fw_accuracy_share_out(const ColumnPlan *plan, UnitKind kind, const ColumnState *states,
                           Slabs *slabs, OpticsRequest *request);

/* For each pass of a path's ray, what a unit of optical depth in it can do to the stored spectra
 * between two wavenumbers, over what they are promised. It may be infinite. */
void fw_accuracy_gains(const ColumnPlan *plan, const ColumnState *state, size_t path, double low,
                       double high, double *gain);
/* The share of a promise that sampling one line may add to a mean over `width` cm-1, where there
 * are `density` lines in each cm-1. */
double fw_accuracy_mean_noise(double density, double width);

/* The floor of a layer that keeps fluxes and heating rates within the tolerance. */
double fw_accuracy_flux_floor(const Layers *layers, size_t layer);

static inline SamplingErrors fw_accuracy_of_sampling(double tolerance)
{
    return (SamplingErrors){SAMPLING_SHARE * tolerance, PROMISED_FORCING, PROMISED_HEATING};
}

/* Forgets a chunk's clipping of each gas if it took no more than t * LOWEST_FLOOR from any layer.
 */
void fw_accuracy_judge_clipping(const ColumnPlan *plan, Clipped *clipped);

#endif
