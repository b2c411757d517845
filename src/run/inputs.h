/* Everything that a configuration names, loaded and checked. */
#ifndef FARWING_RUN_INPUTS_H
#define FARWING_RUN_INPUTS_H

#include "base/array.h"
#include "config/config.h"
#include "io/checksum.h"
#include "lines/line_set.h"
#include "store/attributes.h"

/* K. Below this, a temperature with no unit is more likely in Celsius. */
#define COLDEST_LIKELY 60.0

/* Read-only once loaded, and shared by all threads. */
typedef struct Inputs {
    const Config *config; /* borrowed */
    Isa isa;
    SpectralResponse *instrument; /* null without one */
    double low, high;             /* cm-1: the range, widened by the instrument's reach */

    Atmosphere *atmosphere;        /* null if the configuration has no profile */
    EmissivitySpectrum emissivity; /* for PURPOSE_ARRAYS, which has no atmosphere; may be empty */
    LineSet *lines;                /* null if no file of lines was read */
    Tables *tables;                /* never null */

    /* Canonical names of the gases whose amounts the sums need. The first `absorber_count` have
     * lines, in the order of `absorbers`; the rest matter only to the tables. */
    const char *const *gases;
    size_t gas_count;
    const Absorber *const *absorbers; /* there may be none */
    size_t absorber_count;

    /* The resolved configuration, the files' checksums, the group edges, and the notice of a
     * demonstration list. */
    Attributes provenance;
    /* Of the resolved configuration and the files' contents, wherever they and the output lie. */
    Checksum fingerprint;

    StringArray names; /* the memory behind `gases` */
} Inputs;

typedef struct {
    const Config *config; /* must outlive the inputs */
    const char *output;   /* refused if it is one of the inputs; may be null */
    int threads;          /* 0 for OpenMP's default */
    /* For PURPOSE_ARRAYS: the caller's lines, one list a gas, which must outlive the inputs. */
    const LineList *const *lists;
    size_t list_count;
} InputsRequest;

fw_status fw_inputs_load(const InputsRequest *request, Inputs **inputs, Warnings *warnings,
                         fw_error *error);
void fw_inputs_destroy(Inputs *inputs); /* accepts null */

/* Warns of gases that the inputs have lines for and a caller's profile has no amount of, and the
 * reverse, as loading does for an atmosphere. */
fw_status fw_inputs_check_profile(const Inputs *inputs, const Profile *profile, Warnings *warnings,
                                  fw_error *error);

#endif
