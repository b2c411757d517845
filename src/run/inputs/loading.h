/* The steps of fw_inputs_load. */
#ifndef FARWING_RUN_INPUTS_LOADING_H
#define FARWING_RUN_INPUTS_LOADING_H

#include "run/inputs.h"

typedef struct {
    const InputsRequest *request;
    const Config *config;
    Inputs *inputs;
    AtmosphereOptions atmosphere; /* the configuration's, or with the caller's arrays */
    const Profile *profile;       /* the first column; null without an atmosphere */
    StringArray amounts;          /* the gases that the atmosphere, a cell or a scenario gives */
    const LineList **lists;       /* of the files or of the caller */
    size_t list_count;
    Warnings *warnings;
    fw_error *error;
} Loading;

/* gases.c. Lists the gases that have an amount; `profile` may be null. */
fw_status fw_gases_with_amounts(const Config *config, const Profile *profile, StringArray *amounts,
                                fw_error *error);
/* Whether the run wants this gas, if it has lines or a table. */
bool fw_gases_wanted(const Loading *loading, const char *gas);
/* Once lines and tables are loaded: fills in `chosen`, and the inputs' gases and absorbers. */
fw_status fw_gases_choose(Loading *loading);
bool fw_gases_hold(const StringArray *gases, const char *gas);
bool fw_gases_listed(const Config *config, const char *gas); /* all are, with no `gases` key */
bool fw_gases_has_cross_sections(const Config *config, const char *gas);  /* named by the user */
const Absorber *fw_gases_absorber(const Inputs *inputs, const char *gas); /* null without lines */
/* The first that is the gas or one of its isotopologues. */
const Absorber *fw_gases_any_part(const Inputs *inputs, const char *gas);

/* sun.c. Both do nothing in a run without a sun. */
fw_status fw_sun_load(const Loading *loading);
void fw_sun_advise(const Loading *loading);

/* broadening.c. Part of the advice. */
void fw_broadening_advise(const Loading *loading);

/* advice.c. Warns of what is allowed but probably not meant. */
void fw_advise(const Loading *loading);

/* provenance.c. Lists the files that were read, refuses an output that is one of them, and fills in
 * the attributes and the fingerprint. */
fw_status fw_provenance_record(const Loading *loading);
/* The same refusal, for the files that the configuration names itself. */
fw_status fw_provenance_check_output(const Config *config, const char *output, fw_error *error);

#endif
