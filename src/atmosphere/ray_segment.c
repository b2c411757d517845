#include "atmosphere/ray_segment.h"

#include <math.h>

#include "atmosphere/air.h"

/* How far, in m, the air along a ray may on average lie from the air of the vertical column. With
 * water's scale height of 2 km, its amount is then off by 0.2 % in that layer. */
#define LARGEST_OFFSET 5.0

/* The air along a passage: the nodes, and the column that each stands for. */
typedef struct {
    RayNodes nodes;
    double column[MAX_RAY_NODES]; /* molecules/cm2 */
    double total_column;
    double length; /* m */
    double mean_share;
} Passage;

static void measure(const Bending *bending, const Shell *shell, double low, double high,
                    Passage *passage)
{
    const RayNodes *nodes = &passage->nodes;
    fw_bending_nodes(bending, shell, low, high, &passage->nodes);
    double moment = 0.0;
    passage->total_column = 0.0;
    passage->length = 0.0;
    for (size_t n = 0; n < nodes->count; n++) {
        passage->column[n] = 100.0 * nodes->length[n] * fw_shell_density(shell, nodes->share[n]);
        passage->total_column += passage->column[n];
        passage->length += nodes->length[n];
        moment += passage->column[n] * nodes->share[n];
    }
    passage->mean_share = moment / passage->total_column;
}

/* The mean along the passage of a quantity that is exponential between the shell's levels. */
static double mean_along(const Passage *passage, const double ends[2])
{
    double sum = 0.0;
    for (size_t n = 0; n < passage->nodes.count; n++) {
        sum +=
            passage->column[n] * fw_interpolate_amount(ends[0], ends[1], passage->nodes.share[n]);
    }
    return sum / passage->total_column;
}

/* The levels give the shape within the layer, and the layer gives the size. The two differ when a
 * file has its own layer values. */
static void fill_own_layer(const Shell *shell, const Passage *passage, const Layer *whole,
                           Layer *own)
{
    const Profile *profile = shell->profile;
    own->length = passage->length;
    own->air_column = whole->air_column * passage->total_column / fw_shell_air_column(shell);
    own->pressure = whole->pressure * mean_along(passage, profile->pressure + shell->level) /
                    fw_shell_mean_pressure(shell);
    own->temperature = fw_shell_temperature(shell, passage->mean_share) *
                       (whole->temperature / fw_shell_mean_temperature(shell));
    for (size_t g = 0; g < profile->gas_count; g++) {
        const ProfileGas *gas = &profile->gases[g];
        const double vertical = fw_shell_mean_fraction(shell, gas);
        const double along = mean_along(passage, gas->fraction + shell->level);
        own->fraction[g] =
            fmin(whole->fraction[g] * (vertical > 0.0 ? along / vertical : 1.0), 1.0);
    }
}

fw_status fw_passage_segment(const Bending *bending, size_t layer, double low, double high,
                             size_t *spare_layers, Layers *layers, Segment *segment,
                             fw_error *error)
{
    const Shell shell = fw_shell(bending->profile, layer);
    const bool whole = low == shell.bottom && high == bending->profile->altitude[layer + 1];
    *segment = (Segment){
        .layer = layer,
        .factor = 1.0,
        .shell = layer,
        .far_temperature = fw_shell_temperature(&shell, (low - shell.bottom) / shell.thickness),
        .near_temperature = fw_shell_temperature(&shell, (high - shell.bottom) / shell.thickness)};
    if (whole && bending->invariant == -bending->profile->planet.radius) {
        return FW_OK; /* vertical */
    }

    Passage passage;
    measure(bending, &shell, low, high, &passage);
    if (whole) {
        const double offset = (passage.mean_share - fw_shell_mean_share(&shell)) * shell.thickness;
        if (fabs(offset) <= LARGEST_OFFSET || *spare_layers == 0) {
            segment->factor = passage.total_column / fw_shell_air_column(&shell);
            return FW_OK;
        }
        --*spare_layers;
    }
    Layer *own;
    TRY(fw_layers_append(layers, &own, error));
    fill_own_layer(&shell, &passage, &layers->layer[layer], own);
    own->bottom_temperature = segment->far_temperature;
    own->top_temperature = segment->near_temperature;
    segment->layer = layers->total - 1;
    return FW_OK;
}
