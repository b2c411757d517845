/* `farwing xsec`: the cross-section of one gas, written as CSV or netCDF. */
#ifndef FARWING_RUN_XSEC_H
#define FARWING_RUN_XSEC_H

#include "run/xsec/cross_section.h"

typedef struct {
    GasState state;     /* with a fraction above zero, the attenuation in dB/km is stored too */
    const char *output; /* has passed fw_xsec_check_output */
    int threads;        /* 0 for OpenMP's default */
    RunControl control;
} XsecOptions;

fw_status fw_xsec_check_output(const char *output, fw_error *error);

/* Gives a few lines of `summary`, which the caller frees. */
fw_status fw_xsec_run(const Inputs *inputs, const XsecOptions *options, char **summary,
                      Warnings *warnings, fw_error *error);

#endif
