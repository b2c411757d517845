#include "absorption/fast/panel.h"

#include <math.h>
#include <string.h>

#include "base/constants.h"

static double lagrange(const double *nodes, int node, double x)
{
    double value = 1.0;
    for (int other = 0; other < PANEL_NODES; other++) {
        if (other != node) {
            value *= (x - nodes[other]) / (nodes[node] - nodes[other]);
        }
    }
    return value;
}

static int place_of_degree(int degree)
{
    return degree % 2 * PANEL_HALF + degree / 2;
}

/* T(k) = 2x T(k - 1) - T(k - 2) */
static void fill_powers(double map[PANEL_NODES][PANEL_NODES])
{
    double powers[PANEL_NODES][PANEL_NODES] = {{1.0}, {0.0, 1.0}};
    for (int k = 0; k < PANEL_NODES; k++) {
        for (int power = 0; power <= k; power++) {
            if (k >= 2) {
                const double raised = power > 0 ? 2.0 * powers[k - 1][power - 1] : 0.0;
                powers[k][power] = raised - powers[k - 2][power];
            }
            map[place_of_degree(k)][place_of_degree(power)] = powers[k][power];
        }
    }
}

static double angle_of(int node)
{
    return PI * (PANEL_NODES - node - 0.5) / PANEL_NODES;
}

void fw_panel_tables(PanelTables *tables)
{
    memset(tables, 0, sizeof *tables);
    for (int j = 0; j < PANEL_HALF; j++) {
        tables->nodes[j] = cos(angle_of(j));
        tables->nodes[PANEL_NODES - 1 - j] = -tables->nodes[j];
    }
    fill_powers(tables->maps[PANEL_TO_POWERS]);
    for (int j = 0; j < PANEL_HALF; j++) {
        const int mirror = PANEL_NODES - 1 - j;
        for (int k = 0; k < PANEL_NODES; k++) {
            const double x = tables->nodes[k] / 2.0 - 0.5;
            const double own = lagrange(tables->nodes, j, x);
            const double other = lagrange(tables->nodes, mirror, x);
            tables->maps[PANEL_TO_LEFT][j][k] = (own + other) / 2.0;
            tables->maps[PANEL_TO_LEFT][mirror][k] = (own - other) / 2.0;
            tables->maps[PANEL_TO_CHEBYSHEV][k % 2 == 0 ? j : mirror][place_of_degree(k)] =
                (k == 0 ? 1.0 : 2.0) / PANEL_NODES * cos(k * angle_of(j));
        }
    }
    for (int j = 0; j < PANEL_NODES; j++) {
        tables->nodes_single[j] = (float)tables->nodes[j];
        for (int k = 0; k < PANEL_NODES; k++) {
            for (int map = 0; map < PANEL_MAP_COUNT; map++) {
                tables->maps_single[map][j][k] = (float)tables->maps[map][j][k];
            }
        }
    }
}
