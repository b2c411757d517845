/* A configuration with its inputs loaded and its output named: what the commands start from. */
#ifndef FARWING_RUN_JOB_H
#define FARWING_RUN_JOB_H

#include "column/options.h"
#include "run/inputs.h"

typedef struct {
    Config *config;
    Inputs *inputs;
    char *output;
} Job;

/* A null `output` means output.file, or else the configuration's name with ".nc", in the working
 * folder. `threads` is 0 for OpenMP's default. Close the job even on failure. */
fw_status fw_job_open(const ConfigSource *source, const char *output, int threads, Job *job,
                      Warnings *warnings, fw_error *error);
/* The same, for a job that has only its configuration. */
fw_status fw_job_load(const char *output, int threads, Job *job, Warnings *warnings,
                      fw_error *error);
void fw_job_close(Job *job);

/* A cross-section's state as users write it, such as "1 atm". The fraction may be null. */
typedef struct {
    const char *gas, *pressure, *temperature, *fraction;
    const char *prefix; /* of their names in messages, such as "--" */
} SampleText;

fw_status fw_sample_parse(const SampleText *text, GasSample *sample, Warnings *warnings,
                          fw_error *error);

#endif
