/* Physical constants (CODATA 2018). Inside the library, wavenumbers are in cm-1, temperatures in
 * K and columns in molecules/cm2; every other quantity states its unit where it is declared. */
#ifndef FARWING_BASE_CONSTANTS_H
#define FARWING_BASE_CONSTANTS_H

#define PI 3.14159265358979323846
#define SQRT_PI 1.77245385090551602730

#define SPEED_OF_LIGHT 299792458.0     /* m/s */
#define BOLTZMANN 1.380649e-23         /* J/K */
#define AVOGADRO 6.02214076e23         /* 1/mol */
#define FIRST_RADIATION 1.191042972e-8 /* 2hc^2, W m-2 sr-1 (cm-1)-4 */
#define SECOND_RADIATION 1.438776877   /* hc/k, cm K */
#define PASCAL_PER_ATM 101325.0        /* Pa */
#define GHZ_PER_WAVENUMBER 29.9792458  /* GHz cm */
#define REFERENCE_TEMPERATURE 296.0    /* K, of HITRAN's parameters */
#define SPACE_TEMPERATURE 2.725        /* K */
#define STANDARD_GRAVITY 9.80665       /* m/s2 */
#define MOLAR_MASS_DRY_AIR 28.964      /* g/mol */
#define MOLAR_MASS_WATER 18.015        /* g/mol */

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#endif
