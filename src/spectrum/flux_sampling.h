/* The wavenumbers and weights that integrate one column's fluxes to the tolerance. */
#ifndef FARWING_SPECTRUM_FLUX_SAMPLING_H
#define FARWING_SPECTRUM_FLUX_SAMPLING_H

#include "absorption/absorber.h"
#include "absorption/continua/tables.h"
#include "atmosphere/layers.h"
#include "base/array.h"
#include "transfer/flux.h"
#include "transfer/sunlight.h"

/* Pa. Thinner air shines only in the cores of lines, however hot it is. */
#define THIN_AIR 10.0

/* The noise that sampling one line may add: this share of each of the two. */
typedef struct {
    double share;
    double forcing; /* W/m2 */
    double heating; /* K/day */
} SamplingErrors;

/* All scenarios of a column share one sampling, so that its errors cancel in the forcings. */
typedef struct {
    const Absorber *const *gases; /* must outlive the sampler, as must the band edges */
    size_t gas_count;
    const Layers *const *scenarios; /* with equal counts of layers */
    size_t scenario_count;
    FluxOptions options;
    double tolerance;
    SamplingErrors line_errors;
    double surface_temperature; /* K, the warmest of the scenarios' */
    const Tables *tables; /* may be null, as may the emissivity; both must outlive the sampler */
    const EmissivitySpectrum *emissivity;
    Sunlight sun; /* zeroed for none; what it points to must outlive the sampler */
} FluxSamplerRequest;

/* Cheap to make, read-only once made, and shared by all threads. */
typedef struct FluxSampler FluxSampler;

fw_status fw_flux_sampler_create(const FluxSamplerRequest *request, FluxSampler **sampler,
                                 fw_error *error);
void fw_flux_sampler_destroy(FluxSampler *sampler);

/* Replaces the arrays' contents with ascending points between `low` and `high`, and with weights
 * that sum to high - low, all in cm-1. Any chunk will do. */
fw_status fw_flux_sample(const FluxSampler *sampler, double low, double high,
                         DoubleArray *wavenumber, DoubleArray *weight, fw_error *error);

#endif
