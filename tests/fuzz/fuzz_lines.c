/* Line lists. An input whose first line starts with "{" is a HAPI header followed by its rows. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/fuzz.h"
#include "lines/line_file.h"

static void check_lines(const LineList *lines)
{
    for (size_t i = 0; i < lines->count; i++) {
        if (!isfinite(lines->weight[i]) || lines->weight[i] < 0.0 ||
            lines->slot[i] >= lines->slot_count ||
            (i > 0 && fw_line_compare(lines, i - 1, lines, i) > 0)) {
            abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fw_error error;
    TextReader *reader = NULL;
    HapiLayout layout;
    const bool table = size > 0 && data[0] == '{';
    fw_status status = fw_text_open_memory("input", data, size, &reader, &error);
    if (status == FW_OK && table) {
        TextLine line;
        status = fw_text_next(reader, &line, &error);
        if (status == FW_OK) {
            status = fw_hapi_parse_header("header", line.text, &layout, &error);
        }
    }
    LineFile file = {0};
    if (status == FW_OK) {
        (void)fw_line_file_parse(&file, reader, table ? &layout : NULL, &error);
    }
    for (int m = 1; m <= MOLECULE_COUNT; m++) {
        if (file.lists[m] != NULL) {
            check_lines(file.lists[m]);
        }
    }
    fw_line_file_free(&file);
    fw_text_close(reader);
    return 0;
}
