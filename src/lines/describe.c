#include <stdlib.h>

#include "base/array.h"
#include "base/isotopologue.h"
#include "lines/line_set.h"
#include "lines/line_table.h"

static void describe_intensities(TextBuffer *text, const LineList *lines)
{
    double total = 0.0;
    double strongest = 0.0;
    double where = lines->position[0];
    for (size_t i = 0; i < lines->count; i++) {
        const double intensity = lines->weight[i] * fw_line_radiation(lines->position[i]);
        total += intensity;
        if (intensity > strongest) {
            strongest = intensity;
            where = lines->position[i];
        }
    }
    fw_buffer_add(text,
                  "  intensity at 296 K: %.4g cm/molecule in all, at most %.4g at %.6f cm-1\n",
                  total, strongest, where);
}

static void describe_isotopologues(TextBuffer *text, const LineList *lines)
{
    size_t counts[MAX_ISOTOPOLOGUES + 1] = {0};
    size_t unscaled = 0;
    for (size_t i = 0; i < lines->count; i++) {
        counts[lines->slots[lines->slot[i]].number]++;
        unscaled += lines->slots[lines->slot[i]].unscaled;
    }
    for (int number = 1; number <= MAX_ISOTOPOLOGUES; number++) {
        if (counts[number] > 0) {
            fw_buffer_add(text, "  isotopologue %2d  %-20s %9zu\n", number,
                          fw_isotopologue_find(lines->molecule, number)->name, counts[number]);
        }
    }
    if (unscaled > 0) {
        fw_buffer_add(text, "  unknown lower-state energy, so not scaled in temperature: %zu\n",
                      unscaled);
    }
}

static void describe_list(TextBuffer *text, const LineList *lines)
{
    fw_buffer_add(text, "%s: %zu line%s from %.6f to %.6f cm-1\n", lines->gas, lines->count,
                  lines->count == 1 ? "" : "s", lines->position[0],
                  lines->position[lines->count - 1]);
    describe_isotopologues(text, lines);
    describe_intensities(text, lines);
    for (size_t e = 0; e < lines->band_edge_count; e++) {
        fw_buffer_add(text, "%s%g%s", e == 0 ? "  edges between band systems: " : ", ",
                      lines->band_edges[e], e + 1 == lines->band_edge_count ? " cm-1\n" : "");
    }
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
        if (fw_lines_feel(lines, p)) {
            fw_buffer_add(text, "  widths in %s: for %.3g %% of the intensity\n",
                          fw_perturber_name(p),
                          100.0 * fw_lines_perturbed_share(lines, p, 0, lines->count));
        }
    }
    if (lines->speed_count > 0 || lines->dicke_count > 0) {
        fw_buffer_add(text, "  lines with speed dependence: %zu; with Dicke narrowing: %zu\n",
                      lines->speed_count, lines->dicke_count);
    }
}

fw_status fw_line_set_describe(const LineSet *set, char **text, fw_error *error)
{
    TextBuffer buffer = {0};
    size_t total = 0;
    for (size_t i = 0; i < set->count; i++) {
        total += set->lists[i].count;
    }
    fw_buffer_add(&buffer, "%s: %zu line%s of %zu gas%s\n",
                  set->demonstration ? "demonstration line list" : "line list", total,
                  total == 1 ? "" : "s", set->count, set->count == 1 ? "" : "es");
    for (size_t i = 0; i < set->count; i++) {
        describe_list(&buffer, &set->lists[i]);
    }
    for (size_t i = 0; i < set->source_count; i++) {
        fw_buffer_add(&buffer, "sha256 %s  %s\n", set->sources[i].checksum.text,
                      set->sources[i].path);
    }
    *text = buffer.failed ? NULL : buffer.text;
    if (buffer.failed) {
        free(buffer.text);
        return OUT_OF_MEMORY(error);
    }
    return FW_OK;
}
