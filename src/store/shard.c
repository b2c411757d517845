#include "store/shard.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "base/limits.h"

enum {
    SLOT_DATA = 0,
    CHECK_BYTES = 256 << 10 /* read at a time */
};

static size_t row_bytes(const Layout *layout, WorkUnit unit)
{
    if (unit.kind != UNIT_SPECTRA || layout->smoothed) {
        return 0;
    }
    return layout->spans[unit.chunk].count * (layout->single ? sizeof(float) : sizeof(double));
}

static bool holds_whole(const ShardMap *map, size_t column)
{
    const uint64_t units = fw_layout_column_units(map->layout);
    return map->part.first <= column * units && (column + 1) * units <= map->part.end;
}

bool fw_shard_folds(const ShardMap *map, WorkUnit unit)
{
    return unit.kind == UNIT_FLUXES && holds_whole(map, unit.column);
}

/* For a unit that is not folded, or the part's end. */
static uint64_t unit_offset(const ShardMap *map, uint64_t unit)
{
    const Layout *layout = map->layout;
    const uint64_t units = fw_layout_column_units(layout);
    const uint64_t column = unit / units;
    const uint64_t first_column = map->part.first / units;
    const uint64_t unfolded = (column - first_column) * map->starts[units] +
                              map->starts[unit % units] - map->starts[map->part.first % units];
    const uint64_t first_whole = (map->part.first + units - 1) / units;
    uint64_t folded_columns = column > first_whole ? column - first_whole : 0;
    if (holds_whole(map, column) && unit % units == units - 1) {
        folded_columns++;
    }
    return unfolded - folded_columns * (map->starts[units - 1] - map->starts[layout->chunk_count]);
}

fw_status fw_shard_map_create(const Layout *layout, Part part, ShardMap *map, fw_error *error)
{
    const size_t units = fw_layout_column_units(layout);
    *map = (ShardMap){.layout = layout, .part = part};
    map->starts = calloc(units + 1, sizeof *map->starts);
    if (map->starts == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const size_t rows = layout->scenarios.count * layout->row_count;
    for (size_t place = 0; place < units; place++) {
        const WorkUnit unit = fw_layout_unit(layout, place);
        map->starts[place + 1] = map->starts[place] + rows * row_bytes(layout, unit) +
                                 fw_layout_sum_count(layout, unit) * sizeof(double);
    }
    map->units_size = unit_offset(map, part.end);
    map->size = map->units_size + layout->gases.count * sizeof(Clipping);
    return FW_OK;
}

void fw_shard_map_free(ShardMap *map)
{
    free(map->starts);
    *map = (ShardMap){0};
}

void fw_shard_define(const ShardMap *map, Schema *schema)
{
    *schema = (Schema){0};
    schema->dimensions[schema->dimension_count++] =
        (Dimension){"byte", map->size > 0 ? map->size : 1, NULL};
    schema->variables[SLOT_DATA] = (Variable){.name = SHARD_VARIABLE,
                                              .dimensions = {"byte"},
                                              .long_name = "part of a run, for farwing merge",
                                              .type = VALUE_BYTE};
}

fw_status fw_shard_put_rows(const ShardWriter *writer, uint64_t unit, size_t scenario,
                            const Block *rows, fw_error *error)
{
    const Layout *layout = writer->map->layout;
    const size_t bytes = row_bytes(layout, fw_layout_unit(layout, unit));
    const uint64_t offset = unit_offset(writer->map, unit) + scenario * rows->rows * bytes;
    for (size_t row = 0; row < rows->rows; row++) {
        TRY(fw_raw_file_write(writer->file, SLOT_DATA, offset + row * bytes, bytes,
                              fw_block_row(rows, row), error));
    }
    return FW_OK;
}

/* The fluxes are added up exactly as a result would add them. */
fw_status fw_shard_add(const ShardWriter *writer, uint64_t unit, const double *sums,
                       fw_error *error)
{
    const Layout *layout = writer->map->layout;
    const WorkUnit work = fw_layout_unit(layout, unit);
    const size_t count = fw_layout_sum_count(layout, work);
    const bool folded = fw_shard_folds(writer->map, work);
    if (folded || work.kind == UNIT_CLOSING) {
        double *total = writer->closing + (folded ? layout->integral_first : 0);
        for (size_t i = 0; i < count; i++) {
            total[i] = total[i] != 0 ? total[i] + sums[i] : sums[i];
        }
        sums = total;
    }
    if (!folded) {
        TRY(fw_raw_file_write(writer->file, SLOT_DATA, unit_offset(writer->map, unit),
                              count * sizeof(double), sums, error));
    }
    if (work.kind == UNIT_CLOSING) {
        memset(writer->closing, 0, count * sizeof(double));
    }
    return FW_OK;
}

static fw_status checksum_data(const ShardWriter *writer, double *checksum, fw_error *error)
{
    unsigned char *bytes = malloc(CHECK_BYTES);
    if (bytes == NULL) {
        return OUT_OF_MEMORY(error);
    }
    const uint64_t size = writer->map->size;
    fw_status status = FW_OK;
    uLong crc = 0;
    for (uint64_t done = 0; done < size && status == FW_OK; done += CHECK_BYTES) {
        const size_t count = size - done < CHECK_BYTES ? size - done : CHECK_BYTES;
        status = fw_raw_file_read(writer->file, SLOT_DATA, done, count, bytes, error);
        crc = status == FW_OK ? crc32_z(crc, bytes, count) : 0;
    }
    free(bytes);
    *checksum = (double)crc;
    return status;
}

static const char *const part_names[] = {"shard_index", "shard_count", "shard_first_unit",
                                         "shard_end_unit"};

fw_status fw_shard_finish(const ShardWriter *writer, const Clipping *clipping,
                          Attributes *attributes, fw_error *error)
{
    const ShardMap *map = writer->map;
    TRY(fw_raw_file_write(writer->file, SLOT_DATA, map->units_size, map->size - map->units_size,
                          clipping, error));
    double checksum = 0;
    TRY(checksum_data(writer, &checksum, error));
    fw_attributes_add_numbers(attributes, "shard_checksum", &checksum, 1);
    const double numbers[] = {(double)map->part.index, (double)map->part.count,
                              (double)map->part.first, (double)map->part.end};
    for (size_t i = 0; i < 4; i++) {
        fw_attributes_add_numbers(attributes, part_names[i], &numbers[i], 1);
    }
    return FW_OK;
}

bool fw_shard_read_part(const Attributes *attributes, Part *part)
{
    uint64_t numbers[4];
    for (size_t i = 0; i < 4; i++) {
        const double number = fw_attributes_number(attributes, part_names[i], -1);
        if (!(number >= 0 && number < 0x1p53)) {
            return false;
        }
        numbers[i] = (uint64_t)number;
    }
    *part = (Part){numbers[0], numbers[1], numbers[2], numbers[3]};
    return part->index < part->count && part->count <= MAX_SHARDS && part->first <= part->end;
}
