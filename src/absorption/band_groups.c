/* Sorting a gas's lines into vibrational bands and their branches. */
#include <stdlib.h>
#include <string.h>

#include "absorption/bands.h"
#include "lines/line_table.h"

/* cm/molecule at 296 K. A weaker band of CO2 is under 1e-7 of its strongest, and mostly hidden by
 * others. Each band that is a group costs time, and this leaves about 200 of them. */
#define WEAKEST_BAND 1e-23
#define LEAST_LABELLED 0.999 /* of the intensity */

typedef struct {
    uint64_t band;
    int isotopologue;
    double intensity;
    size_t lines[BRANCH_COUNT];
    size_t group[BRANCH_COUNT]; /* 0 if the band is too weak; a band system is group 0 */
} VibrationalBand;

/* The bands in the order of their first lines, and a hash table to find them by. */
typedef struct {
    VibrationalBand *bands;
    size_t count;
    uint32_t *table;   /* 1 + an index into `bands`, or 0 */
    size_t table_size; /* a power of two, over twice the count */
    uint32_t *of_line; /* likewise for each line */
} BandIndex;

static double intensity_of(const LineList *lines, size_t n)
{
    return lines->weight[n] * fw_line_radiation(lines->position[n]);
}

bool fw_lines_are_labelled(const LineList *lines)
{
    double all = 0.0;
    double labelled = 0.0;
    for (size_t n = 0; n < lines->count; n++) {
        const double intensity = intensity_of(lines, n);
        all += intensity;
        labelled += lines->label[n] != 0 ? intensity : 0.0;
    }
    return labelled > 0.0 && labelled >= LEAST_LABELLED * all;
}

/* The band's entry in the table, or the empty one where it belongs. */
static uint32_t *find_entry(const BandIndex *index, uint64_t band, int isotopologue)
{
    for (size_t at = (band + (uint64_t)isotopologue) * 0x9E3779B97F4A7C15U >> 32;; at++) {
        uint32_t *entry = &index->table[at & (index->table_size - 1)];
        if (*entry == 0 || (index->bands[*entry - 1].band == band &&
                            index->bands[*entry - 1].isotopologue == isotopologue)) {
            return entry;
        }
    }
}

static bool grow(BandIndex *index)
{
    index->table_size = index->table_size > 0 ? 4 * index->table_size : 1024;
    free(index->table);
    index->table = calloc(index->table_size, sizeof *index->table);
    VibrationalBand *bands = realloc(index->bands, index->table_size / 2 * sizeof *bands);
    index->bands = bands != NULL ? bands : index->bands;
    if (index->table == NULL || bands == NULL) {
        return false;
    }
    for (size_t b = 0; b < index->count; b++) {
        *find_entry(index, bands[b].band, bands[b].isotopologue) = (uint32_t)b + 1;
    }
    return true;
}

static bool find_bands(const LineList *lines, BandIndex *index)
{
    for (size_t n = 0; n < lines->count; n++) {
        if (lines->label[n] == 0) {
            continue;
        }
        if (2 * index->count >= index->table_size && !grow(index)) {
            return false;
        }
        const uint64_t label = fw_label_band(lines->label[n]);
        const int isotopologue = lines->slots[lines->slot[n]].number;
        uint32_t *entry = find_entry(index, label, isotopologue);
        if (*entry == 0) {
            index->bands[index->count++] =
                (VibrationalBand){.band = label, .isotopologue = isotopologue};
            *entry = (uint32_t)index->count;
        }
        index->of_line[n] = *entry;
        index->bands[*entry - 1].intensity += intensity_of(lines, n);
        index->bands[*entry - 1].lines[fw_label_branch(lines->label[n])]++;
    }
    return true;
}

/* Gives each strong band its groups, after the band systems'. */
static void number_groups(Absorber *absorber, BandIndex *index)
{
    const bool by_branch = absorber->options.within_branch > 0.0;
    for (VibrationalBand *band = index->bands; band < index->bands + index->count; band++) {
        if (band->intensity < WEAKEST_BAND) {
            continue;
        }
        const size_t first = absorber->group_count;
        for (size_t b = 0; b < BRANCH_COUNT; b++) {
            if (band->lines[b] > 0 && (by_branch || absorber->group_count == first)) {
                absorber->branch_count[absorber->group_count++] = 0;
                absorber->branch_count[first]++;
            }
            band->group[b] = absorber->group_count - 1;
        }
        absorber->band_count++;
    }
}

/* A counting sort, which keeps each group in ascending position. Overwrites `of_line`. */
static void rank_lines(Absorber *absorber, BandIndex *index, size_t *start, uint32_t *order)
{
    const LineList *lines = &absorber->grouped;
    uint32_t *group = index->of_line;
    for (size_t n = 0, system = 0; n < lines->count; n++) {
        while (n >= absorber->group_start[system + 1]) {
            system++;
        }
        const size_t own =
            group[n] != 0 ? index->bands[group[n] - 1].group[fw_label_branch(lines->label[n])] : 0;
        group[n] = (uint32_t)(own != 0 ? own : system);
        start[group[n] + 2]++;
    }
    for (size_t g = 1; g <= absorber->group_count; g++) {
        start[g + 1] += start[g];
    }
    for (size_t n = 0; n < lines->count; n++) {
        order[start[group[n] + 1]++] = (uint32_t)n;
    }
}

/* Takes over `order`. */
static fw_status reorder(Absorber *absorber, uint32_t *order, fw_error *error)
{
    const LineList before = absorber->grouped;
    void *memory = absorber->owned[1];
    const fw_status status = fw_line_list_gather(&before, order, before.count, &absorber->grouped,
                                                 &absorber->owned[1], error);
    for (size_t n = 0; absorber->rank != NULL && n < before.count; n++) {
        order[n] = absorber->rank[order[n]];
    }
    free(memory);
    free(absorber->rank);
    absorber->rank = order;
    return status;
}

static fw_status regroup(Absorber *absorber, BandIndex *index, fw_error *error)
{
    const size_t most = absorber->group_count + BRANCH_COUNT * index->count;
    uint8_t *branch_count = realloc(absorber->branch_count, most);
    absorber->branch_count = branch_count != NULL ? branch_count : absorber->branch_count;
    uint32_t *order = calloc(absorber->grouped.count + 1, sizeof *order);
    size_t *start = calloc(most + 2, sizeof *start);
    if (branch_count == NULL || order == NULL || start == NULL) {
        free(order);
        free(start);
        return OUT_OF_MEMORY(error);
    }
    number_groups(absorber, index);
    rank_lines(absorber, index, start, order);
    free(absorber->group_start);
    absorber->group_start = start;
    return reorder(absorber, order, error);
}

fw_status fw_group_by_band(Absorber *absorber, Warnings *warnings, fw_error *error)
{
    const LineList *lines = &absorber->grouped;
    BandIndex index = {.of_line = calloc(lines->count + 1, sizeof *index.of_line)};
    fw_status status = FW_OK;
    if (index.of_line == NULL || !find_bands(lines, &index)) {
        status = OUT_OF_MEMORY(error);
    } else if (index.count > 0) {
        status = regroup(absorber, &index, error);
    }
    free(index.bands);
    free(index.table);
    free(index.of_line);
    if (status == FW_OK && !fw_lines_are_labelled(lines)) {
        fw_warn(warnings,
                "coupling.groups is bands, but the records of %s %s no band with a P, Q or R "
                "branch, so those lines are coupled by band system",
                lines->gas, index.count > 0 ? "in part name" : "name");
    }
    return status;
}
