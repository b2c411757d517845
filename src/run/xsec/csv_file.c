#include "run/xsec/csv_file.h"

#include <errno.h>

#include "run/xsec/decimal.h"

enum {
    BATCH_ROWS = 512,
    ROW_BYTES = 5 * DECIMAL_BYTES
};

static fw_status write_failure(const CsvFile *csv, fw_error *error)
{
    return fw_file_error(error, errno, "write", csv->file.path);
}

fw_status fw_csv_begin(const char *path, CsvLayout layout, CsvFile *csv, fw_error *error)
{
    *csv = (CsvFile){.layout = layout};
    TRY(fw_atomic_begin(path, &csv->file, error));
    csv->stream = fopen(csv->file.temporary, "w");
    if (csv->stream == NULL) {
        return write_failure(csv, error);
    }
    const SpectralUnit unit = layout.axis->unit;
    fputs("wavenumber,cross_section", csv->stream);
    if (unit != SPECTRAL_WAVENUMBER) {
        fprintf(csv->stream, ",%s_%s", fw_spectral_is_wavelength(unit) ? "wavelength" : "frequency",
                fw_spectral_unit_name(unit));
    }
    fprintf(csv->stream, "%s%s\n", layout.attenuation > 0.0 ? ",attenuation_dB_per_km" : "",
            layout.demonstration ? ",demonstration_lines" : "");
    return FW_OK;
}

static char *format_row(char *text, const CsvLayout *layout, size_t index, double wavenumber,
                        double value)
{
    text = fw_decimal_plain(text, wavenumber);
    *text++ = ',';
    text = fw_decimal_exponential(text, value, layout->digits);
    if (layout->axis->unit != SPECTRAL_WAVENUMBER) {
        *text++ = ',';
        text = fw_decimal_plain(text, fw_axis_value(layout->axis, index));
    }
    if (layout->attenuation > 0.0) {
        *text++ = ',';
        text = fw_decimal_exponential(text, value * layout->attenuation, layout->digits);
    }
    if (layout->demonstration) {
        *text++ = ',';
        *text++ = '1';
    }
    *text++ = '\n';
    return text;
}

fw_status fw_csv_add(CsvFile *csv, size_t first, size_t count, const double *values,
                     fw_error *error)
{
    double wavenumber[BATCH_ROWS];
    char text[BATCH_ROWS * ROW_BYTES];
    for (size_t done = 0; done < count; done += BATCH_ROWS) {
        const size_t rows = count - done < BATCH_ROWS ? count - done : BATCH_ROWS;
        fw_axis_wavenumbers(csv->layout.axis, first + done, rows, wavenumber);
        char *end = text;
        for (size_t i = 0; i < rows; i++) {
            end = format_row(end, &csv->layout, first + done + i, wavenumber[i], values[done + i]);
        }
        if (fwrite(text, 1, (size_t)(end - text), csv->stream) != (size_t)(end - text)) {
            return write_failure(csv, error);
        }
    }
    return FW_OK;
}

fw_status fw_csv_finish(CsvFile *csv, fw_error *error)
{
    const int closed = fclose(csv->stream);
    csv->stream = NULL;
    return closed != 0 ? write_failure(csv, error) : fw_atomic_commit(&csv->file, false, error);
}

void fw_csv_abandon(CsvFile *csv)
{
    if (csv->stream != NULL) {
        fclose(csv->stream);
        csv->stream = NULL;
    }
    fw_atomic_abandon(&csv->file);
}
