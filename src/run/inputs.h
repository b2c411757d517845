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
    Sun sun;                       /* if the configuration has one */
    LineSet *lines;                /* null if no file of lines was read */
    Tables *tables;                /* never null */

    /* As in a Spectroscopy. */
    const char *const *gases;
    size_t gas_count;
    const Absorber *const *absorbers; /* there may be none */
    size_t absorber_count;

    /* The resolved configuration, the files' checksums, the group edges, and the notice of a
     * demonstration list. */
    Attributes provenance;
    /* Of the resolved configuration and the files' contents, wherever they and the output lie. */
    Checksum fingerprint;
    Checksum configuration_checksum; /* of the configuration alone, with its models named */

    StringArray names;                /* the memory behind `gases` */
    StringArray chosen;               /* the gases of the run */
    TableFiles table_files;           /* the configuration's, less the defaults that have no use */
    CrossSectionFile *cross_sections; /* the memory behind its list of those */

    /* All that the choice of lines and tables depends on, beside the configuration. */
    StringArray amounts; /* the gases that the atmosphere, a cell or a scenario gives */
    bool has_air;        /* so that collision-induced absorption has a use */
    bool from_arrays;
    Warnings spectroscopy_warnings; /* of loading them */
} Inputs;

typedef struct {
    const Config *config; /* must outlive the inputs */
    const char *output;   /* refused if it is one of the inputs; may be null */
    int threads;          /* 0 for OpenMP's default */
    /* For PURPOSE_ARRAYS: the caller's lines, one list a gas, which must outlive the inputs. */
    const LineList *const *lists;
    size_t list_count;
    const fw_array *profile; /* in place of atmosphere.profile; must last while it is computed */
    size_t array_count;
} InputsRequest;

fw_status fw_inputs_load(const InputsRequest *request, Inputs **inputs, Warnings *warnings,
                         fw_error *error);
/* The same for inputs that may be there from an earlier request with this configuration. They keep
 * their lines and tables, if those suit the new profile. */
fw_status fw_inputs_renew(const InputsRequest *request, Inputs **inputs, Warnings *warnings,
                          fw_error *error);
void fw_inputs_destroy(Inputs *inputs); /* accepts null */

/* Warns of gases that the inputs have lines for and a caller's profile has no amount of, and the
 * reverse, as loading does for an atmosphere. */
fw_status fw_inputs_check_profile(const Inputs *inputs, const Profile *profile, Warnings *warnings,
                                  fw_error *error);

#endif
