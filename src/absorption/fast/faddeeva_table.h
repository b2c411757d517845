/* The constants with which faddeeva.h reaches a given accuracy. */
#ifndef FARWING_ABSORPTION_FAST_FADDEEVA_TABLE_H
#define FARWING_ABSORPTION_FAST_FADDEEVA_TABLE_H

enum {
    MAX_RATIONAL_TERMS = 40,
    MAX_SERIES_TERMS = 20
};

typedef struct {
    double accuracy;
    /* Weideman's rational form (SIAM J. Numer. Anal. 31, 1497, 1994), highest power first. */
    int rational_terms;
    double scale; /* his L */
    double rational[MAX_RATIONAL_TERMS];
    float rational_single[MAX_RATIONAL_TERMS];
    /* Below this Im z, the rational form's absolute error would swamp the real part. */
    double small_height;
    /* The asymptotic series with k corrections holds from |z|^2 = series_from[k] outward. */
    int series_terms;
    double series_from[MAX_SERIES_TERMS + 1];
} FaddeevaTable;

/* For a relative error in the real part of about `accuracy`, from 1e-2 to 1e-12. */
void fw_faddeeva_table(double accuracy, FaddeevaTable *table);

#endif
