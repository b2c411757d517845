/* Properties of moist air. `water` is always the mole fraction of vapour in moist air. */
#ifndef FARWING_ATMOSPHERE_AIR_H
#define FARWING_ATMOSPHERE_AIR_H

/* Molecules/cm3 at a pressure in Pa. */
double fw_air_density(double pressure, double temperature);
/* g/mol, from that of the dry air */
double fw_air_molar_mass(double dry, double water);

/* Saturation vapour pressure in Pa: over liquid water at any temperature, as sondes report it, and
 * over the blend of water and ice that ECMWF's relative humidity refers to. */
double fw_saturation_pressure(double temperature);
double fw_saturation_pressure_mixed(double temperature);
/* Over ice below freezing, and over liquid water above. */
double fw_saturation_pressure_stable(double temperature);

/* The geometric altitude of a geopotential height on the Earth, both in m. */
double fw_geometric_altitude(double geopotential_height);
/* Pa at an altitude in m, in the US Standard Atmosphere's troposphere, continued isothermally. */
double fw_standard_pressure(double altitude);

/* The mean over an interval of a quantity that is exponential between these positive ends. */
double fw_logarithmic_mean(double first, double second);

#endif
