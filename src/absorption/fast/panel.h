/* A panel is a polynomial on one interval, held as its values at 16 Chebyshev nodes. */
#ifndef FARWING_ABSORPTION_FAST_PANEL_H
#define FARWING_ABSORPTION_FAST_PANEL_H

enum {
    PANEL_NODES = 16,
    PANEL_HALF = PANEL_NODES / 2
};

/* The nodes are symmetric, so a polynomial's even and odd parts map apart, in half the work. Folded
 * values are v(j) + v(15 - j) at j, and v(j) - v(15 - j) at 15 - j, for j below 8. Coefficients are
 * kept with those of even degree first. */
typedef enum {
    PANEL_TO_LEFT,      /* from folded values to the values at the nodes of the left half */
    PANEL_TO_CHEBYSHEV, /* from folded values */
    /* From Chebyshev coefficients to powers. Going there from values in one step would round far
     * worse. */
    PANEL_TO_POWERS,
    PANEL_MAP_COUNT
} PanelMap;

/* Nodes lie in (-1, 1), ascending. Maps are indexed [map][input][output]. */
typedef struct {
    _Alignas(64) double nodes[PANEL_NODES];
    double maps[PANEL_MAP_COUNT][PANEL_NODES][PANEL_NODES];
    float nodes_single[PANEL_NODES];
    float maps_single[PANEL_MAP_COUNT][PANEL_NODES][PANEL_NODES];
} PanelTables;

void fw_panel_tables(PanelTables *tables);

#endif
