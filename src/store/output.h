/* Where a run's units go: a netCDF file, a table, a shard, or memory.
 *
 * Until it is complete, a file NAME is NAME.partial, with NAME.progress beside it. */
#ifndef FARWING_STORE_OUTPUT_H
#define FARWING_STORE_OUTPUT_H

#include "base/kernel.h"
#include "store/fingerprint.h"
#include "store/memory.h"
#include "store/shard.h"
#include "store/warnings.h"

#define PARTIAL_SUFFIX ".partial"
#define PROGRESS_SUFFIX ".progress"

typedef enum {
    START_AFRESH,
    START_FROM_SAVED,   /* or afresh, if nothing was saved */
    START_NEVER_SAVING, /* for what is quick to repeat */
} OutputStart;

/* The output borrows all of it. */
typedef struct {
    const char *path;     /* a table if it ends in .csv; or null, */
    MemoryResult *memory; /* for this */
    const Layout *layout;
    Part part;
    const Attributes *provenance; /* null for memory that takes only some of the spectra */
    int digits;                   /* of a table's values; 0 suits the stored precision */
    Fingerprint fingerprint;
    Isa isa;
    OutputStart start;
    Warnings *warnings; /* the run's: they are saved with the progress, and kept in the file */
} OutputRequest;

typedef struct Output Output;

/* The summary of this very output if it is already complete, which the caller frees; else null. */
char *fw_output_already_complete(const OutputRequest *request);

/* Refuses a format that cannot hold the result, and warns of a name that promises another. */
fw_status fw_output_check(const OutputRequest *request, fw_error *error);
/* Finds a full disk or an unwritable place, and refuses the saved progress of another run. */
fw_status fw_output_open(const OutputRequest *request, Output **output, fw_error *error);
/* The first unit that has not been added. */
uint64_t fw_output_next(const Output *output);

/* One scenario's rows of a unit of unsmoothed spectra, in the stored precision. Any thread may
 * call it at any time before the unit is added. */
fw_status fw_output_put_rows(const Output *output, uint64_t unit, size_t scenario,
                             const Block *rows, fw_error *error);
/* One for each of the layout's gases. Add a unit's clipping just before adding the unit. */
Clipping *fw_output_clipping(Output *output);
/* Completes a unit with its sums, and saves the progress now and then. One call at a time, with
 * rising units. */
fw_status fw_output_add(Output *output, uint64_t unit, const double *sums, fw_error *error);

/* Each releases the output, even on failure. The summary may be null; the caller frees it. */
fw_status fw_output_finish(Output *output, char **summary, fw_error *error);
/* Keeps the finished units for a later run, if there are any, and returns whether it did. */
bool fw_output_suspend(Output *output);
void fw_output_discard(Output *output); /* accepts null */

#endif
