/* Plays a shard's units into an output, as if they were being computed. */
#include <stdlib.h>
#include <zlib.h>

#include "store/netcdf_read.h"
#include "store/shard_set.h"

typedef struct {
    StoredFile file;
    ShardMap map;
    uint64_t offset;
    uLong crc; /* of the bytes before the offset */
    Block rows;
    double *sums;
} Reader;

static fw_status read_next(Reader *reader, void *bytes, size_t count, fw_error *error)
{
    if (count == 0) {
        return FW_OK;
    }
    TRY(fw_stored_read_bytes(&reader->file, SHARD_VARIABLE, reader->map.size, reader->offset, count,
                             bytes, error));
    reader->crc = crc32_z(reader->crc, bytes, count);
    reader->offset += count;
    return FW_OK;
}

static fw_status copy_rows(Reader *reader, uint64_t unit, Output *output, fw_error *error)
{
    const Layout *layout = reader->map.layout;
    const size_t count = layout->spans[fw_layout_unit(layout, unit).chunk].count;
    const size_t bytes = count * (layout->single ? sizeof(float) : sizeof(double));
    TRY(fw_block_shape(&reader->rows, layout->row_count, count, layout->single, error));
    for (size_t scenario = 0; scenario < layout->scenarios.count; scenario++) {
        for (size_t row = 0; row < reader->rows.rows; row++) {
            TRY(read_next(reader, fw_block_row(&reader->rows, row), bytes, error));
        }
        TRY(fw_output_put_rows(output, unit, scenario, &reader->rows, error));
    }
    return FW_OK;
}

static fw_status copy_units(Reader *reader, Output *output, UnitWatcher watcher, fw_error *error)
{
    const Layout *layout = reader->map.layout;
    for (uint64_t unit = reader->map.part.first; unit < reader->map.part.end; unit++) {
        const WorkUnit work = fw_layout_unit(layout, unit);
        if (fw_shard_folds(&reader->map, work)) {
            continue;
        }
        if (work.kind == UNIT_SPECTRA && !layout->smoothed) {
            TRY(copy_rows(reader, unit, output, error));
        }
        TRY(read_next(reader, reader->sums, fw_layout_sum_count(layout, work) * sizeof(double),
                      error));
        TRY(fw_output_add(output, unit, reader->sums, error));
        TRY(watcher.call(watcher.context, unit, error));
    }
    for (size_t gas = 0; gas < layout->gases.count; gas++) {
        Clipping clipping;
        TRY(read_next(reader, &clipping, sizeof clipping, error));
        fw_clipping_join(&fw_output_clipping(output)[gas], &clipping);
    }
    if ((double)reader->crc !=
        fw_attributes_number(&reader->file.attributes, "shard_checksum", -1)) {
        return BAD_INPUT(error,
                         "%s: it is damaged (its checksum is wrong); copy or compute it again",
                         reader->file.path);
    }
    return FW_OK;
}

fw_status fw_shard_set_copy(const ShardSet *set, size_t shard, Output *output, UnitWatcher watcher,
                            Warnings *warnings, fw_error *error)
{
    Reader reader = {.sums = calloc(fw_layout_most_sums(&set->layout) + 1, sizeof(double))};
    fw_status status = reader.sums == NULL
                           ? OUT_OF_MEMORY(error)
                           : fw_stored_open(set->shards[shard].path, &reader.file, error);
    if (status == FW_OK) {
        status = fw_shard_map_create(&set->layout, set->shards[shard].part, &reader.map, error);
    }
    if (status == FW_OK) {
        fw_warnings_add_lines(warnings, fw_attributes_text(&reader.file.attributes, "warnings"));
        status = copy_units(&reader, output, watcher, error);
        if (status == FW_FAILED) {
            fw_error_prefix(error, "merging %s: ", reader.file.path);
        }
    }
    fw_stored_close(&reader.file);
    fw_shard_map_free(&reader.map);
    fw_block_free(&reader.rows);
    free(reader.sums);
    return status;
}
