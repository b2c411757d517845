/* A shard: a netCDF file with what a consecutive run of units yielded, ready to be merged.
 *
 * Its one variable holds bytes, in the machine's order: for each unit its rows, scenario by
 * scenario, and then its sums; at the end, each gas's Clipping. A column that lies whole in the
 * shard has its fluxes added up, into its closing unit. Attributes hold the layout and a CRC-32. */
#ifndef FARWING_STORE_SHARD_H
#define FARWING_STORE_SHARD_H

#include "base/block.h"
#include "column/layout.h"
#include "optics/clipping.h"
#include "store/raw_file.h"

#define SHARD_VARIABLE "shard_data"

typedef struct {
    size_t index;
    size_t count;        /* 0 for a whole run, which is no shard */
    uint64_t first, end; /* its units */
} Part;

/* Where each unit lies in the bytes. */
typedef struct {
    const Layout *layout;
    Part part;
    uint64_t *starts; /* of each unit within a column that is not whole, and of the next column */
    uint64_t units_size;
    uint64_t size;
} ShardMap;

fw_status fw_shard_map_create(const Layout *layout, Part part, ShardMap *map, fw_error *error);
void fw_shard_map_free(ShardMap *map);
/* Whether the unit is one whose fluxes were added into its column's closing unit. */
bool fw_shard_folds(const ShardMap *map, WorkUnit unit);

void fw_shard_define(const ShardMap *map, Schema *schema);

typedef struct {
    const ShardMap *map;
    const RawFile *file;
    double *closing; /* its memory: a closing unit's values, zeroed at the start */
} ShardWriter;

/* As for a Result. */
fw_status fw_shard_put_rows(const ShardWriter *writer, uint64_t unit, size_t scenario,
                            const Block *rows, fw_error *error);
fw_status fw_shard_add(const ShardWriter *writer, uint64_t unit, const double *sums,
                       fw_error *error);
/* Writes the clipping, and adds the attributes that say which shard it is, and its checksum. */
fw_status fw_shard_finish(const ShardWriter *writer, const Clipping *clipping,
                          Attributes *attributes, fw_error *error);

/* Reads back what those attributes say. False if they are missing or make no sense. */
bool fw_shard_read_part(const Attributes *attributes, Part *part);

#endif
