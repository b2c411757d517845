#include "cli/download/table_header.h"

#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "base/word.h"
#include "lines/hapi.h"

enum {
    LIST_BYTES = 600
};

static const char *const RECORD[][2] = {{"molec_id", "%2d"},
                                        {"local_iso_id", "%1d"},
                                        {"nu", "%12.6f"},
                                        {"sw", "%10.3E"},
                                        {"a", "%10.3E"},
                                        {"gamma_air", "%5.4f"},
                                        {"gamma_self", "%5.3f"},
                                        {"elower", "%10.4f"},
                                        {"n_air", "%4.2f"},
                                        {"delta_air", "%8.6f"},
                                        {"global_upper_quanta", "%15s"},
                                        {"global_lower_quanta", "%15s"},
                                        {"local_upper_quanta", "%15s"},
                                        {"local_lower_quanta", "%15s"},
                                        {"ierr", "%6s"},
                                        {"iref", "%12s"},
                                        {"line_mixing_flag", "%1s"},
                                        {"gp", "%7.1f"},
                                        {"gpp", "%7.1f"}};

/* The insides of a JSON list of names, and of an object of their formats. */
typedef struct {
    char names[LIST_BYTES];
    char formats[LIST_BYTES];
} ColumnLists;

static void add_column(ColumnLists *lists, const char *name, const char *format)
{
    char entry[64];
    (void)fw_format(entry, sizeof entry, "\"%s\"", name);
    fw_word_list_add(lists->names, LIST_BYTES, entry);
    (void)fw_format(entry, sizeof entry, "\"%s\": \"%s\"", name, format);
    fw_word_list_add(lists->formats, LIST_BYTES, entry);
}

void fw_table_header(const char *gas, unsigned perturbers, TableHeader *header)
{
    *header = (TableHeader){0};
    ColumnLists fixed = {0};
    ColumnLists extra = {0};
    for (size_t i = 0; i < COUNT_OF(RECORD); i++) {
        add_column(&fixed, RECORD[i][0], RECORD[i][1]);
    }
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        /* HAPI asks for no shift in water, so the service may not know one. */
        const PerturbedColumn end = p == PERTURBER_H2O ? PERTURBED_SHIFT : PERTURBED_COLUMN_COUNT;
        for (PerturbedColumn c = 0; (perturbers >> p & 1) != 0 && c < end; c++) {
            char name[HAPI_NAME_SIZE];
            fw_hapi_perturbed_name(p, c, name);
            add_column(&extra, name, "%9.6f");
            const size_t used = strlen(header->parameters);
            (void)fw_format(header->parameters + used, sizeof header->parameters - used, ",%s",
                            name);
        }
    }
    (void)fw_format(header->json, sizeof header->json,
                    "{\n\"table_name\": \"%s\",\n\"table_type\": \"column-fixed\",\n"
                    "\"number_of_rows\": -1,\n\"size_in_bytes\": -1,\n\"order\": [%s],\n"
                    "\"format\": {%s},\n\"extra\": [%s],\n\"extra_format\": {%s},\n"
                    "\"extra_separator\": \",\"\n}\n",
                    gas, fixed.names, fixed.formats, extra.names, extra.formats);
}
