/* The key output.variables, which takes the names of column/variables.c. */
#include "column/variables.h"

#include "base/word.h"
#include "column/jacobians.h"
#include "config/key.h"

/* The key that a variable needs and the configuration lacks, or null. */
static const char *missing_key(const Config *config, unsigned needs)
{
    if (!config->adjust && (needs & WITH_ADJUSTMENT) != 0) {
        return "climate: {adjust: stratosphere}";
    }
    if (!config->has_equilibrium && (needs & WITH_EQUILIBRIUM) != 0) {
        return "climate: {equilibrium: true}";
    }
    if (!config->feedback && (needs & WITH_FEEDBACK) != 0) {
        return "climate: {feedback: true}";
    }
    if (!config->has_sun && (needs & WITH_SUN) != 0) {
        return "sun: {zenith: ...}";
    }
    if (config->fluxes.band_count == 0 && (needs & WITH_BANDS) != 0) {
        return "fluxes: {bands: [...]}";
    }
    if ((needs & WITH_ANY_JACOBIAN &
         ~fw_jacobians_features(config->has_jacobians ? &config->jacobians : NULL)) != 0) {
        return "jacobians: [...]";
    }
    const bool fluxes =
        config->has_fluxes || config->adjust || config->feedback || config->has_equilibrium;
    return !fluxes && (needs & WITH_FLUXES) != 0 ? "fluxes: true" : NULL;
}

/* Those on request come first, since a message has room for only so many. The others may be named
 * too, although a run stores them whenever it computes them. */
static void list_names(const char **names)
{
    for (int others = 0; others < 2; others++) {
        const VariableRow *row = NULL;
        for (size_t i = 0; (row = fw_variable_row(i)) != NULL; i++) {
            if (row->on_request != others && !row->internal &&
                (row->needs & (WITH_CROSS_SECTION | WITH_AMOUNT)) == 0) {
                *names++ = row->variable.name;
            }
        }
    }
}

/* With channels, either of a spectrum's names will do. */
static bool names_a_channel_variable(const Node *entry, const char *const *names, int *index)
{
    for (int i = 0; entry->kind == NODE_TEXT && names[i] != NULL; i++) {
        const char *other = fw_variable_find(names[i])->channel_name;
        if (other != NULL && fw_word_equal(entry->text, other)) {
            *index = i;
            return true;
        }
    }
    return false;
}

static fw_status read_variables(const Decoder *decoder, const Key *key, const Node *node,
                                void *target)
{
    Config *config = fw_key_member(key, target);
    const char *names[MOST_VARIABLES + 1] = {0};
    bool named[MOST_VARIABLES] = {false};
    list_names(names);
    const bool single = node->kind != NODE_LIST;
    for (const Node *entry = single ? node : node->first; entry != NULL;
         entry = single ? NULL : entry->next) {
        int index = 0;
        if (config->channel_count == 0 || !names_a_channel_variable(entry, names, &index)) {
            TRY(fw_value_word(decoder, entry, names, &index));
        }
        const VariableRow *row = fw_variable_find(names[index]);
        const char *missing = missing_key(config, row->needs);
        if (missing != NULL) {
            return REFUSE(entry, decoder->error, "%s needs \"%s\"", names[index], missing);
        }
        named[index] = row->on_request;
    }
    const char **variables =
        fw_document_allocate(config->document, MOST_VARIABLES, sizeof *variables);
    if (variables == NULL) {
        return OUT_OF_MEMORY(decoder->error);
    }
    config->variables = variables;
    config->variable_count = 0;
    for (size_t i = 0; names[i] != NULL; i++) {
        variables[config->variable_count] = names[i];
        config->variable_count += named[i];
    }
    return FW_OK;
}

static Node *write_variables(const Encoder *encoder, const Key *key, const void *target)
{
    const Config *config = fw_key_member(key, target);
    Node *list = fw_node_create(encoder->document, NODE_LIST, (Place){0});
    for (size_t i = 0; i < config->variable_count; i++) {
        fw_node_append(list, fw_value_write_text(encoder, config->variables[i]));
    }
    return list;
}

const ValueType fw_type_variables = {read_variables, write_variables};
