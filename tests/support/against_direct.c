#include "support/against_direct.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/one_gas.h"
#include "support/support.h"

typedef struct {
    ModelOptions model;
    Method method;
    double tolerance;
    Isa isa;
    const double *wavenumber;
    size_t count;
} Way;

static void evaluate(const Trial *trial, const Way *way, Block *depth)
{
    fw_error error;
    const double low = trial->wavenumber[0];
    const double high = trial->wavenumber[trial->count - 1];
    Absorber *absorber = NULL;
    ASSERT_OK(fw_absorber_create(trial->lines, &way->model, low, high, &absorber, NULL, &error),
              error);
    Slab slab = {trial->pressure, trial->temperature, &trial->fraction,
                 &trial->column,  trial->floor,       {0}};
    memcpy(slab.perturber, trial->perturber, sizeof slab.perturber);
    const bool single = way->method == METHOD_FAST && fw_block_single_suffices(way->tolerance) &&
                        trial->floor > 0.0;
    ASSERT_OK(fw_block_shape(depth, 1, way->count, single, &error), error);
    const OneGas gas = {absorber, &slab, way->method, way->tolerance, low, high, way->isa, NULL};
    one_gas_depth(&gas, way->wavenumber, depth);
    fw_absorber_destroy(absorber);
}

static void compare(const Trial *trial, const Way *way, const Block *direct, const Block *voigt)
{
    Block fast = {0};
    evaluate(trial, way, &fast);
    double worst = 0.0;
    size_t place = 0;
    for (size_t i = 0; i < direct->count && !isnan(worst); i++) {
        const double expected = fw_block_get(direct, 0, i);
        const double floor = trial->floor > 0.0 ? trial->floor : 1e-3 * fw_block_get(voigt, 0, i);
        const double used = fabs(fw_block_get(&fast, 0, i * trial->stride) - expected) /
                            (way->tolerance * fmax(expected, floor));
        if (!(used <= worst)) {
            worst = used;
            place = i;
        }
    }
    char report[512];
    (void)snprintf(report, sizeof report,
                   "%.3f of tolerance %g: %s, %s, %s, %g atm, %g K, floor %g: %.10g for %.10g at "
                   "%.9f cm-1",
                   worst, way->tolerance, trial->label, fw_model_traits(way->model.kind)->name,
                   fw_isa_name(way->isa), trial->pressure, trial->temperature, trial->floor,
                   fw_block_get(&fast, 0, place * trial->stride), fw_block_get(direct, 0, place),
                   trial->wavenumber[place * trial->stride]);
    fw_block_free(&fast);
    if (getenv("FARWING_SHOW_ERRORS") != NULL) {
        puts(report);
        (void)fflush(stdout);
    }
    ck_assert_msg(worst <= 1.0, "%s", report);
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

void sort_ascending(double *values, size_t count)
{
    qsort(values, count, sizeof *values, ascending);
}

void check_against_direct(const Trial *trial, const double *tolerances)
{
    const size_t count = (trial->count + trial->stride - 1) / trial->stride;
    double *sample = calloc(count, sizeof *sample);
    ck_assert_ptr_nonnull(sample);
    for (size_t i = 0; i < count; i++) {
        sample[i] = trial->wavenumber[i * trial->stride];
    }
    Block direct = {0};
    Block voigt = {0};
    Way way = {trial->model, METHOD_DIRECT, 1e-8, fw_isa_widest(), sample, count};
    evaluate(trial, &way, &direct);
    if (trial->floor == 0.0) {
        way.model = fw_model_defaults();
        way.model.kind = MODEL_VOIGT;
        way.model.doppler = trial->model.doppler;
        evaluate(trial, &way, &voigt);
    }
    for (const double *tolerance = tolerances; *tolerance > 0.0; tolerance++) {
        for (Isa isa = ISA_PORTABLE; isa <= fw_isa_widest(); isa++) {
            way =
                (Way){trial->model, METHOD_FAST, *tolerance, isa, trial->wavenumber, trial->count};
            compare(trial, &way, &direct, &voigt);
        }
    }
    fw_block_free(&direct);
    fw_block_free(&voigt);
    free(sample);
}
