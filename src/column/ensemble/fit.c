/* Orthogonal least squares (Chen, Billings and Luo 1989): take the point that most reduces the
 * error once all weights are fitted anew, and drop any whose weight then turns negative. It works
 * on a Cholesky factor of the points' products, of which it needs one column a step. */
#include "column/ensemble/fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each weighted term is taken to err by the root of this, relatively. It keeps the fit from leaning
 * on differences that the terms' single precision or the next column would not keep. */
#define RIDGE 1e-8
#define RUNG_RATIO 3.0

enum {
    MOST_CHOSEN = 400,
    PATIENCE = 60 /* steps without a better fit of the other rows, before it gives up */
};

typedef struct {
    const FitProblem *problem;
    size_t count; /* of the chosen */
    size_t chosen[MOST_CHOSEN];
    double projected[MOST_CHOSEN]; /* the sums, along each row of the factor */
    double weight[MOST_CHOSEN];
    double *factor; /* [chosen][point] */
    /* For each point: its squared size, and what the chosen leave of that and of its product with
     * the sums. A point that was once chosen has a size of 0. */
    double *size, *left, *pull;
    double *vector; /* [row] */
} Greedy;

static void start(Greedy *greedy)
{
    const FitProblem *problem = greedy->problem;
    KERNEL64_SELECT(fw_fit_products, problem->isa)(problem, problem->sums, greedy->pull);
    for (size_t point = 0; point < problem->count; point++) {
        const float *terms = problem->terms + point * problem->rows;
        double size = 0;
#pragma omp simd reduction(+ : size)
        for (size_t row = 0; row < problem->fitted; row++) {
            size += (double)terms[row] * terms[row];
        }
        greedy->size[point] = size;
        greedy->left[point] = (1 + RIDGE) * size;
    }
}

/* The count of points if none would help. */
static size_t best_point(const Greedy *greedy)
{
    size_t best = greedy->problem->count;
    double most = 0;
    for (size_t point = 0; point < greedy->problem->count; point++) {
        const double pull = greedy->pull[point];
        if (greedy->size[point] > 0 && pull > 0 && pull * pull > most * greedy->left[point]) {
            most = pull * pull / greedy->left[point];
            best = point;
        }
    }
    return best;
}

/* Takes a row of the factor out of what is left, or with a sign of -1 gives it back. */
static void project(Greedy *greedy, size_t index, double sign)
{
    const double *row = greedy->factor + index * greedy->problem->count;
    for (size_t point = 0; point < greedy->problem->count; point++) {
        greedy->left[point] -= sign * row[point] * row[point];
        greedy->pull[point] -= sign * row[point] * greedy->projected[index];
    }
}

static void choose(Greedy *greedy, size_t point)
{
    const FitProblem *problem = greedy->problem;
    double *row = greedy->factor + greedy->count * problem->count;
    for (size_t i = 0; i < problem->fitted; i++) {
        greedy->vector[i] = problem->terms[point * problem->rows + i];
    }
    KERNEL64_SELECT(fw_fit_products, problem->isa)(problem, greedy->vector, row);
    for (const double *earlier = greedy->factor; earlier < row; earlier += problem->count) {
        const double along = earlier[point];
#pragma omp simd
        for (size_t i = 0; i < problem->count; i++) {
            row[i] -= along * earlier[i];
        }
    }
    const double length = sqrt(greedy->left[point]);
    for (size_t i = 0; i < problem->count; i++) {
        row[i] /= length;
    }
    row[point] = length;
    greedy->size[point] = 0;
    greedy->chosen[greedy->count] = point;
    greedy->projected[greedy->count] = greedy->pull[point] / length;
    project(greedy, greedy->count++, 1);
}

static void rotate(double cosine, double sine, double *upper, double *lower, size_t count)
{
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        const double turned = cosine * upper[i] + sine * lower[i];
        lower[i] = cosine * lower[i] - sine * upper[i];
        upper[i] = turned;
    }
}

/* Givens's rotations make the factor triangular again. */
static void drop(Greedy *greedy, size_t index)
{
    const size_t count = greedy->problem->count;
    greedy->count--;
    for (size_t i = index; i < greedy->count; i++) {
        const size_t point = greedy->chosen[i] = greedy->chosen[i + 1];
        double *upper = greedy->factor + i * count;
        const double length = hypot(upper[point], upper[count + point]);
        const double cosine = upper[point] / length;
        const double sine = upper[count + point] / length;
        rotate(cosine, sine, upper, upper + count, count);
        rotate(cosine, sine, &greedy->projected[i], &greedy->projected[i + 1], 1);
    }
    project(greedy, greedy->count, -1);
}

/* Gives the place of the lowest weight if that is not positive, and else the count. */
static size_t solve(Greedy *greedy)
{
    size_t lowest = greedy->count;
    for (size_t i = greedy->count; i-- > 0;) {
        const double *row = greedy->factor + i * greedy->problem->count;
        double rest = greedy->projected[i];
        for (size_t j = i + 1; j < greedy->count; j++) {
            rest -= row[greedy->chosen[j]] * greedy->weight[j];
        }
        greedy->weight[i] = rest / row[greedy->chosen[i]];
        if (!(greedy->weight[i] > (lowest < greedy->count ? greedy->weight[lowest] : 0))) {
            lowest = i;
        }
    }
    return lowest;
}

static double other_error(const Greedy *greedy)
{
    const FitProblem *problem = greedy->problem;
    double *miss = memcpy(greedy->vector, problem->sums, problem->rows * sizeof *miss);
    for (size_t i = 0; i < greedy->count; i++) {
        const float *terms = problem->terms + greedy->chosen[i] * problem->rows;
#pragma omp simd
        for (size_t row = problem->fitted; row < problem->rows; row++) {
            miss[row] -= greedy->weight[i] * terms[row];
        }
    }
    double squared = 0;
    for (size_t row = problem->fitted; row < problem->rows; row++) {
        squared += miss[row] * miss[row];
    }
    return squared;
}

static void keep(const Greedy *greedy, size_t first_rung, double *weights)
{
    const size_t count = greedy->problem->count;
    memset(weights + first_rung * count, 0, (FIT_RUNGS - first_rung) * count * sizeof *weights);
    for (size_t rung = first_rung; rung < FIT_RUNGS; rung++) {
        for (size_t i = 0; i < greedy->count; i++) {
            weights[rung * count + greedy->chosen[i]] = greedy->weight[i];
        }
    }
}

static void climb(Greedy *greedy, double *weights)
{
    start(greedy);
    double allowance = greedy->problem->allowance;
    double least = INFINITY;
    size_t rung = 0;
    for (size_t waited = 0; waited < PATIENCE && greedy->count < MOST_CHOSEN; waited++) {
        const double error = other_error(greedy);
        if (error < least) {
            least = error;
            waited = 0;
            keep(greedy, rung, weights);
        }
        while (rung < FIT_RUNGS && least <= allowance * (double)greedy->count) {
            allowance /= RUNG_RATIO;
            rung++;
        }
        const size_t point = best_point(greedy);
        if (rung == FIT_RUNGS || point == greedy->problem->count) {
            break;
        }
        choose(greedy, point);
        for (size_t lowest = solve(greedy); lowest < greedy->count; lowest = solve(greedy)) {
            drop(greedy, lowest);
        }
    }
}

fw_status fw_fit_weights(const FitProblem *problem, double *weights, fw_error *error)
{
    const size_t count = problem->count;
    double *memory = calloc((MOST_CHOSEN + 3) * count + problem->rows, sizeof *memory);
    if (memory == NULL) {
        return OUT_OF_MEMORY(error);
    }
    Greedy greedy = {problem,
                     .size = memory,
                     .left = memory + count,
                     .pull = memory + 2 * count,
                     .vector = memory + 3 * count,
                     .factor = memory + 3 * count + problem->rows};
    keep(&greedy, 0, weights);
    climb(&greedy, weights);
    free(memory);
    return FW_OK;
}
