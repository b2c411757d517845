/* A shard's layout. Whatever reads must write back, and take every unit of a column in bounds. */
#include <stdlib.h>
#include <string.h>

#include "column/result.h"
#include "fuzz/fuzz.h"
#include "store/layout_text.h"
#include "store/memory.h"
#include "store/shard.h"
#include "store/summary.h"

enum {
    MOST_VALUES = 20000 /* larger layouts are only read */
};

static void play_column(const Layout *layout)
{
    const size_t state_count = fw_result_memory_count(layout);
    const size_t sum_count = fw_layout_most_sums(layout);
    double *state = calloc(state_count + 1, sizeof(double));
    double *sums = calloc(sum_count + 1, sizeof(double));
    for (size_t i = 0; i < sum_count; i++) {
        sums[i] = (double)(sum_count - i);
    }
    MemoryResult no_arrays = {.layout = layout};
    Result result = fw_result_begin(layout, ISA_PORTABLE, state);
    result.sink = fw_memory_sink(&no_arrays);
    for (size_t unit = 0; unit < fw_layout_column_units(layout); unit++) {
        fw_result_add(&result, fw_layout_unit(layout, unit), sums, NULL);
    }
    fw_result_finish(&result, NULL);
    TextBuffer summary = {0};
    fw_result_summarise(&result, &summary, NULL);
    ShardMap map;
    fw_shard_map_create(layout, (Part){.end = fw_layout_column_units(layout)}, &map, NULL);
    fw_shard_map_free(&map);
    free(summary.text);
    free(state);
    free(sums);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    char *written = NULL;
    Layout layout;
    Layout again;
    if (fw_layout_read(text, &layout, NULL) == FW_OK) {
        if (fw_layout_write(&layout, &written, NULL) != FW_OK ||
            fw_layout_read(written, &again, NULL) != FW_OK) {
            abort();
        }
        if (fw_result_memory_count(&layout) < MOST_VALUES && layout.flux_chunk_count < 100) {
            play_column(&layout);
        }
        fw_layout_free(&again);
        fw_layout_free(&layout);
    }
    free(written);
    free(text);
    return 0;
}
