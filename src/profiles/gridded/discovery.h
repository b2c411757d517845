/* What the files share that find the profile in a dataset. */
#ifndef FARWING_PROFILES_GRIDDED_DISCOVERY_H
#define FARWING_PROFILES_GRIDDED_DISCOVERY_H

#include "profiles/gridded/gridded.h"

enum {
    LONGEST_LIST = 240 /* of variables, in a message */
};

/* What a variable holds (meaning.c). `evidence` is higher for a surer sign, and 0 for none. */
typedef struct {
    Heading heading;
    int evidence;
} Meaning;

enum {
    BY_NAME = 1,
    BY_STANDARD_NAME,
    BY_USER
};

/* `gas` is the label of one entry of a variable with a dimension of gases, or null. With `si`, a
 * variable that states no unit is in SI units. */
Meaning fw_variable_meaning(const DatasetVariable *variable, const char *gas, const Naming *naming,
                            bool si);

/* A variable that holds a quantity of profiles, or one entry of a variable with many gases. */
typedef struct {
    DatasetVariable *variable;
    size_t gas;
    Meaning meaning;
    bool has_unit;
    bool chosen;
} ProfileCandidate;

typedef struct {
    Gridded *grid;
    const Naming *naming;
    ProfileCandidate *candidates;
    size_t count;
    size_t capacity;
    DatasetVariable *hybrid;
} GridDiscovery;

static inline ProfileQuantity held_by(const ProfileCandidate *candidate)
{
    return candidate->meaning.heading.holds;
}

static inline bool lies_on(const DatasetVariable *variable, GridAxis axis)
{
    return fw_dataset_place(variable, axis.name) != NO_DIMENSION;
}

static inline GridAxis axis_of(const DatasetVariable *variable, size_t place)
{
    return (GridAxis){variable->dimensions[place], variable->sizes[place]};
}

/* Sets the grid's levels and layers (vertical.c), and then from the chosen candidates, its columns
 * (axes.c). */
fw_status fw_discover_vertical(GridDiscovery *discovery, fw_error *error);
fw_status fw_discover_columns(GridDiscovery *discovery, fw_error *error);
fw_status fw_discovery_refuse_unit(const ProfileCandidate *candidate, fw_error *error);

/* False if the variable has a dimension that the grid cannot place, which `stray` then names. */
bool fw_gridded_bind(const Gridded *grid, DatasetVariable *variable, GridVariable *bound,
                     const char **stray);

/* The variable that defines a hybrid coordinate along a dimension of this one, or null; and the
 * coordinate itself, for the grid's levels (hybrid.c). `surface` names the variable that it needs,
 * or is empty. */
DatasetVariable *fw_hybrid_find(const Dataset *dataset, const DatasetVariable *on);
fw_status fw_hybrid_read(Gridded *grid, DatasetVariable *coordinate, char surface[LONGEST_HEADING],
                         fw_error *error);

/* Ties the values at the surface and the place of each column (site_discovery.c). */
void fw_gridded_discover_site(Gridded *grid, const Naming *naming, const char *hybrid_surface,
                              Warnings *warnings);

#endif
