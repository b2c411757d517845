#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/isotopologue.h"
#include "base/limits.h"
#include "lines/cache.h"

typedef uint64_t Pair __attribute__((vector_size(16)));

enum {
    SMALLEST_MARKED = 1 << 20, /* bytes; checking fewer is quicker than flushing them */
    PAIRS = 4,
    DIGEST_BLOCK = PAIRS * sizeof(Pair)
};

/* The finaliser of SplitMix64 (Steele, Lea and Flood 2014). */
static uint64_t mix(uint64_t bits)
{
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31);
}

/* Fletcher's two running sums, in eight lanes of 64 bits. */
uint64_t fw_cache_digest(const void *bytes, size_t size)
{
    const unsigned char *next = bytes;
    const size_t blocks = size / DIGEST_BLOCK;
    Pair sum[PAIRS] = {0};
    Pair sum_of_sums[PAIRS] = {0};
    for (size_t block = 0; block < blocks; block++, next += DIGEST_BLOCK) {
#pragma GCC unroll 4
        for (size_t p = 0; p < PAIRS; p++) {
            Pair words;
            memcpy(&words, next + p * sizeof words, sizeof words);
            sum[p] += words;
            sum_of_sums[p] += sum[p];
        }
    }
    uint64_t digest = mix(size + 1);
    for (size_t p = 0; p < PAIRS; p++) {
        digest = mix(mix(digest ^ sum[p][0]) ^ sum[p][1]);
        digest = mix(mix(digest ^ sum_of_sums[p][0]) ^ sum_of_sums[p][1]);
    }
    for (size_t i = 0; i < size % DIGEST_BLOCK; i++) {
        digest = mix(digest ^ next[i]);
    }
    return digest;
}

void fw_cache_seal(CacheFooter *footer)
{
    footer->digest = fw_cache_digest(footer, offsetof(CacheFooter, digest));
}

static long mark_of(const CacheFooter *footer)
{
    return 1 + (long)(footer->digest % 999999999);
}

void fw_cache_mark(int descriptor, const CacheFooter *footer)
{
    const struct timespec times[2] = {{0, UTIME_OMIT}, {time(NULL), mark_of(footer)}};
    if (footer->file_size >= SMALLEST_MARKED && fdatasync(descriptor) == 0) {
        (void)futimens(descriptor, times); /* an unmarked cache is only slower */
    }
}

static bool read_footer(int descriptor, CacheFooter *footer, bool *marked)
{
    struct stat status;
    const off_t size = sizeof *footer;
    if (fstat(descriptor, &status) != 0 || status.st_size < size ||
        pread(descriptor, footer, sizeof *footer, status.st_size - size) != size) {
        return false;
    }
    *marked = status.st_mtim.tv_nsec == mark_of(footer);
    CacheFooter sealed = *footer;
    fw_cache_seal(&sealed);
    return footer->magic == CACHE_MAGIC && footer->digest == sealed.digest &&
           footer->file_size == (uint64_t)status.st_size && footer->list_count >= 1 &&
           footer->list_count <= MOLECULE_COUNT &&
           footer->list_count * sizeof(CachedList) + sizeof *footer <= footer->file_size;
}

static bool restore_slots(const CachedList *cached, LineList *lines)
{
    for (size_t s = 0; s < cached->slot_count; s++) {
        const Isotopologue *known = fw_isotopologue_find(lines->molecule, cached->slot_number[s]);
        if (known == NULL) {
            return false;
        }
        lines->slots[s] =
            (IsotopologueSlot){known->number, known->gas.molar_mass, cached->slot_unscaled[s]};
    }
    return true;
}

/* Null if the array is out of bounds, or if it is checked and found damaged. */
static const void *find_array(const LineFile *file, const CachedList *cached, size_t array,
                              bool check)
{
    const uint64_t offset = cached->offset[array];
    const size_t bytes = fw_cached_bytes(cached, array);
    if (offset % CACHE_ALIGNMENT != 0 || offset > file->mapping_size ||
        bytes > file->mapping_size - offset) {
        return NULL;
    }
    const char *values = (const char *)file->mapping + offset;
    return !check || fw_cache_digest(values, bytes) == cached->digest[array] ? values : NULL;
}

static bool restore_list(const LineFile *file, const CachedList *cached, bool check,
                         LineList *lines)
{
    if (cached->count < 1 || cached->count > MAX_LINES || cached->edge_count > MAX_LINES ||
        cached->slot_count > MAX_ISOTOPOLOGUES) {
        return false;
    }
    *lines = (LineList){.molecule = (int)cached->molecule,
                        .gas = fw_gas_of_molecule((int)cached->molecule)->name,
                        .count = cached->count,
                        .slot_count = cached->slot_count,
                        .speed_count = cached->speed_count,
                        .dicke_count = cached->dicke_count,
                        .band_edges = find_array(file, cached, CACHED_EDGES, check),
                        .band_edge_count = cached->edge_count};
    for (size_t c = 0; c < LINE_COLUMN_COUNT; c++) {
        if (c >= COLUMN_FIRST_SHAPE && cached->offset[c] == 0) {
            continue;
        }
        const void *values = find_array(file, cached, c, check);
        if (values == NULL) {
            return false;
        }
        fw_line_column_set(lines, c, values);
    }
    return lines->band_edges != NULL && restore_slots(cached, lines);
}

static bool restore_lists(LineFile *file, const CacheFooter *footer, uint64_t wanted, bool check)
{
    const size_t index_size = footer->list_count * sizeof(CachedList);
    const char *index = (char *)file->mapping + file->mapping_size - sizeof *footer - index_size;
    if (fw_cache_digest(index, index_size) != footer->index_digest) {
        return false;
    }
    for (size_t i = 0; i < footer->list_count; i++) {
        CachedList cached;
        memcpy(&cached, index + i * sizeof cached, sizeof cached);
        if (cached.molecule < 1 || cached.molecule > MOLECULE_COUNT ||
            !restore_list(file, &cached, check, &file->mapped_lists[i])) {
            return false;
        }
        const uint64_t bit = fw_molecule_bit((int)cached.molecule);
        file->molecules |= bit;
        if ((wanted & bit) != 0) {
            file->lists[cached.molecule] = &file->mapped_lists[i];
        }
    }
    return true;
}

bool fw_cache_read(int descriptor, uint64_t wanted, LineFile *file, CacheFooter *footer)
{
    bool marked = false;
    if (!read_footer(descriptor, footer, &marked)) {
        return false;
    }
    void *mapping = mmap(NULL, footer->file_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (mapping == MAP_FAILED) {
        return false;
    }
    file->mapping = mapping;
    file->mapping_size = footer->file_size;
    file->mapped_lists = calloc(footer->list_count, sizeof *file->mapped_lists);
    if (file->mapped_lists == NULL || !restore_lists(file, footer, wanted, !marked)) {
        fw_line_file_drop_lines(file);
        return false;
    }
    if (!marked) {
        fw_cache_mark(descriptor, footer);
    }
    for (size_t part = 0; part < FILE_PARTS; part++) {
        file->checksums[part] = (Checksum){{0}};
        memcpy(file->checksums[part].text, footer->checksums[part], sizeof footer->checksums[part]);
    }
    memcpy(file->unread, footer->unread, sizeof file->unread - 1);
    return true;
}

/* In place: a reader that meets half of this write sees a damaged cache, and does without. If the
 * cache is read-only it stays good, at the price of a checksum of the source each time. */
void fw_cache_renew(int descriptor, CacheFooter footer, const SourceStamp *stamp)
{
    footer.stamp = *stamp;
    fw_cache_seal(&footer);
    if (pwrite(descriptor, &footer, sizeof footer, (off_t)(footer.file_size - sizeof footer)) > 0) {
        fw_cache_mark(descriptor, &footer);
    }
}
