/* Building the moment tree of a group. */
#ifndef FARWING_ABSORPTION_FAST_MOMENTS_H
#define FARWING_ABSORPTION_FAST_MOMENTS_H

#include "absorption/fast/plan.h"

/* The states of a group's lines, box after box, with centres from zero. The arrays are padded. */
typedef struct {
    double *states[STATE_COUNT];
    uint32_t *numbers; /* of those lines in the group */
    size_t capacity;
    BoxLines *boxes; /* each box of the group, and one more; `first` counts the group's lines */
    size_t *stored;  /* likewise, where each box starts in `states` */
    size_t box_count;
    size_t box_capacity;
    double *moments; /* for each box; then reused for each level above */
    bool *occupied;
} GroupScratch;

/* Sums over all lines of a group, of the weight w and the isolated width. */
typedef struct {
    double weight, weight_squared, weight_cubed;
    double width_weight, width_weight_squared;
} GroupTotals;

/* A line's wing is left out if weight (width + added) is below `threshold`. Lines at a crowding c
 * add up to (2 + 12 c box_width) times one line's wing. */
typedef struct {
    double threshold;
    double added; /* cm-1 */
} WingScreen;

/* For a group's lines from `low` to `high` cm-1. */
WingScreen fw_wing_screen(const FastSum *sum, const GasInSlab *slab, const GroupSketch *sketch,
                          double low, double high);

/* Lists in the scratch the lines whose far wings matter. Starts the totals and the boxes' sums with
 * the other lines, which are so weak that either precision will do. */
KERNEL_DECLARE(void, fw_group_screen,
               (const FastSum *sum, const LineGroup *group, GroupScratch *scratch,
                GroupTotals *totals));

/* Stores the listed lines as they are in the slab, with their isolated widths, and adds them to the
 * totals and the boxes' sums. Stores no state after the weight. */
KERNEL64_DECLARE(void, fw_group_scale,
                 (const LineGroup *group, GroupScratch *scratch, GroupTotals *totals));

/* Turns the stored states into the model's, and gives each box's moments. */
KERNEL64_DECLARE(void, fw_box_moments,
                 (const FastSum *sum, const LineGroup *group, GroupScratch *scratch));

/* Adds a child's moments to those of its parent; `side` is 0 for the lower child. */
KERNEL64_DECLARE(void, fw_moments_to_parent,
                 (const FastSum *sum, const MomentTree *tree, const double *child, int side,
                  double *parent));

/* The doubles that each of a node's two rows of moments takes. */
static inline size_t fw_moment_row(const MomentTree *tree)
{
    return ((size_t)tree->moment_count + 7) / 8 * 8;
}

/* For lines at these positions, the first sets the sketch's first and last box, and the second also
 * where each box starts. */
void fw_group_find_extent(const FastSum *sum, const double *position, size_t count,
                          GroupSketch *sketch);
fw_status fw_group_find_boxes(const FastSum *sum, const double *position, size_t count,
                              GroupSketch *sketch, fw_error *error);

/* Shapes the scratch for a group with these boxes. */
fw_status fw_group_scratch_prepare(const GroupSketch *sketch, LineGroup *group,
                                   GroupScratch *scratch, fw_error *error);
void fw_group_scratch_free(GroupScratch *scratch);

/* Sets how many moments the group's tree needs, from the boxes' sums and a typical width. */
void fw_moment_tree_size(const FastSum *sum, LineGroup *group, const GroupScratch *scratch,
                         double width);

/* From the scratch's states to the group's tree. */
fw_status fw_moment_tree_build(const FastSum *sum, LineGroup *group, GroupScratch *scratch,
                               fw_error *error);
void fw_moment_tree_free(MomentTree *tree);

/* Lists the groups of a gas that are felt in a slab, once the boxes are known. */
fw_status fw_groups_choose(const FastSum *sum, GasInSlab *slab, fw_error *error);

/* Builds a group and its other members, with a scratch for each of BRANCH_COUNT branches. */
fw_status fw_group_build(const FastSum *sum, LineGroup *groups, GroupScratch *scratch,
                         fw_error *error);
void fw_group_free(LineGroup *group);

#endif
