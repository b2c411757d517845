#include <stdlib.h>

#include "base/constants.h"
#include "cli/command.h"
#include "cli/console.h"
#include "run/driver.h"

static fw_status merge(const Arguments *arguments, Warnings *warnings, fw_error *error)
{
    const char *output = fw_argument(arguments, "output");
    if (arguments->operand_count == 0 || output == NULL || output[0] == '\0') {
        return BAD_INPUT(error, "merge takes the shards and an output, as in "
                                "`farwing merge part-*.nc -o result.nc`");
    }
    ProgressBar progress = fw_progress_begin("merging", arguments->quiet);
    const RunControl control = {fw_progress_update, &progress, fw_console_catch_stop()};
    char *summary = NULL;
    const fw_status status = fw_driver_merge(arguments->operands, arguments->operand_count, output,
                                             control, &summary, warnings, error);
    fw_progress_end(&progress);
    fw_console_finish(warnings, status == FW_OK && !arguments->quiet ? summary : NULL);
    free(summary);
    return status;
}

static const Option options[] = {
    {"output", 'o', "FILE", "the result"},
};

const Command fw_command_merge = {
    .name = "merge",
    .summary = "Join the shards of a run into one result.",
    .usage = "SHARD... -o FILE",
    .details = "The shards may be in any order. The result equals that of a single run, bit for\n"
               "bit. Missing, repeated, unfinished and mismatched shards are refused by name.\n",
    .options = options,
    .option_count = COUNT_OF(options),
    .run = merge,
};
