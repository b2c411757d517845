/* A ray's passage through one layer, turned into a factor on a layer's optical depth. */
#ifndef FARWING_ATMOSPHERE_RAY_SEGMENT_H
#define FARWING_ATMOSPHERE_RAY_SEGMENT_H

#include <stddef.h>

#include "atmosphere/bending.h"
#include "atmosphere/layers.h"
#include "atmosphere/ray.h"

/* Makes the segment for light that rises through the profile's layer `layer`, from `low` to `high`
 * in m. One factor serves all gases only if the ray meets the layer's air evenly. So a passage
 * through part of a layer gets a layer of its own, and so does one that lingers near the layer's
 * bottom, as long as `spare_layers` lasts. */
fw_status fw_passage_segment(const Bending *bending, size_t layer, double low, double high,
                             size_t *spare_layers, Layers *layers, Segment *segment,
                             fw_error *error);

#endif
