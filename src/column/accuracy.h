/* The accuracy policy: what the tolerance t promises, who may use how much of that, and why.
 *
 * The line sum errs by up to t max(tau, floor) in each layer, and is faster the higher the floor.
 * absorption/fast/budget.h divides that one promise among its shortcuts. All else is here.
 *
 * The shares are not bounds that add up to a promise: each is the worst case of one kind of error,
 * and they do not come together. That is an estimate, which tests/cli/test_tolerance.py puts to the
 * test on whole runs. */
#ifndef FARWING_COLUMN_ACCURACY_H
#define FARWING_COLUMN_ACCURACY_H

#include "column/plan.h"
#include "optics/optics.h"
#include "spectrum/flux_sampling.h"

/* The promises, each over t. A radiance from the surface is promised as its brightness temperature,
 * and any other as a transmittance times Planck's radiance of the air. */
#define PROMISED_TRANSMITTANCE 1.0
#define PROMISED_KELVIN 100.0 /* K of brightness temperature */
#define PROMISED_FLUX 50.0    /* W/m2 */
#define PROMISED_FORCING 10.0 /* W/m2 */
#define PROMISED_HEATING 50.0 /* K/day; or 10 t of the value, which needs no share */
/* A stored optical depth is right to t times itself, or times this if that is more. */
#define PROMISED_DEPTH_FLOOR 1e-3

/* The promises are absolute, but most errors are relative, and so grow with the light in a scene.
 * A column that is hotter than the shares below allow for is computed to a tighter t throughout.
 *
 * For fluxes, the shares were measured on the Earth, over a range of this width in cm-1. */
#define MEASURED_TEMPERATURE 310.0 /* K */
#define MEASURED_WIDTH 3250.0
#define THIN_AIR_SHARE                                                                             \
    0.1 /* of a black body: the most that air above THIN_AIR is taken to send                      \
         */
#define MEASURED_SUNLIGHT 1420.0 /* W/m2, at perihelion */
/* For a brightness temperature: the kelvins, over t, that a relative error of t in all optical
 * depths at once may make. That error is a bound for single points of single layers, which whole
 * rays stay far below. Transfer's shortcuts take a tenth of t of the radiance; with this weight
 * that comes to 30 t K at most. */
#define RELATIVE_KELVIN_SHARE (1.2 * PROMISED_KELVIN)
#define TRANSFER_WEIGHT 0.4
#define LEAST_TOLERANCE 1e-9 /* beyond it, rounding decides */

/* The floors along a ray may add up to more than the promise, since the line sum seldom uses over
 * 0.6 of a floor, with 0.9 t tau beside it. A transmittance then errs by t (0.9 + 0.9 tau)
 * exp(-tau), and the floors' part of a brightness temperature by 72 t. One layer can come near its
 * whole floor, so this assumes that they do not all do so at once. Against the dark, the kelvins in
 * a floor follow from a rough look at the sky (column/sky.h). */
#define TRANSMITTANCE_SHARE (1.5 * PROMISED_TRANSMITTANCE)
#define KELVIN_SHARE (1.2 * PROMISED_KELVIN)
/* For the sun's way to the ground, whose error adds to that of the way back. */
#define SUNBEAM_SHARE (0.3 * PROMISED_TRANSMITTANCE)
/* Negative lobes can take a mean far below the darkest of the sky. With this, the promise holds
 * until they have cancelled all but a hundredth of what is around it. */
#define KELVINS_WITH_LOBES 4.0
/* Of the least floor: a layer that scatters less is spared the pass, as most are in the infrared.
 */
#define RAYLEIGH_SHARE 0.1
#define HIGHEST_FLOOR 0.05 /* above this, a layer is too thick for the errors to add linearly */
#define LOWEST_FLOOR 1e-12 /* below this, errors are simply relative */

/* An error of t * floor in optical depth at every wavenumber would change a layer's absorption by
 * 1000 to 2000 W/m2 times that, and a flux by a fifth as much. The line sum comes near its bound
 * only at a few wavenumbers, and these figures take a twentieth. Over warm ground under cold, dry
 * air, fluxes have taken a fifth of their promise. */
#define ABSORPTION_PER_FLOOR (1000.0 / 20.0) /* W/m2, over t */
#define HEATING_SHARE (0.4 * PROMISED_HEATING)
#define FLUX_SHARE (0.1 * PROMISED_FLUX) /* summed over the layers */
/* That error cancels in a forcing only so far as the scenarios are alike, and one may have no gas
 * at all. And a hot source shines where weak lines are densest, which the Earth's does not test.
 * Each lowers the floors by up to so much. */
#define FLOORS_WHEN_UNLIKE 5.0
#define FLOORS_WHEN_HOT 4.0
#define UNLIKE_KELVINS 50.0 /* about the contrast between the ground and the air */

/* A line that is nowhere near saturation changes a flux by its area alone. With this, the floors
 * above let a blurred line's peak have an optical depth of up to about 1e-3 in a layer. */
#define BLUR_FOR_FLUXES 500.0
/* Under an average or an instrument the area must also stay in its place. On the Earth, this adds
 * no error, and five times as much takes a third of the promise. Narrower means would take more
 * cells than there are lines. */
#define BLUR_FOR_MEANS 200.0
#define NARROWEST_BLURRED_MEAN 0.1 /* cm-1 */

/* The noise that sampling one line may add to a flux, as a share of the forcing's promise, or to a
 * heating rate. The errors of some thousand lines add up, to about 7 t W/m2. That cancels in a
 * forcing until the amounts differ some fourfold, and with them the saturated lines' widths. */
#define SAMPLING_SHARE 0.007
#define SAMPLING_WHEN_UNLIKE 4.0

/* The noise that sampling may add to a mean under an average or an instrument, as a share of what
 * it is promised. The worst of some thousand outputs comes to about four times that. The lines in
 * one output divide it. Few of them come near their part, so it is taken that this share of them
 * do, or so many in a cm-1. If all did, the noise would still be a quarter of the promise. */
#define MEAN_NOISE_SHARE 0.05
#define NOISY_SHARE 0.04
#define LEAST_NOISY_DENSITY 10.0
/* However faint a mean is, no line need be summed to less than this share of t of itself. */
#define LINE_SHARE 0.05
#define GREATEST_GAIN 1e30 /* stands for an infinite one */

/* The relative error in an optical depth that sharing between states may add, over t. A stored
 * optical depth has none to spare, so there the line sums give up as much. Elsewhere it comes on
 * top of theirs: it changes a transmittance by at most 1/e of itself, and it is mostly an error in
 * the widths, whose effects on a line's core and wings cancel in a flux. */
#define SHARING_FOR_DEPTHS 0.1
#define SHARING_FOR_PATHS 0.45
#define SHARING_FOR_FLUXES 1.0

/* Likewise for combining a few anchor layers into many thin ones. It holds for the worst trial line
 * in the worst layer. Along a ray, and in a flux, these errors have both signs; a stored optical
 * depth takes them from the line sum's share. */
#define ANCHORING_FOR_DEPTHS 0.2
#define ANCHORING_FOR_PATHS 0.5

/* K, over t: the longest that an equilibrium's last step, which is not run, may be. That step is
 * itself right to about a fifth, which at the usual tolerance leaves 0.003 K/day where air relaxes
 * in five days. */
#define EQUILIBRIUM_LAST_STEP 75.0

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

/* How little of a flux's error may cancel between the first state and another: from 0 for equal
 * states to 1 where one lacks a gas. */
double fw_accuracy_unlikeness(const ColumnPlan *plan, const ColumnState *states, size_t count);
SamplingErrors fw_accuracy_of_sampling(double tolerance, double unlikeness);

/* Forgets a chunk's clipping of each gas if it took no more than t * LOWEST_FLOOR from any layer.
 */
void fw_accuracy_judge_clipping(const ColumnPlan *plan, Clipped *clipped);

#endif
