#include <stdlib.h>
#include <string.h>

#include "io/file.h"
#include "store/coordinates.h"
#include "store/store.h"

enum {
    BATCH = 4096 /* values converted at a time */
};

struct SpectrumFile {
    AtomicFile place;
    RawFile *raw;
    char *title;
    bool single;
    Attributes attributes;
};

static fw_status open_file(SpectrumFile *file, const char *path, const SpectrumFileRequest *request,
                           fw_error *error)
{
    if (request->variable_count > SCHEMA_VARIABLES - COORDINATE_SLOTS) {
        return FAILED(error, "%s: too many variables", path);
    }
    file->single = request->single;
    file->title = strdup(request->title);
    fw_attributes_add_all(&file->attributes, request->attributes);
    if (file->title == NULL || file->attributes.failed) {
        return OUT_OF_MEMORY(error);
    }
    Schema schema = {0};
    const char *coordinate = fw_coordinates_define(request->axis, &schema);
    for (size_t i = 0; i < request->variable_count; i++) {
        schema.variables[COORDINATE_SLOTS + i] = (Variable){
            .name = request->variables[i].name,
            .dimensions = {"wavenumber"},
            .units = request->variables[i].units,
            .long_name = request->variables[i].long_name,
            .coordinates = coordinate,
            .type = request->single ? VALUE_FLOAT : VALUE_DOUBLE,
        };
    }
    TRY(fw_atomic_begin(path, &file->place, error));
    const RawFileRequest raw = {file->place.temporary, path, &schema, &file->attributes, false};
    TRY(fw_raw_file_open(&raw, &file->raw, error));
    return fw_coordinates_write(file->raw, request->axis, 0, request->axis->count, error);
}

fw_status fw_spectrum_file_create(const char *path, const SpectrumFileRequest *request,
                                  SpectrumFile **file, fw_error *error)
{
    SpectrumFile *made = calloc(1, sizeof *made);
    if (made == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const fw_status status = open_file(made, path, request, error);
    if (status != FW_OK) {
        fw_spectrum_file_abandon(made);
        return status;
    }
    *file = made;
    return FW_OK;
}

fw_status fw_spectrum_file_write(const SpectrumFile *file, size_t variable, size_t first,
                                 size_t count, const void *values, bool single, fw_error *error)
{
    const size_t slot = COORDINATE_SLOTS + variable;
    if (single == file->single) {
        return fw_raw_file_write(file->raw, slot, first, count, values, error);
    }
    union {
        float floats[BATCH];
        double doubles[BATCH];
    } batch;
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t length = count - done < BATCH ? count - done : BATCH;
        for (size_t i = 0; i < length; i++) {
            if (single) {
                batch.doubles[i] = ((const float *)values)[done + i];
            } else {
                batch.floats[i] = (float)((const double *)values)[done + i];
            }
        }
        TRY(fw_raw_file_write(file->raw, slot, first + done, length, &batch, error));
    }
    return FW_OK;
}

fw_status fw_spectrum_file_finish(SpectrumFile *file, const Warnings *warnings, fw_error *error)
{
    fw_status status =
        fw_raw_file_finish(file->raw, file->title, &file->attributes, warnings, error);
    if (status == FW_OK) {
        status = fw_atomic_commit(&file->place, false, error);
    }
    fw_spectrum_file_abandon(file);
    return status;
}

void fw_spectrum_file_abandon(SpectrumFile *file)
{
    if (file == NULL) {
        return;
    }
    fw_raw_file_close(file->raw);
    fw_atomic_abandon(&file->place);
    fw_attributes_free(&file->attributes);
    free(file->title);
    free(file);
}
