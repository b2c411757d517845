#include "absorption/continua/samples.h"

#include <netcdf.h>
#include <stdlib.h>

#include "base/constants.h"

const char *const sample_gases[SAMPLE_GASES] = {"H2O", "N2", "O2", "CO2", "SF6", "CFC11"};

double cell_density(const Cell *cell)
{
    return 2.686780111e19 * cell->pressure * 273.15 / cell->temperature; /* Loschmidt's number */
}

static double between(double first, double last, size_t i, size_t count)
{
    return first + (last - first) * (double)i / (double)(count - 1);
}

void add_cia_set(TextBuffer *text, const char *pair, double low, double high, size_t count,
                 double temperature, double first, double last)
{
    fw_buffer_add(text, "%20s%10.3f%10.3f%7zu%7.1f%10.3E -.999%27s%3d\n", pair, low, high, count,
                  temperature, fmax(first, last), "", 1);
    for (size_t i = 0; i < count; i++) {
        fw_buffer_add(text, "%10.4f %10.3E\n", between(low, high, i, count),
                      between(first, last, i, count));
    }
}

void add_xsc_set(TextBuffer *text, const char *gas, double low, double high, size_t count,
                 double temperature, double torr, double first, double last)
{
    fw_buffer_add(text, "%20s%10.4f%10.4f%7zu%7.2f%6.1f%10.3E 0.03%15s    air  1\n", gas, low, high,
                  count, temperature, torr, fmax(first, last), gas);
    for (size_t i = 0; i < count; i++) {
        fw_buffer_add(text, "%10.3E%s", between(first, last, i, count),
                      i % 10 == 9 || i + 1 == count ? "\n" : "");
    }
}

TestPath save_text(const char *name, TextBuffer *text)
{
    ck_assert(!text->failed);
    const TestPath path = scratch_bytes(name, text->text, text->length);
    free(text->text);
    *text = (TextBuffer){0};
    return path;
}

TestPath save_continuum(const char *name, const ContinuumSample *sample)
{
    static const char *const names[] = {"wavenumbers", "self_absco_ref", "for_absco_ref",
                                        "self_texp",   "ref_press",      "ref_temp"};
    const TestPath path = scratch_path(name);
    double wavenumber[64];
    ck_assert_uint_le(sample->count, COUNT_OF(wavenumber));
    for (size_t i = 0; i < sample->count; i++) {
        wavenumber[i] = sample->first + (double)i * sample->step;
    }
    const double reference[] = {1013.0, 296.0};
    const double *const values[] = {wavenumber,       sample->self, sample->foreign,
                                    sample->exponent, reference,    reference + 1};
    int file = 0;
    int dimension = 0;
    int variable = 0;
    ck_assert_int_eq(nc_create(path.text, NC_CLOBBER, &file), NC_NOERR);
    ck_assert_int_eq(nc_def_dim(file, names[0], sample->count, &dimension), NC_NOERR);
    for (int i = 0; i < 6; i++) {
        ck_assert_int_eq(nc_def_var(file, names[i], NC_DOUBLE, i < 4, &dimension, &variable), 0);
    }
    ck_assert_int_eq(nc_enddef(file), NC_NOERR);
    for (int i = 0; i < 6; i++) {
        ck_assert_int_eq(nc_put_var_double(file, i, values[i]), NC_NOERR);
    }
    ck_assert_int_eq(nc_close(file), NC_NOERR);
    return path;
}

static Tables *load(TableFiles files, Warnings *warnings)
{
    Tables *tables = NULL;
    fw_error error;
    ASSERT_OK(fw_tables_load(&files, &tables, warnings, &error), error);
    return tables;
}

Tables *load_cia(const char *path)
{
    return load((TableFiles){.cia = &path, .cia_count = 1}, NULL);
}

Tables *load_xsc(const char *gas, const char *path, Warnings *warnings)
{
    const CrossSectionFile file = {gas, path};
    return load((TableFiles){.cross_sections = &file, .cross_section_count = 1}, warnings);
}

Tables *load_mt_ckd(const char *path)
{
    return load((TableFiles){.continuum = CONTINUUM_MT_CKD, .continuum_path = path}, NULL);
}

TableSum *plan_cells(TableSumRequest request, const Cell *cells, size_t count, Warnings *warnings)
{
    Slab slabs[64];
    double columns[COUNT_OF(slabs)][SAMPLE_GASES];
    double air[COUNT_OF(slabs)];
    ck_assert_uint_le(count, COUNT_OF(slabs));
    for (size_t s = 0; s < count; s++) {
        air[s] = cell_density(&cells[s]) * cells[s].length;
        for (size_t gas = 0; gas < SAMPLE_GASES; gas++) {
            columns[s][gas] = air[s] * cells[s].fraction[gas];
        }
        slabs[s] = (Slab){.pressure = cells[s].pressure,
                          .temperature = cells[s].temperature,
                          .fraction = cells[s].fraction,
                          .column = columns[s]};
    }
    request.gases = sample_gases;
    request.gas_count = SAMPLE_GASES;
    request.slabs = slabs;
    request.slab_count = count;
    request.air_column = air;
    TableSum *sum = NULL;
    fw_error error;
    ASSERT_OK(fw_table_sum_create(&request, &sum, warnings, &error), error);
    return sum;
}

double depth_at(const Tables *tables, Cell cell, double wavenumber, Warnings *warnings)
{
    TableSum *sum =
        plan_cells((TableSumRequest){.tables = tables, .low = wavenumber, .high = wavenumber},
                   &cell, 1, warnings);
    double row[1 + BLOCK_PADDING] = {0};
    const Block depth = {.rows = 1, .count = 1, .stride = COUNT_OF(row), .values = row};
    fw_table_sum_add(sum, &wavenumber, &depth);
    fw_table_sum_destroy(sum);
    return row[0];
}

double sf6_at(const Tables *tables, double temperature, double torr, double wavenumber)
{
    const Cell cell = {torr / 760.0, temperature, 1.0, {[AT_SF6] = 1e-6}};
    return depth_at(tables, cell, wavenumber, NULL) / (1e-6 * cell_density(&cell));
}

double nitrogen_at(const Tables *tables, double temperature, double wavenumber)
{
    const Cell cell = {1.0, temperature, 1.0, {[AT_N2] = 1.0}};
    return depth_at(tables, cell, wavenumber, NULL) / pow(cell_density(&cell), 2);
}

bool has_warning(const Warnings *warnings, const char *words)
{
    bool found = false;
    for (size_t i = 0; i < warnings->count; i++) {
        found |= strstr(warnings->messages[i], words) != NULL;
    }
    return found;
}
