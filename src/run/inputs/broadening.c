/* Warns where air's widths stand in for those of a gas that makes up much of the mixture. */
#include <string.h>

#include "base/isotopologue.h"
#include "base/number.h"
#include "base/word.h"
#include "lines/line_table.h"
#include "run/inputs/loading.h"

/* Widths in other gases differ from air's by tens of per cent, so from this mole fraction on the
 * error is some per cent. The Earth's water stays below it. */
#define MAJOR_PARTNER 0.1
#define MAJOR_OXYGEN 0.5 /* air itself has 0.21 */
#define NEARBY 25.0      /* cm-1: lines this close to the range count */

enum {
    LIST_BYTES = 300
};

static bool is_major(const char *partner, double fraction)
{
    return fraction >= (strcmp(partner, "O2") == 0 ? MAJOR_OXYGEN : MAJOR_PARTNER) &&
           strcmp(partner, "N2") != 0; /* it broadens within a few per cent of air */
}

/* PERTURBER_COUNT if no table can hold widths for it. */
static Perturber perturber_named(const char *gas)
{
    Perturber p = 0;
    while (p < PERTURBER_COUNT && strcmp(gas, fw_perturber_name(p)) != 0) {
        p++;
    }
    return p;
}

static bool lacks_widths(const Inputs *inputs, const LineList *lines, const char *partner)
{
    const size_t first = fw_line_list_search(lines, inputs->low - NEARBY);
    const size_t end = fw_line_list_search(lines, inputs->high + NEARBY);
    const Perturber p = perturber_named(partner);
    return first < end && strcmp(fw_gas_of_molecule(lines->molecule)->name, partner) != 0 &&
           (p == PERTURBER_COUNT || fw_lines_perturbed_share(lines, p, first, end) < 0.9);
}

static bool holds(const PathOptions *cell, const char *gas)
{
    for (size_t i = 0; i < cell->amount_count; i++) {
        if (fw_gas_same(cell->amounts[i].gas, gas)) {
            return cell->amounts[i].amount > 0.0;
        }
    }
    return false;
}

/* `cell` is null for the atmosphere. */
static void check_partner(const Loading *loading, const PathOptions *cell, const char *name,
                          double fraction)
{
    const Gas *whole = fw_gas_whole(fw_gas_find(name));
    const char *partner = whole != NULL ? whole->name : name;
    const Inputs *inputs = loading->inputs;
    char list[LIST_BYTES] = "";
    for (size_t g = 0; is_major(partner, fraction) && g < inputs->absorber_count; g++) {
        const char *gas = inputs->gases[g];
        const bool present =
            cell != NULL ? holds(cell, gas) : fw_profile_gas(loading->profile, gas) != NULL;
        if (present && lacks_widths(inputs, &inputs->absorbers[g]->lines, partner)) {
            fw_word_list_add(list, sizeof list, gas);
        }
    }
    char remedy[128] = "";
    if (perturber_named(partner) < PERTURBER_COUNT) {
        (void)fw_format(remedy, sizeof remedy,
                        "; `farwing download GAS --broadeners %s` gets those that HITRAN has",
                        partner);
    }
    if (list[0] != '\0') {
        fw_warn(loading->warnings,
                "%s is a major gas, but lines of %s lack widths in it, so air's stand in%s",
                partner, list, remedy);
    }
}

void fw_broadening_advise(const Loading *loading)
{
    const Config *config = loading->config;
    const Profile *profile = loading->profile;
    for (size_t g = 0; profile != NULL && g < profile->gas_count; g++) {
        check_partner(loading, NULL, profile->gases[g].name, profile->gases[g].fraction[0]);
    }
    for (size_t s = 0; profile != NULL && s < config->scenario_count; s++) {
        const Scenario *scenario = &config->scenarios[s];
        for (size_t i = 0; i < scenario->set_count; i++) {
            check_partner(loading, NULL, scenario->set[i].gas, scenario->set[i].amount);
        }
    }
    for (size_t p = 0; p < config->path_count; p++) {
        const PathOptions *path = &config->paths[p];
        for (size_t i = 0; i < path->amount_count; i++) {
            check_partner(loading, path, path->amounts[i].gas, path->amounts[i].amount);
        }
    }
}
