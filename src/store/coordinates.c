#include "store/coordinates.h"

enum {
    BATCH = 4096 /* points written at a time */
};

const char *fw_coordinates_define(const Axis *axis, Schema *schema)
{
    fw_schema_add_dimension(schema, "wavenumber", axis->count, NULL);
    schema->variables[SLOT_WAVENUMBER] = (Variable){
        .name = "wavenumber",
        .dimensions = {"wavenumber"},
        .units = "cm-1",
        .long_name = "wavenumber in vacuum",
        .key = axis->bins ? "bounds" : NULL,
        .value = "wavenumber_bounds",
    };
    if (axis->bins) {
        fw_schema_add_dimension(schema, "bound", 2, NULL);
        schema->variables[SLOT_WAVENUMBER_BOUNDS] =
            (Variable){.name = "wavenumber_bounds", .dimensions = {"wavenumber", "bound"}};
    }
    if (axis->unit == SPECTRAL_WAVENUMBER) {
        return NULL;
    }
    const bool wavelength = fw_spectral_is_wavelength(axis->unit);
    schema->variables[SLOT_USER_COORDINATE] = (Variable){
        .name = wavelength ? "wavelength" : "frequency",
        .dimensions = {"wavenumber"},
        .units = fw_spectral_unit_name(axis->unit),
        .long_name = wavelength ? "wavelength in vacuum" : "frequency",
        .standard_name = wavelength ? "radiation_wavelength" : "radiation_frequency",
    };
    return schema->variables[SLOT_USER_COORDINATE].name;
}

static fw_status write_batch(const RawFile *file, const Axis *axis, size_t first, size_t count,
                             fw_error *error)
{
    double values[2 * BATCH];
    fw_axis_wavenumbers(axis, first, count, values);
    TRY(fw_raw_file_write(file, SLOT_WAVENUMBER, first, count, values, error));
    if (axis->unit != SPECTRAL_WAVENUMBER) {
        for (size_t i = 0; i < count; i++) {
            values[i] = fw_axis_value(axis, first + i);
        }
        TRY(fw_raw_file_write(file, SLOT_USER_COORDINATE, first, count, values, error));
    }
    if (axis->bins) {
        for (size_t i = 0; i < count; i++) {
            values[2 * i] = fw_axis_edge(axis, first + i);
            values[2 * i + 1] = fw_axis_edge(axis, first + i + 1);
        }
        TRY(fw_raw_file_write(file, SLOT_WAVENUMBER_BOUNDS, 2 * first, 2 * count, values, error));
    }
    return FW_OK;
}

fw_status fw_coordinates_write(const RawFile *file, const Axis *axis, size_t first, size_t count,
                               fw_error *error)
{
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t length = count - done < BATCH ? count - done : BATCH;
        TRY(write_batch(file, axis, first + done, length, error));
    }
    return FW_OK;
}
