/* The table of models, and the rules for their options. */
#include <math.h>

#include "absorption/absorber.h"
#include "absorption/bands.h"
#include "absorption/oxygen.h"
#include "base/constants.h"
#include "base/gas.h"
#include "base/word.h"

static const ModelTraits models[MODEL_AUTO + 1] = {
    [MODEL_PROJECTION] = {.name = "projection",
                          .mixing = MIXING_CLOSED_FORM,
                          .refined = MODEL_ROSENKRANZ},
    [MODEL_STRONG_COLLISION] = {.name = "strong-collision",
                                .mixing = MIXING_CLOSED_FORM,
                                .strong_collision = true,
                                .refined = MODEL_ROSENKRANZ_STRONG_COLLISION},
    [MODEL_ROSENKRANZ] = {.name = "rosenkranz",
                          .mixing = MIXING_FIRST_ORDER,
                          .dicke = true,
                          .speed_dependence = true,
                          .refined = MODEL_ROSENKRANZ},
    [MODEL_ROSENKRANZ_STRONG_COLLISION] = {.name = "rosenkranz-strong-collision",
                                           .mixing = MIXING_FIRST_ORDER,
                                           .strong_collision = true,
                                           .dicke = true,
                                           .speed_dependence = true,
                                           .refined = MODEL_ROSENKRANZ_STRONG_COLLISION},
    [MODEL_DIAGONAL] = {.name = "diagonal",
                        .mixing = MIXING_EIGEN,
                        .dicke = true,
                        .refined = MODEL_ROSENKRANZ},
    [MODEL_VOIGT] = {.name = "voigt",
                     .mixing = MIXING_NONE,
                     .dicke = true,
                     .speed_dependence = true,
                     .refined = MODEL_VOIGT},
    [MODEL_TRUNCATED] = {.name = "truncated",
                         .mixing = MIXING_NONE,
                         .truncated = true,
                         .refined = MODEL_VOIGT},
    [MODEL_ROSENKRANZ24] = {.name = "rosenkranz24",
                            .mixing = MIXING_CLOSED_FORM,
                            .microwave_oxygen = true,
                            .refined = MODEL_ROSENKRANZ},
    [MODEL_AUTO] = {.name = "auto", .mixing = MIXING_CLOSED_FORM, .refined = MODEL_ROSENKRANZ},
};

#define MAX_DICKE_RATE 10.0 /* cm-1/atm; measured rates are below 0.2 */
#define MAX_SCALE 100.0
/* The value was chosen on one CrIS spectrum; see docs/validation.md. */
#define WITHIN_BRANCH 0.25

const ModelTraits *fw_model_traits(ModelKind kind)
{
    return &models[kind];
}

fw_status fw_model_from_name(const char *name, ModelKind *kind, fw_error *error)
{
    char names[256] = "";
    Nearest nearest = {.word = name};
    for (size_t k = 0; k < COUNT_OF(models); k++) {
        if (fw_word_equal(name, models[k].name)) {
            *kind = (ModelKind)k;
            return FW_OK;
        }
        fw_nearest_offer(&nearest, models[k].name);
        fw_word_list_add(names, sizeof names, models[k].name);
    }
    if (fw_word_starts(name, "lorentz")) {
        return BAD_INPUT(error,
                         "unknown model \"%s\"; for Lorentz lines use model: voigt with "
                         "doppler: false",
                         name);
    }
    if (nearest.best != NULL) {
        return BAD_INPUT(error, "unknown model \"%s\"; did you mean \"%s\"? The models are %s",
                         name, nearest.best, names);
    }
    return BAD_INPUT(error, "unknown model \"%s\"; the models are %s", name, names);
}

ModelOptions fw_model_defaults(void)
{
    return (ModelOptions){.kind = MODEL_PROJECTION,
                          .groups = GROUPS_AUTO,
                          .within_branch = WITHIN_BRANCH,
                          .scale = 1.0,
                          .strongest = 1000,
                          .doppler = true,
                          .cutoff = 25.0,
                          .pedestal = true};
}

ModelOptions fw_model_resolve(const ModelOptions *options, const LineList *lines)
{
    ModelOptions resolved = *options;
    if (options->kind != MODEL_AUTO) {
        return resolved;
    }
    resolved.kind = MODEL_PROJECTION;
    if (options->groups_given || options->groups != GROUPS_AUTO) {
        return resolved;
    }
    if (lines->molecule == MOLECULE_CO2 && fw_lines_are_labelled(lines)) {
        resolved.groups = GROUPS_BANDS;
    }
    if (lines->molecule == MOLECULE_O2 && fw_line_list_search(lines, OXYGEN_MODEL_END) > 0) {
        resolved.kind = MODEL_ROSENKRANZ24;
    }
    return resolved;
}

static fw_status check_edges(const double *edges, size_t count, fw_error *error)
{
    if (edges == NULL || count < 2) {
        return BAD_INPUT(error, "coupling.groups needs at least two edges, such as [1900, 2800]; "
                                "or use auto, bands or window");
    }
    for (size_t e = 0; e < count; e++) {
        if (!isfinite(edges[e]) || edges[e] < 0.0) {
            return BAD_INPUT(error, "coupling.groups has the edge %g; give wavenumbers from 0 up",
                             edges[e]);
        }
        if (e > 0 && edges[e] <= edges[e - 1]) {
            return BAD_INPUT(error, "the edges of coupling.groups must ascend, but %g follows %g",
                             edges[e], edges[e - 1]);
        }
    }
    return FW_OK;
}

static fw_status check_values(const ModelOptions *options, fw_error *error)
{
    if (!(options->scale >= 0.0 && options->scale <= MAX_SCALE)) {
        return BAD_INPUT(error, "coupling.scale is %g; give a factor from 0 to %g, usually near 1",
                         options->scale, MAX_SCALE);
    }
    if (options->scale == 0.0 && models[options->kind].strong_collision) {
        return BAD_INPUT(error,
                         "coupling.scale of 0 leaves the lines of model %s with no width; "
                         "for uncoupled lines use model: voigt",
                         models[options->kind].name);
    }
    if (!(options->within_branch >= 0.0 && options->within_branch <= 1.0)) {
        return BAD_INPUT(error,
                         "coupling.within_branch is %g; give a share from 0 to 1, such as %g",
                         options->within_branch, WITHIN_BRANCH);
    }
    if (options->strongest == 0) {
        return BAD_INPUT(error, "coupling.strongest must be at least 1; the default is 1000");
    }
    if (!(options->cutoff > 0.0 && isfinite(options->cutoff))) {
        return BAD_INPUT(error, "cutoff is %g; give a positive distance in cm-1, such as 25",
                         options->cutoff);
    }
    const double dicke = options->dicke.value;
    if (!options->dicke.from_lines && !(dicke >= 0.0 && dicke <= MAX_DICKE_RATE)) {
        return BAD_INPUT(error, "dicke is %g; give a rate from 0 to %g cm-1/atm, such as 0.02",
                         dicke, MAX_DICKE_RATE);
    }
    const double ratio = options->speed_dependence.value;
    if (!options->speed_dependence.from_lines && !(ratio >= 0.0 && ratio <= MAX_SPEED_DEPENDENCE)) {
        return BAD_INPUT(error,
                         "speed_dependence is %g, which gives some molecules a negative width; "
                         "give a ratio from 0 to 2/3, such as 0.1",
                         ratio);
    }
    return FW_OK;
}

static fw_status check_combination(const ModelOptions *options, fw_error *error)
{
    const ModelTraits *model = &models[options->kind];
    const char *option = NULL;
    if (!model->speed_dependence &&
        (options->speed_dependence.from_lines || options->speed_dependence.value != 0.0)) {
        option = "speed_dependence";
    } else if (!model->dicke && (options->dicke.from_lines || options->dicke.value != 0.0)) {
        option = "dicke";
    } else if (!model->speed_dependence && options->dicke.from_lines) {
        option = "dicke: lines";
    } else {
        return FW_OK;
    }
    static const char *const reasons[] = {
        [MIXING_NONE] = "it is defined on Voigt lines",
        [MIXING_CLOSED_FORM] = "its closed form does not hold there",
        [MIXING_FIRST_ORDER] = "its theory does not cover it",
        [MIXING_EIGEN] = "its eigenvectors need speed-independent widths and one Dicke rate"};
    return BAD_INPUT(error, "model %s cannot take %s, as %s; use model: %s", model->name, option,
                     reasons[model->mixing], models[model->refined].name);
}

fw_status fw_model_check(const ModelOptions *options, fw_error *error)
{
    TRY(check_values(options, error));
    if (options->groups == GROUPS_EDGES) {
        TRY(check_edges(options->edges, options->edge_count, error));
    }
    const ModelTraits *model = &models[options->kind];
    if (options->groups == GROUPS_BANDS && options->within_branch > 0.0 &&
        (model->mixing > MIXING_CLOSED_FORM || model->strong_collision)) {
        return BAD_INPUT(error,
                         "model %s couples a band as a whole, not by branch; set "
                         "coupling.within_branch: 0, or use model: projection",
                         model->name);
    }
    return check_combination(options, error);
}
