/* .cia files, cross-section files and AER's index. Whatever loads must give finite optical depths
 * that are not negative. */
#include <math.h>
#include <stdlib.h>

#include "absorption/continua/loaded.h"
#include "absorption/continua/table_sum.h"
#include "fuzz/fuzz.h"

enum {
    POINTS = 70
};

static void add_up(const Tables *tables)
{
    const TableBand *band = &tables->bands[0];
    const char *const gases[] = {band->gas, "H2O"};
    const double fraction[] = {0.3, 0.01};
    const double column[] = {3e23, 1e22};
    const Slab slab = {.pressure = 0.2, .temperature = 250, .fraction = fraction, .column = column};
    double wavenumber[POINTS];
    for (int i = 0; i < POINTS; i++) {
        wavenumber[i] = band->low + (band->high - band->low) * i / (POINTS - 2);
    }
    const TableSumRequest request = {.tables = tables,
                                     .gases = gases,
                                     .gas_count = 2,
                                     .slabs = &slab,
                                     .slab_count = 1,
                                     .high = wavenumber[POINTS - 1],
                                     .isa = fw_isa_widest()};
    TableSum *sum = NULL;
    Warnings warnings = {0};
    if (fw_table_sum_create(&request, &sum, &warnings, NULL) != FW_OK) {
        abort();
    }
    float row[POINTS + BLOCK_PADDING] = {0};
    fw_table_sum_add(sum, wavenumber,
                     &(Block){.single = true, .rows = 1, .count = POINTS, .values = row});
    for (int i = 0; i < POINTS; i++) {
        if (!isfinite(row[i]) || row[i] < 0) {
            abort();
        }
    }
    fw_warnings_free(&warnings);
    fw_table_sum_destroy(sum);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const FuzzPath file = fuzz_file("table", data, size);
    const char *path = file.text;
    const CrossSectionFile cross_sections = {"SF6", path};
    const TableFiles kinds[] = {{.cia = &path, .cia_count = 1},
                                {.cross_sections = &cross_sections, .cross_section_count = 1}};
    fw_error error;
    for (size_t i = 0; i < 2; i++) {
        Tables *tables = NULL;
        if (fw_tables_load(&kinds[i], &tables, NULL, &error) == FW_OK) {
            add_up(tables);
        }
        fw_tables_destroy(tables);
    }
    char *text = NULL;
    (void)fw_tables_describe(path, &text, &error);
    free(text);
    return 0;
}
