#include "run/job.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/number.h"
#include "io/file.h"

static char *name_output(const Config *config, const char *output)
{
    if (output != NULL || config->output_file != NULL) {
        return strdup(output != NULL ? output : config->output_file);
    }
    const char *name = config->path != NULL ? fw_path_name(config->path) : "farwing";
    const char *dot = strrchr(name, '.');
    const size_t length = dot != NULL && dot != name ? (size_t)(dot - name) : strlen(name);
    return fw_format_new("%.*s.nc", (int)length, name);
}

/* Writing would find these too, but only after the lines have been loaded. */
static fw_status check_output(const char *output, fw_error *error)
{
    if (output[0] == '\0') {
        return BAD_INPUT(error, "the output's name is empty");
    }
    if (fw_file_is_folder(output)) {
        return BAD_INPUT(error, "%s: the output is a folder; name a file", output);
    }
    char *folder = fw_path_folder(output);
    if (folder == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const int code = access(folder, W_OK | X_OK) == 0 ? 0 : errno;
    free(folder);
    return code == 0 ? FW_OK : fw_file_error(error, code, "write in its folder", output);
}

fw_status fw_job_open(const ConfigSource *source, const char *output, int threads, Job *job,
                      Warnings *warnings, fw_error *error)
{
    *job = (Job){0};
    TRY(fw_config_read(source, &job->config, error));
    return fw_job_load(output, threads, job, warnings, error);
}

fw_status fw_job_load(const char *output, int threads, Job *job, Warnings *warnings,
                      fw_error *error)
{
    job->output = name_output(job->config, output);
    if (job->output == NULL) {
        return OUT_OF_MEMORY(error);
    }
    TRY(check_output(job->output, error));
    const InputsRequest request = {
        .config = job->config, .output = job->output, .threads = threads};
    return fw_inputs_load(&request, &job->inputs, warnings, error);
}

void fw_job_close(Job *job)
{
    fw_inputs_destroy(job->inputs);
    fw_config_destroy(job->config);
    free(job->output);
    *job = (Job){0};
}

static fw_status parse_quantity(const SampleText *sample, const char *name, const char *text,
                                Quantity quantity, double *value, fw_error *error)
{
    fw_status status = text == NULL ? FW_OK : fw_quantity_parse(quantity, text, value, error);
    if (status == FW_OK && quantity == QUANTITY_AMOUNT) {
        status = fw_amount_check(sample->gas, *value, error);
    } else if (status == FW_OK && *value <= 0.0) {
        status =
            BAD_INPUT(error, "%.80s is not above zero%s", text,
                      quantity == QUANTITY_TEMPERATURE ? " K; for Celsius, write as in -20C" : "");
    }
    if (status != FW_OK) {
        fw_error_prefix(error, "%s%s: ", sample->prefix, name);
    }
    return status;
}

fw_status fw_sample_parse(const SampleText *text, GasSample *sample, Warnings *warnings,
                          fw_error *error)
{
    *sample = (GasSample){.gas = text->gas};
    TRY(parse_quantity(text, "pressure", text->pressure, QUANTITY_PRESSURE, &sample->pressure,
                       error));
    TRY(parse_quantity(text, "temperature", text->temperature, QUANTITY_TEMPERATURE,
                       &sample->temperature, error));
    double bare = 0.0;
    if (fw_number_parse(text->temperature, &bare) && bare < COLDEST_LIKELY) {
        fw_warn(warnings, "%stemperature %g is in kelvin; for Celsius, write %gC", text->prefix,
                bare, bare);
    }
    return parse_quantity(text, "vmr", text->fraction, QUANTITY_AMOUNT, &sample->fraction, error);
}
