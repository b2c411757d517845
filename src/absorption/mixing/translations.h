/* The matrices that move expansions of 1/(x - y) between the boxes of a binary tree. */
#ifndef FARWING_ABSORPTION_MIXING_TRANSLATIONS_H
#define FARWING_ABSORPTION_MIXING_TRANSLATIONS_H

enum {
    MAX_MIXING_ORDER = 24 /* a multiple of the widest vector */
};

/* Takes `order` coefficients to as many others: row j is what coefficient j adds to each. */
typedef struct {
    _Alignas(64) double row[MAX_MIXING_ORDER][MAX_MIXING_ORDER];
} Translation;

/* Moments are sums of weight u^j, and fields are polynomials in u, where u runs from -1 to 1 across
 * a box. The first index is 0 for the lower box of two, and 1 for the upper. */
typedef struct {
    int order;
    Translation to_parent[2]; /* a half's moments */
    Translation to_child[2];  /* a box's field */
    /* From moments to that box's field times `half`, over 1 or 2 boxes between. */
    Translation across[2][2];
} Translations;

/* For this relative error in each term. */
void fw_mixing_translations(double accuracy, Translations *translations);

#endif
