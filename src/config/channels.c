/* The key `channels`, which takes the place of the spectrum's range and of an instrument. */
#include <math.h>
#include <string.h>

#include "base/constants.h"
#include "base/number.h"
#include "config/key.h"

#define TEXT(member) &fw_type_text, .offset = offsetof(ChannelOptions, member)

static const Key offset_entry = {.type = &fw_type_text};
static const Key channel_keys[] = {
    {"name", TEXT(name)},
    {"centre", TEXT(centre)},
    {"offset", &fw_type_list, .offset = offsetof(ChannelOptions, offsets),
     .count_offset = offsetof(ChannelOptions, offset_count), .size = sizeof(char *),
     .inner = &offset_entry, .most = MOST_OFFSETS, .omit_zero = true},
    {"width", TEXT(width)},
    {"file", &fw_type_path, .offset = offsetof(ChannelOptions, file)},
    {"unit", TEXT(unit)},
    {0},
};

const Key fw_channel_entry = {.type = &fw_type_section,
                              .inner = channel_keys,
                              .example = "{name: k1, centre: 23.8 GHz, width: 270 MHz}"};

static fw_status blame(const Config *config, size_t index, fw_status status, fw_error *error)
{
    char key[32];
    fw_format(key, sizeof key, "channels.%zu", index);
    return fw_config_locate(config, key, status, error);
}

/* An unnamed channel is called by its number, from 1, as agencies count. */
static fw_status name_channels(Config *config, fw_error *error)
{
    ChannelOptions *channels = (ChannelOptions *)config->channels;
    for (size_t c = 0; c < config->channel_count; c++) {
        if (channels[c].name == NULL) {
            channels[c].name = fw_document_adopt(config->document, fw_format_new("%zu", c + 1));
        }
        if (channels[c].name == NULL) {
            return OUT_OF_MEMORY(error);
        }
        for (size_t earlier = 0; earlier < c; earlier++) {
            if (strcmp(channels[earlier].name, channels[c].name) == 0) {
                return blame(config, c,
                             BAD_INPUT(error, "two channels have the name \"%s\"; rename one",
                                       channels[c].name),
                             error);
            }
        }
    }
    return FW_OK;
}

/* An instrument's file that lies in the range and fills most of it has no offsets from a centre. It
 * is the response of one channel. */
static fw_status take_instrument_as_channel(Config *config, fw_error *error)
{
    const SpectrumOptions *spectrum = &config->spectrum;
    const ChannelOptions one = {.name = "1",
                                .file = config->instrument.file,
                                .unit = fw_spectral_unit_name(spectrum->unit)};
    double low = 0;
    double high = 0;
    fw_spectrum_bounds(spectrum, &low, &high);
    Channels channels;
    const bool fills =
        fw_channels_create(&one, 1, &channels, &(fw_error){0}) == FW_OK &&
        fmin(high, fw_channel_high(channels.items)) - fmax(low, fw_channel_low(channels.items)) >
            0.5 * (high - low);
    fw_channels_free(&channels);
    ChannelOptions *kept = fills ? fw_document_allocate(config->document, 1, sizeof one) : NULL;
    if (kept != NULL) {
        *kept = one;
        config->channels = kept;
        config->channel_count = 1;
        config->has_instrument = false;
        config->instrument = (InstrumentOptions){0};
    }
    return fills && kept == NULL ? OUT_OF_MEMORY(error) : FW_OK;
}

static fw_status refuse_rivals(const Config *config, fw_error *error)
{
    static const char *const rivals[] = {"spectrum.range", "spectrum.points", "spectrum.average",
                                         "instrument",     "fluxes",          "climate"};
    for (size_t i = 0; i < COUNT_OF(rivals); i++) {
        if (fw_config_has(config, rivals[i]) && (i != 4 || config->has_fluxes)) {
            return fw_config_locate(
                config, rivals[i],
                BAD_INPUT(error, "%s cannot go with `channels`; remove one", rivals[i]), error);
        }
    }
    return FW_OK;
}

/* The range decides other defaults, so this is the one place where a configuration reads a file. */
fw_status fw_config_resolve_channels(Config *config, fw_error *error)
{
    SpectrumOptions *spectrum = &config->spectrum;
    const bool listed = config->channel_count > 0;
    if (listed) {
        TRY(refuse_rivals(config, error));
        TRY(name_channels(config, error));
    } else if (config->purpose == PURPOSE_RUN && config->instrument.file != NULL &&
               !config->has_fluxes && spectrum->high > spectrum->low && spectrum->average == 0) {
        TRY(take_instrument_as_channel(config, error));
    }
    if (config->channel_count == 0) {
        return FW_OK;
    }
    Channels channels;
    fw_status status =
        fw_channels_create(config->channels, config->channel_count, &channels, error);
    if (status == FW_OK) {
        if (listed && !fw_config_has(config, "spectrum.unit")) {
            spectrum->unit = channels.items[0].unit;
        }
        const DoubleArray *covered = &channels.covered;
        const double one = fw_spectral_from_wavenumber(spectrum->unit, covered->values[0]);
        const double other =
            fw_spectral_from_wavenumber(spectrum->unit, covered->values[covered->count - 1]);
        spectrum->low = fmin(one, other);
        spectrum->high = fmax(one, other);
        spectrum->from_channels = true;
    }
    status = blame(config, channels.count - 1, status, error);
    fw_channels_free(&channels);
    return status;
}
