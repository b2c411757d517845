/* A few of many thin layers, from whose line absorption that of the others follows.
 *
 * Within a run of similar layers, the absorption by each molecule of air is a smooth function of
 * pressure, temperature and the amounts. So at every wavenumber, that of one layer is nearly the
 * same linear combination of that of a few others, the anchors. Anchors and combinations are found
 * for a family of trial lines, which stand for any real ones. */
#ifndef FARWING_OPTICS_ANCHORS_H
#define FARWING_OPTICS_ANCHORS_H

#include "base/array.h"
#include "optics/slabs.h"

/* A layer's optical depth is the sum of `count` adjoining anchors', each times its factor. */
typedef struct {
    size_t first, count;
    size_t first_factor;
} Combination;

typedef struct {
    Slabs slabs;               /* the anchors, with floors that keep to the layers' */
    Combination *combinations; /* one for each layer */
    DoubleArray factors;
    /* The most that a relative error of the anchors can grow in a layer; 1 unless each counts. */
    double magnification;
} Anchors;

typedef struct {
    const Spectroscopy *spectroscopy;
    double error; /* relative, in any layer */
    /* Whether each layer's floor holds by itself. Otherwise only the sum over a run of them does.
     */
    bool each_layer;
} AnchorRequest;

/* Free them even after a failure. */
fw_status fw_anchors_create(const AnchorRequest *request, const Slabs *layers, Anchors *anchors,
                            fw_error *error);
void fw_anchors_free(Anchors *anchors); /* accepts zeroed ones */

#endif
