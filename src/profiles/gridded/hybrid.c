/* Vertical coordinates that follow the ground, from appendix D of the CF conventions:
 *
 *     hybrid sigma-pressure   p = ap + b ps,  or  p = a p0 + b ps
 *     sigma                   p = ptop + sigma (ps - ptop)
 *     hybrid height           z = a + b orog
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "base/word.h"
#include "profiles/gridded/discovery.h"

/* CESM and CDO give the coefficients these names, and tools often lose the attribute. */
static const char *terms_of(const Dataset *dataset, const DatasetVariable *coordinate)
{
    if (coordinate->formula_terms[0] != '\0') {
        return coordinate->formula_terms;
    }
    return fw_dataset_find(dataset, "P0") != NULL ? "a: hyam b: hybm p0: P0" : "ap: hyam b: hybm";
}

DatasetVariable *fw_hybrid_find(const Dataset *dataset, const DatasetVariable *on)
{
    for (size_t n = 0; n < dataset->count; n++) {
        DatasetVariable *variable = &dataset->variables[n];
        if (variable->formula_terms[0] != '\0' && variable->rank == 1 &&
            fw_dataset_place(on, variable->dimensions[0]) != NO_DIMENSION) {
            return variable;
        }
    }
    DatasetVariable *b = fw_dataset_find(dataset, "hybm");
    const bool usual = b != NULL && b->rank == 1 && fw_dataset_find(dataset, "hyam") != NULL &&
                       fw_dataset_place(on, b->dimensions[0]) != NO_DIMENSION;
    return usual ? b : NULL;
}

/* The name that follows "term:" in the list; empty if there is none. */
static void find_term(const char *terms, const char *term, char name[LONGEST_HEADING])
{
    char copy[4 * LONGEST_HEADING];
    fw_format(copy, sizeof copy, "%s", terms);
    name[0] = '\0';
    char *cursor = copy;
    for (const char *key; (key = fw_word_next(&cursor, ": ")) != NULL;) {
        const char *value = fw_word_next(&cursor, ": ");
        if (value != NULL && fw_word_equal(key, term)) {
            fw_format(name, LONGEST_HEADING, "%s", value);
        }
    }
}

static bool has_term(const char *terms, const char *term)
{
    char name[LONGEST_HEADING];
    find_term(terms, term, name);
    return name[0] != '\0';
}

/* Reads a term on the levels, or a constant. One with a dimension is converted to m or Pa. */
static fw_status read_term(Gridded *grid, const char *terms, const char *term, bool dimensional,
                           double *values, fw_error *error)
{
    char name[LONGEST_HEADING];
    find_term(terms, term, name);
    DatasetVariable *variable = fw_dataset_find(&grid->dataset, name);
    const size_t count = grid->levels.size;
    size_t along = NO_DIMENSION;
    for (size_t d = 0; variable != NULL && d < variable->rank; d++) {
        along = variable->sizes[d] == count ? d : along;
    }
    if (variable == NULL || (along == NO_DIMENSION && variable->rank == 1 && strchr("ab", *term))) {
        return BAD_INPUT(error,
                         "%s: the vertical coordinate needs its term %s (%s) for each of its %zu "
                         "levels; keep that variable when cutting the file",
                         grid->name, term, name, count);
    }
    Unit unit = {1.0, 0.0};
    if (dimensional && fw_unit_find(grid->hybrid.altitude ? QUANTITY_LENGTH : QUANTITY_PRESSURE,
                                    variable->units, &unit, error) != FW_OK) {
        /* CESM leaves P0 without a unit, and no other unit makes it a hundred thousand. */
        TRY(fw_dataset_read(&grid->dataset, variable, (size_t[FW_MAX_RANK]){0}, NO_DIMENSION,
                            values, error));
        if (strcmp(term, "p0") != 0 || values[0] != 1e5) {
            fw_error_prefix(error, "%s: the units of %s: ", variable->origin, name);
            return FW_BAD_INPUT;
        }
    }
    TRY(fw_dataset_read(&grid->dataset, variable, (size_t[FW_MAX_RANK]){0}, along, values, error));
    for (size_t level = count; level-- > 0;) {
        values[level] = unit.scale * values[along != NO_DIMENSION ? level : 0];
    }
    return FW_OK;
}

fw_status fw_hybrid_read(Gridded *grid, DatasetVariable *coordinate, char surface[LONGEST_HEADING],
                         fw_error *error)
{
    const char *terms = terms_of(&grid->dataset, coordinate);
    const size_t count = grid->levels.size;
    HybridCoordinate *hybrid = &grid->hybrid;
    hybrid->altitude = has_term(terms, "orog");
    find_term(terms, hybrid->altitude ? "orog" : "ps", surface);
    double *offset = hybrid->offset = calloc(2 * count, sizeof *offset);
    if (offset == NULL) {
        return OUT_OF_MEMORY(error);
    }
    double *factor = hybrid->factor = offset + count;
    if (has_term(terms, "sigma")) {
        TRY(read_term(grid, terms, "sigma", false, factor, error));
        TRY(has_term(terms, "ptop") ? read_term(grid, terms, "ptop", true, offset, error) : FW_OK);
        for (size_t level = 0; level < count; level++) {
            offset[level] *= 1.0 - factor[level];
        }
        return FW_OK;
    }
    if (!has_term(terms, "b")) {
        return BAD_INPUT(error,
                         "%s: the vertical coordinate %s (%s) is not one that farwing reads; add "
                         "the pressure or the altitude of each level as a variable",
                         grid->name, coordinate->name, terms);
    }
    if (hybrid->altitude || has_term(terms, "ap")) {
        TRY(read_term(grid, terms, hybrid->altitude ? "a" : "ap", true, offset, error));
    } else {
        TRY(read_term(grid, terms, "a", false, offset, error));
        TRY(read_term(grid, terms, "p0", true, factor, error));
        for (size_t level = 0; level < count; level++) {
            offset[level] *= factor[level];
        }
    }
    return read_term(grid, terms, "b", false, factor, error);
}
