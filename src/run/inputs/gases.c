/* Which gases a run has: those listed, or else all that have an amount and lines or a table. */
#include <stdlib.h>
#include <string.h>

#include "absorption/isotopologues.h"
#include "base/number.h"
#include "base/word.h"
#include "run/inputs/loading.h"

enum {
    LIST_BYTES = 400
};

bool fw_gases_hold(const StringArray *gases, const char *gas)
{
    for (size_t i = 0; i < gases->count; i++) {
        if (fw_word_equal(gases->items[i], gas)) {
            return true;
        }
    }
    return false;
}

static fw_status add_gas(StringArray *gases, const char *gas, fw_error *error)
{
    return fw_gases_hold(gases, gas) ? FW_OK : fw_strings_push(gases, gas, error);
}

static fw_status add_amounts(StringArray *gases, const GasAmount *amounts, size_t count,
                             fw_error *error)
{
    for (size_t i = 0; i < count; i++) {
        TRY(add_gas(gases, amounts[i].gas, error));
    }
    return FW_OK;
}

fw_status fw_gases_with_amounts(const Config *config, const Profile *profile, StringArray *amounts,
                                fw_error *error)
{
    for (size_t i = 0; profile != NULL && i < profile->gas_count; i++) {
        TRY(add_gas(amounts, profile->gases[i].name, error));
    }
    for (size_t i = 0; i < config->path_count; i++) {
        TRY(add_amounts(amounts, config->paths[i].amounts, config->paths[i].amount_count, error));
    }
    for (size_t i = 0; i < config->scenario_count; i++) {
        TRY(add_amounts(amounts, config->scenarios[i].set, config->scenarios[i].set_count, error));
        for (size_t n = 0; n < config->scenarios[i].scale_count; n++) {
            const char *gas =
                config->scenarios[i].scale[n].gas; /* it may start from its natural part */
            const Gas *whole = fw_gas_whole(fw_gas_find(gas));
            TRY(whole != NULL && fw_gases_hold(amounts, whole->name) ? add_gas(amounts, gas, error)
                                                                     : FW_OK);
        }
    }
    return FW_OK;
}

/* Outside a run, amounts come later, with each call. */
static bool has_amount(const Loading *loading, const char *gas)
{
    return loading->config->purpose != PURPOSE_RUN || fw_gases_hold(&loading->amounts, gas);
}

bool fw_gases_listed(const Config *config, const char *gas)
{
    for (size_t i = 0; i < config->gas_count; i++) {
        if (fw_word_equal(config->gases[i], gas)) {
            return true;
        }
    }
    return config->gases == NULL;
}

bool fw_gases_wanted(const Loading *loading, const char *gas)
{
    return fw_gases_listed(loading->config, gas) && has_amount(loading, gas);
}

const Absorber *fw_gases_absorber(const Inputs *inputs, const char *gas)
{
    for (size_t g = 0; g < inputs->absorber_count; g++) {
        if (strcmp(inputs->gases[g], gas) == 0) {
            return inputs->absorbers[g];
        }
    }
    return NULL;
}

const Absorber *fw_gases_any_part(const Inputs *inputs, const char *gas)
{
    for (size_t g = 0; g < inputs->absorber_count; g++) {
        if (strcmp(fw_gas_of_molecule(inputs->absorbers[g]->lines.molecule)->name, gas) == 0) {
            return inputs->absorbers[g];
        }
    }
    return NULL;
}

/* The gases that the files or the caller have lines of, wanted or not. */
static void list_available(const Loading *loading, char list[LIST_BYTES])
{
    const LineSet *set = loading->inputs->lines;
    list[0] = '\0';
    for (int molecule = 1; set != NULL && molecule <= MOLECULE_COUNT; molecule++) {
        if ((set->molecules >> molecule & 1U) != 0) {
            fw_word_list_add(list, LIST_BYTES, fw_gas_of_molecule(molecule)->name);
        }
    }
    for (size_t i = 0; set == NULL && i < loading->list_count; i++) {
        fw_word_list_add(list, LIST_BYTES, loading->lists[i]->gas);
    }
    if (list[0] == '\0') {
        fw_word_list_add(list, LIST_BYTES, "no gas");
    }
}

static fw_status refuse_absent(const Loading *loading, const char *gas)
{
    if (!has_amount(loading, gas)) {
        return BAD_INPUT(loading->error,
                         "%s has no amount; give it one in the profile, under atmosphere.set or in "
                         "a cell's vmr",
                         gas);
    }
    if (!fw_gases_listed(loading->config, gas)) {
        return BAD_INPUT(loading->error, "%s is left out by `gases`; add it there", gas);
    }
    const Gas *known = fw_gas_whole(fw_gas_find(gas));
    if (known == NULL || known->molecule == 0) {
        return BAD_INPUT(loading->error, "%s has no lines; name its table under cross_sections",
                         gas);
    }
    char available[LIST_BYTES];
    list_available(loading, available);
    return BAD_INPUT(loading->error,
                     "there are no lines of %s and no table, only lines of %s; name a list that "
                     "has it, or get one with `farwing download %s`",
                     gas, available, gas);
}

/* An isotopologue with an amount comes along with its whole gas, of which it changes a part. */
static GasParts choose_parts(const Loading *loading, const LineList *lines)
{
    const Config *config = loading->config;
    const bool whole = fw_gases_wanted(loading, lines->gas);
    GasParts parts = {.count = whole};
    size_t count = 0;
    const Isotopologue *known = fw_isotopologues_of(lines->molecule, &count);
    for (const Isotopologue *part = known; part < known + count; part++) {
        const bool given = fw_gases_hold(&loading->amounts, part->gas.name);
        const bool listed = fw_gases_listed(config, part->gas.name);
        if (config->gases != NULL && listed ? given || has_amount(loading, lines->gas)
                                            : given && (listed || whole)) {
            parts.parts[parts.count++] = part;
        }
    }
    return parts;
}

static fw_status add_absorbers(Loading *loading, const LineList *lines)
{
    Inputs *inputs = loading->inputs;
    const GasParts parts = choose_parts(loading, lines);
    if (parts.count == 0) {
        return FW_OK;
    }
    const ModelOptions *options = fw_config_model(loading->config, lines->gas);
    const double range[] = {inputs->low, inputs->high};
    Absorber **made = (Absorber **)inputs->absorbers + inputs->absorber_count;
    const fw_status status =
        fw_absorbers_split(lines, options, &parts, range, made, loading->warnings, loading->error);
    inputs->absorber_count += parts.count; /* so that they are destroyed, whatever happens */
    char key[64];
    fw_format(key, sizeof key, "per_gas.%s", lines->gas);
    TRY(fw_config_locate(loading->config, fw_config_has(loading->config, key) ? key : "model",
                         status, loading->error));
    for (size_t p = 0; p < parts.count; p++) {
        TRY(add_gas(&inputs->chosen, made[p]->lines.gas, loading->error));
        TRY(add_gas(&inputs->names, made[p]->lines.gas, loading->error));
    }
    return FW_OK;
}

/* N2 and O2 collide even where `gases` leaves their lines out. */
static fw_status add_table_gases(Loading *loading)
{
    Inputs *inputs = loading->inputs;
    const char *gas = NULL;
    for (size_t i = 0; (gas = fw_tables_gas(inputs->tables, i)) != NULL; i++) {
        const bool has_default = fw_tables_has_default(inputs->tables, gas);
        const bool chosen =
            fw_gases_listed(loading->config, gas) && (has_default || has_amount(loading, gas));
        if (chosen) {
            TRY(add_gas(&loading->inputs->chosen, gas, loading->error));
        }
        if (chosen || has_default) {
            TRY(add_gas(&inputs->names, gas, loading->error));
        }
    }
    return FW_OK;
}

static fw_status check_changed_gases(const Loading *loading, size_t index, const GasAmount *changes,
                                     size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!fw_gases_hold(&loading->inputs->names, changes[i].gas)) {
            char key[64];
            fw_format(key, sizeof key, "scenarios.%zu", index);
            const fw_status status = refuse_absent(loading, changes[i].gas);
            fw_error_prefix(loading->error,
                            "scenario \"%s\" changes %s, which is absent from the run: ",
                            loading->config->scenarios[index].name, changes[i].gas);
            return fw_config_locate(loading->config, key, status, loading->error);
        }
    }
    return FW_OK;
}

static fw_status check_choice(const Loading *loading)
{
    const Config *config = loading->config;
    for (size_t i = 0; i < config->gas_count; i++) {
        if (!fw_gases_hold(&loading->inputs->chosen, config->gases[i])) {
            return fw_config_locate(config, "gases", refuse_absent(loading, config->gases[i]),
                                    loading->error);
        }
    }
    for (size_t s = 0; s < config->scenario_count; s++) {
        const Scenario *scenario = &config->scenarios[s];
        TRY(check_changed_gases(loading, s, scenario->set, scenario->set_count));
        TRY(check_changed_gases(loading, s, scenario->scale, scenario->scale_count));
    }
    for (size_t j = 0; j < config->jacobians.gas_count; j++) {
        const char *gas = config->jacobians.gases[j];
        if (!has_amount(loading, gas) || !fw_gases_hold(&loading->inputs->chosen, gas)) {
            const fw_status status = refuse_absent(loading, gas);
            fw_error_prefix(loading->error, "there is no Jacobian to a gas that is absent: ");
            return fw_config_locate(config, "jacobians", status, loading->error);
        }
    }
    if (loading->inputs->chosen.count > 0) {
        return FW_OK;
    }
    char available[LIST_BYTES];
    char amounts[LIST_BYTES] = "";
    list_available(loading, available);
    for (size_t i = 0; i < loading->amounts.count; i++) {
        fw_word_list_add(amounts, sizeof amounts, loading->amounts.items[i]);
    }
    fw_error_set(loading->error,
                 "no gas has both an amount and lines or a table: there are lines of %s, and "
                 "amounts of %s",
                 available, amounts[0] != '\0' ? amounts : "no gas");
    return fw_config_locate(config, "lines", FW_BAD_INPUT, loading->error);
}

fw_status fw_gases_choose(Loading *loading)
{
    Inputs *inputs = loading->inputs;
    const size_t most = loading->list_count * MAX_ISOTOPOLOGUES + 1;
    inputs->absorbers = (const Absorber **)calloc(most, sizeof(Absorber *));
    if (inputs->absorbers == NULL) {
        return OUT_OF_MEMORY(loading->error);
    }
    for (size_t i = 0; i < loading->list_count; i++) {
        TRY(add_absorbers(loading, loading->lists[i]));
    }
    TRY(add_table_gases(loading));
    inputs->gases = (const char *const *)inputs->names.items;
    inputs->gas_count = inputs->names.count;
    return check_choice(loading);
}

bool fw_gases_has_cross_sections(const Config *config, const char *gas)
{
    for (size_t i = 0; i < config->tables.cross_section_count; i++) {
        if (fw_word_equal(config->tables.cross_sections[i].gas, gas)) {
            return true;
        }
    }
    return false;
}
