/* The cross-section of one gas in one state, computed chunk by chunk. */
#ifndef FARWING_RUN_XSEC_CROSS_SECTION_H
#define FARWING_RUN_XSEC_CROSS_SECTION_H

#include "absorption/continua/table_sum.h"
#include "run/driver.h"
#include "run/inputs.h"

typedef struct {
    const char *gas;    /* by any of its names */
    double pressure;    /* Pa */
    double temperature; /* K */
    double fraction;    /* the gas's own mole fraction */
} GasState;

typedef struct {
    const Inputs *inputs;
    const char *gas; /* canonical */
    int threads;
    Grid grid;
    LineSum *lines; /* null for a gas that has only a table */
    TableSum *tables;
} CrossSection;

/* Checks the state and plans the sums. `threads` is 0 for OpenMP's default. Free the cross-section
 * even on failure. */
fw_status fw_cross_section_plan(const Inputs *inputs, const GasState *state, int threads,
                                CrossSection *section, Warnings *warnings, fw_error *error);
void fw_cross_section_free(CrossSection *section);

/* Whether it is computed in single precision. */
static inline bool fw_cross_section_is_single(const CrossSection *section)
{
    const Config *config = section->inputs->config;
    return config->method == METHOD_FAST && fw_block_single_suffices(config->tolerance);
}

/* Takes values in cm2/molecule at the grid's stored points from `first` on. Calls come in order,
 * and one at a time. */
typedef struct {
    fw_status (*take)(void *context, size_t first, size_t count, const double *values,
                      fw_error *error);
    void *context;
} SpectrumSink;

fw_status fw_cross_section_compute(const CrossSection *section, SpectrumSink sink,
                                   const RunControl *control, Warnings *warnings, fw_error *error);

#endif
