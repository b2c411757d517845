/* Keys as rows of tables. A row says where a value lies in a struct and what type it has; the type
 * reads it from the tree and writes it back. A new key is one member and one row in keys.c. */
#ifndef FARWING_CONFIG_KEY_H
#define FARWING_CONFIG_KEY_H

#include "base/units.h"
#include "config/document.h"

typedef struct Key Key;

typedef struct {
    Document *document;
    Config *config; /* holds the keys of the rows above the current one */
    fw_error *error;
} Decoder;

typedef struct {
    Document *document;
    Purpose purpose;
    bool anonymous; /* leave out the names of files */
} Encoder;

/* `target` is the struct that the key's offsets refer to. Writing gives null to leave a key out. */
typedef struct {
    fw_status (*read)(const Decoder *decoder, const Key *key, const Node *node, void *target);
    Node *(*write)(const Encoder *encoder, const Key *key, const void *target);
} ValueType;

struct Key {
    const char *name; /* null ends a table */
    const ValueType *type;
    size_t offset;       /* of the value, or of the pointer to a list's entries */
    size_t count_offset; /* of a list's count */
    bool optional;       /* a bool at `given_offset` says whether the key was given */
    size_t given_offset;
    bool omit_zero;    /* zero stands for a value that was not given */
    unsigned purposes; /* bits of the Purposes that take the key; 0 for all */
    /* Whether the key has a meaning beside the others, and so is written; null for always. */
    bool (*applies)(const void *target);
    bool required; /* wherever it applies */

    bool positive;      /* numbers must be above zero */
    double least, most; /* the range of a number, if `most` is not 0; the longest list */
    const char *suffix; /* the one unit that may follow a number, or null */
    Quantity quantity;
    bool inverted;                     /* the member is the opposite of the flag */
    const char *const *words;          /* choices, in the order of the enum; null ends them */
    bool (*is_name)(const char *text); /* whether a value is a built-in name and not a path */
    const Key *inner;                  /* a section's table, or the row for each entry of a list */
    size_t size;                       /* of each entry of a list */
    const char *example;               /* of a value, for messages */
};

extern const ValueType fw_type_number;   /* double */
extern const ValueType fw_type_quantity; /* double, from a number and a unit */
extern const ValueType fw_type_count;    /* size_t */
extern const ValueType fw_type_flag;     /* bool */
extern const ValueType fw_type_choice;   /* an enum */
extern const ValueType fw_type_text;     /* const char * */
extern const ValueType fw_type_path;     /* const char *, made absolute */
extern const ValueType fw_type_gas;      /* const char *, made canonical */
extern const ValueType fw_type_section;  /* a struct */
extern const ValueType fw_type_list;     /* one value stands for a list of one */
/* Mappings to lists of structs that start with the entry's name, or with its gas. */
extern const ValueType fw_type_by_name;
extern const ValueType fw_type_by_gas;

/* The keys whose values take more than one form, from forms.c and file_forms.c. */
extern const ValueType fw_type_version, fw_type_range, fw_type_spectral_unit, fw_type_model,
    fw_type_groups, fw_type_shape_option, fw_type_gas_model, fw_type_instrument, fw_type_basis,
    fw_type_planet, fw_type_surface_values, fw_type_continuum, fw_type_cross_sections,
    fw_type_switched, fw_type_bands, fw_type_adjust, fw_type_lapse_rate, fw_type_variables;

/* A list whose entries may stand for several each (value_lists.c). */
extern const ValueType fw_type_listing_entries;
extern const ValueType fw_type_elevation; /* from forms.c */
extern const ValueType fw_type_jacobians;

/* The top level's table, and the table of an entry of `paths`. */
extern const Key fw_keys[];
extern const Key fw_path_keys[];
extern const Key fw_channel_entry;
extern const char *const fw_path_kind_names[];

static inline void *fw_key_member(const Key *key, const void *target)
{
    return (char *)target + key->offset;
}

/* Reads or writes one key, minding its `optional`, `applies` and `purposes`. */
fw_status fw_key_read(const Decoder *decoder, const Key *key, const Node *node, void *target);
Node *fw_key_write(const Encoder *encoder, const Key *key, const void *target);

/* Parts for types. The first refuses anything but a single value. */
fw_status fw_value_text(const Decoder *decoder, const Node *node, const char **text);
fw_status fw_value_word(const Decoder *decoder, const Node *node, const char *const *words,
                        int *index);
fw_status fw_value_gas(const Decoder *decoder, const Node *node, const char *name,
                       const char **gas);
Node *fw_value_write_text(const Encoder *encoder, const char *text);
void fw_value_add_member(Node *mapping, const char *key, Node *value); /* skips a null value */

/* The defaults that the keys are read on top of; then those that depend on other keys, and the
 * checks across keys. */
fw_status fw_config_preset(Config *config, fw_error *error);
fw_status fw_config_resolve(Config *config, fw_error *error);
fw_status fw_config_preset_downloads(Config *config, fw_error *error);  /* part of the first */
fw_status fw_config_resolve_jacobians(Config *config, fw_error *error); /* part of the second */
fw_status fw_config_resolve_channels(Config *config, fw_error *error);  /* likewise */
fw_status fw_config_resolve_sun(Config *config, fw_error *error);       /* part of the second */
/* The part of the second which concerns `spectrum`, for keys that build on it. */
fw_status fw_config_check_spectrum(Config *config, fw_error *error);
/* The options that a gas starts from, before its entry in `per_gas`, which may be null. */
ModelOptions fw_config_inherited_model(const Config *config, const char *gas, const Node *entry);

#endif
