/* A column whose temperatures are the unknowns of an equilibrium: how convection bounds them, and
 * what profile they make.
 *
 * The unknowns stand at nodes. Node 0 is the surface, and node l + 1 the middle of layer l, so
 * level i lies between nodes i and i + 1. Temperatures on the levels would not do: the heating of
 * layers cannot see a zigzag in them. */
#ifndef FARWING_CLIMATE_CONVECTION_H
#define FARWING_CLIMATE_CONVECTION_H

#include "column/options.h"

typedef struct {
    EquilibriumOptions options;
    const Profile *given; /* borrowed: its pressures, gases and humidity stay */
    size_t count;         /* of nodes, and so of levels */
    double *temperature;  /* K, [node] */
    bool *convects;       /* [level]: whether convection carries heat across it */
    Profile profile;      /* as fw_convective_column_update last made it */
} ConvectiveColumn;

/* Starts from the given temperatures, with convection up to the tropopause. Free the column even
 * after a failure. */
fw_status fw_convective_column_create(const Profile *given, EquilibriumOptions options,
                                      ConvectiveColumn *column, fw_error *error);
/* Takes the temperatures and the convection of a column with as many nodes. */
void fw_convective_column_follow(ConvectiveColumn *column, const ConvectiveColumn *leader);
void fw_convective_column_free(ConvectiveColumn *column);

/* The coldest that the node above a level may be, if the one below has this temperature. */
double fw_convective_ascent(const ConvectiveColumn *column, size_t level, double temperature);

/* Puts the nodes on the critical lapse rate where the air convects, and nowhere beyond it. Then
 * makes the profile: levels, humidity and altitudes. False if the vapour would exceed the air. */
bool fw_convective_column_update(ConvectiveColumn *column);

/* The top of the convection that starts at the surface, as a level; 0 if there is none. It lies in
 * the layer below that level. */
size_t fw_convective_top(const ConvectiveColumn *column);

#endif
