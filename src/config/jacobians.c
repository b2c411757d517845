/* The key `jacobians`: a list of what they are to, or a mapping with `of` and `to`. */
#include <string.h>

#include "base/constants.h"
#include "base/limits.h"
#include "base/word.h"
#include "config/key.h"

typedef struct {
    int of;
    const char *const *to;
    size_t count;
} JacobianKeys;

static const char *const quantities[] = {"brightness_temperature", "radiance", NULL};

static const struct {
    const char *name;
    size_t offset;
} flags[] = {{"temperature", offsetof(JacobianOptions, temperature)},
             {"surface_temperature", offsetof(JacobianOptions, surface_temperature)},
             {"emissivity", offsetof(JacobianOptions, emissivity)}};

/* Any word that is not near one of the flags is taken for a gas. */
static fw_status read_entry(const Decoder *decoder, const Key *key, const Node *node, void *target)
{
    const char **name = target;
    TRY(fw_value_text(decoder, node, name));
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if (fw_word_equal(*name, flags[i].name)) {
            *name = flags[i].name;
            return FW_OK;
        }
    }
    const char *given = *name;
    if (fw_type_gas.read(decoder, key, node, target) != FW_OK) {
        return REFUSE(node, decoder->error,
                      "unknown value \"%.80s\"; choose from temperature, surface_temperature, "
                      "emissivity and the formulas of the gases",
                      given);
    }
    return FW_OK;
}

static Node *write_entry(const Encoder *encoder, const Key *key, const void *target)
{
    return fw_type_text.write(encoder, key, target);
}

static const ValueType entry_type = {read_entry, write_entry};
static const Key entry = {.type = &entry_type};
static const Key keys[] = {
    {"of", &fw_type_choice, .offset = offsetof(JacobianKeys, of), .words = quantities},
    {"to", &fw_type_list, .offset = offsetof(JacobianKeys, to),
     .count_offset = offsetof(JacobianKeys, count), .size = sizeof(char *), .inner = &entry,
     .most = MAX_YAML_KEYS},
    {0},
};
static const Key section = {
    .type = &fw_type_section, .inner = keys, .example = "{of: radiance, to: [temperature]}"};

static fw_status read_jacobians(const Decoder *decoder, const Key *key, const Node *node,
                                void *target)
{
    Config *config = fw_key_member(key, target);
    JacobianKeys given = {0};
    TRY(fw_key_read(decoder, node->kind == NODE_MAPPING ? &section : &keys[1], node, &given));
    if (given.count == 0 && node->kind == NODE_MAPPING) {
        return REFUSE(node, decoder->error, "say what they are to, as in %s", section.example);
    }
    const char **gases = fw_document_allocate(decoder->document, given.count, sizeof *gases);
    if (gases == NULL) {
        return OUT_OF_MEMORY(decoder->error);
    }
    JacobianOptions *options = &config->jacobians;
    *options = (JacobianOptions){.of_radiance = given.of == 1, .gases = gases};
    config->has_jacobians = given.count > 0;
    for (size_t i = 0; i < given.count; i++) {
        for (size_t earlier = 0; earlier < i; earlier++) {
            if (strcmp(given.to[i], given.to[earlier]) == 0) {
                return REFUSE(node, decoder->error, "%s is listed twice", given.to[i]);
            }
        }
        size_t flag = 0;
        while (flag < COUNT_OF(flags) && given.to[i] != flags[flag].name) {
            flag++;
        }
        if (flag < COUNT_OF(flags)) {
            *((bool *)options + flags[flag].offset) = true;
        } else {
            gases[options->gas_count++] = given.to[i];
        }
    }
    return FW_OK;
}

static Node *write_jacobians(const Encoder *encoder, const Key *key, const void *target)
{
    const Config *config = fw_key_member(key, target);
    const JacobianOptions *options = &config->jacobians;
    const char *names[MAX_YAML_KEYS];
    JacobianKeys written = {options->of_radiance, names, 0};
    for (size_t flag = 0; flag < COUNT_OF(flags); flag++) {
        names[written.count] = flags[flag].name;
        written.count += *((const bool *)options + flags[flag].offset);
    }
    for (size_t j = 0; j < options->gas_count; j++) {
        names[written.count++] = options->gases[j];
    }
    return config->has_jacobians ? fw_key_write(encoder, &section, &written) : NULL;
}

const ValueType fw_type_jacobians = {read_jacobians, write_jacobians};

/* What the Jacobians are of is stored beside them. */
fw_status fw_config_resolve_jacobians(Config *config, fw_error *error)
{
    const char *quantity = quantities[config->jacobians.of_radiance];
    const char **variables =
        fw_document_allocate(config->document, config->variable_count + 1, sizeof *variables);
    if (variables == NULL) {
        return OUT_OF_MEMORY(error);
    }
    bool stored = !config->has_jacobians || config->path_count == 0;
    for (size_t i = 0; i < config->variable_count; i++) {
        variables[i] = config->variables[i];
        stored |= strcmp(variables[i], quantity) == 0;
    }
    variables[config->variable_count] = quantity;
    config->variables = variables;
    config->variable_count += !stored;
    return FW_OK;
}
