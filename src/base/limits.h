/* The limits on the size of input, each well above real use. Input past one is refused before the
 * memory is asked for. docs/limits.md lists them for users. */
#ifndef FARWING_BASE_LIMITS_H
#define FARWING_BASE_LIMITS_H

#include <stddef.h>
#include <stdint.h>

/* The size of a run */
#define MAX_SPECTRAL_POINTS UINT64_C(4000000000)
#define MAX_WAVENUMBER 1e6 /* cm-1 */
#define MAX_RESULT_BYTES (UINT64_C(1) << 42)
#define MAX_LAYERS ((size_t)10000)
#define MAX_PROFILE_LEVELS ((size_t)200000) /* in a file, before thinning */
#define MAX_PROFILE_LINES ((size_t)1000000)
#define MAX_PROFILE_GASES ((size_t)200)
#define MAX_PROFILE_VALUES ((size_t)5000000) /* in one text file, or one column of a file */
#define MAX_COLUMNS ((size_t)10000000)
#define MAX_PATHS ((size_t)1000)
#define MAX_SCENARIOS ((size_t)1000)
#define MAX_FLUX_BANDS ((size_t)10000)
#define MAX_SHARDS ((size_t)100000)
#define MAX_THREADS 1024

/* Text */
#define MAX_TEXT_LINE_BYTES ((size_t)1 << 20)
#define MAX_TEXT_BYTES (UINT64_C(1) << 37)       /* read line by line, after decompression */
#define MAX_WHOLE_TEXT_BYTES ((size_t)64 << 20)  /* read whole, after decompression */
#define MAX_PACKINGS 4                           /* inside one another */
#define MAX_COMPRESSION_RATIO 200                /* line lists reach about 20 */
#define COMPRESSION_RATIO_FROM ((size_t)8 << 20) /* smaller texts may have any ratio */

/* Configurations and table headers */
#define MAX_CONFIG_BYTES ((size_t)16 << 20)
#define MAX_YAML_DEPTH 32
#define MAX_YAML_ALIASES 1000
#define MAX_YAML_KEYS 256                /* in one mapping */
#define MAX_YAML_NODES ((size_t)1000000) /* with aliases expanded */
#define MAX_TABLE_HEADER_BYTES ((size_t)1 << 20)
#define MAX_HAPI_EXTRAS 1000

/* Spectroscopic data */
#define MAX_LINES ((size_t)1000000000) /* of one gas */
#define MAX_LINE_FILES ((size_t)10000)
#define MAX_TABLE_POINTS ((size_t)50000000) /* in one file of cross-sections or of pairs */
#define MAX_TABLE_SETS ((size_t)5000)       /* spectra in all those files of a run */

#endif
