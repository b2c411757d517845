/* A radiometer's channels: each is a mean over wavenumber, with a response of its own. */
#ifndef FARWING_SPECTRUM_CHANNELS_H
#define FARWING_SPECTRUM_CHANNELS_H

#include "base/array.h"
#include "base/block.h"
#include "spectrum/passband.h"

enum {
    MOST_CHANNELS = 10000,
    MOST_OFFSETS = 3
};

/* One entry of `channels`. Numbers are as they were typed, each with its unit. Null is not given.
 */
typedef struct {
    const char *name;
    const char *centre;
    const char *const *offsets; /* each splits every band in two */
    size_t offset_count;
    const char *width; /* of each band */
    const char *file;
    const char *unit; /* of the file's first column, if its heading has none */
} ChannelOptions;

/* The response is straight between knots, and zero beyond them. Two at one place make a step. */
typedef struct {
    DoubleArray wavenumber; /* cm-1, ascending */
    DoubleArray value;
    SpectralUnit unit; /* the user's */
    double width;      /* cm-1: of one band, or a file's area over its peak */
    bool corners;      /* whether it is not flat between its steps */
} Channel;

/* Starts zeroed. Read-only once made. */
typedef struct {
    size_t count;
    Channel *items;
    StringArray names;
    double *centres;     /* cm-1: the means of the responses */
    DoubleArray steps;   /* cm-1, ascending: where any response begins or ends */
    DoubleArray covered; /* cm-1, ascending pairs: where any is not zero */
    bool negative;       /* whether any is anywhere below zero */
} Channels;

/* Free them even after a failure. Then `count` is the number of the channel at fault, from 1. */
fw_status fw_channels_create(const ChannelOptions *options, size_t count, Channels *channels,
                             fw_error *error);
void fw_channels_free(Channels *channels);

/* Adds the knots of a response file. `unit` may be null. */
fw_status fw_channel_read(const char *path, const char *unit, Channel *channel, fw_error *error);

static inline double fw_channel_low(const Channel *channel)
{
    return channel->wavenumber.values[0];
}

static inline double fw_channel_high(const Channel *channel)
{
    return channel->wavenumber.values[channel->wavenumber.count - 1];
}

/* Adds to the sum of the weights, and then to that of each row. Point i of the rows, which are
 * doubles, stands for the interval from edge[i] to edge[i + 1]. `weight` is room for the points. */
void fw_channel_add(const Channel *channel, const double *edge, const Block *rows, double *weight,
                    double *sums);

fw_status fw_channels_passbands(const Channels *channels, Passbands *passbands, fw_error *error);

#endif
