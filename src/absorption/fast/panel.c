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

/* T(k) = 2x T(k - 1) - T(k - 2) */
static void fill_powers(double powers[PANEL_NODES][PANEL_NODES])
{
    powers[0][0] = 1.0;
    powers[1][1] = 1.0;
    for (int k = 2; k < PANEL_NODES; k++) {
        for (int power = 0; power <= k; power++) {
            const double raised = power > 0 ? 2.0 * powers[k - 1][power - 1] : 0.0;
            powers[k][power] = raised - powers[k - 2][power];
        }
    }
}

void fw_panel_tables(PanelTables *tables)
{
    memset(tables, 0, sizeof *tables);
    double angles[PANEL_NODES];
    for (int j = 0; j < PANEL_NODES; j++) {
        angles[j] = PI * (PANEL_NODES - j - 0.5) / PANEL_NODES;
        tables->nodes[j] = cos(angles[j]);
        tables->nodes_single[j] = (float)tables->nodes[j];
    }
    fill_powers(tables->maps[PANEL_TO_POWERS]);
    for (int j = 0; j < PANEL_NODES; j++) {
        for (int k = 0; k < PANEL_NODES; k++) {
            const double half = tables->nodes[k] / 2.0;
            tables->maps[PANEL_TO_LEFT][j][k] = lagrange(tables->nodes, j, half - 0.5);
            tables->maps[PANEL_TO_RIGHT][j][k] = lagrange(tables->nodes, j, half + 0.5);
            tables->maps[PANEL_TO_CHEBYSHEV][j][k] =
                (k == 0 ? 1.0 : 2.0) / PANEL_NODES * cos(k * angles[j]);
            for (int map = 0; map < PANEL_MAP_COUNT; map++) {
                tables->maps_single[map][j][k] = (float)tables->maps[map][j][k];
            }
        }
    }
}
