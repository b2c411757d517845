/* What the sun asks of the other keys. */
#include "base/constants.h"
#include "config/key.h"

static size_t count_paths(const Config *config, PathKind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < config->path_count; i++) {
        count += config->paths[i].kind == kind;
    }
    return count;
}

fw_status fw_config_resolve_sun(Config *config, fw_error *error)
{
    const size_t sunward = count_paths(config, PATH_SUN);
    if (sunward > 0 && !config->has_sun) {
        fw_error_set(error, "a path of type sun needs the key `sun`, as in sun: {zenith: 30}");
        return fw_config_locate(config, "paths", FW_BAD_INPUT, error);
    }
    if (config->has_sun && config->has_jacobians && count_paths(config, PATH_NADIR) > 0) {
        fw_error_set(error, "Jacobians are of thermal light, but the sun adds its own to a nadir "
                            "path; leave out `sun` or `jacobians`");
        return fw_config_locate(config, "jacobians", FW_BAD_INPUT, error);
    }
    /* The air's faint emission is of no use beside the sun, and costs the most. */
    static const char *const sunlit[] = {"transmittance", "solar_irradiance"};
    static const char *const mixed[] = {"transmittance", "radiance", "brightness_temperature",
                                        "solar_irradiance"};
    if (sunward > 0 && !fw_config_has(config, "output.variables")) {
        const bool alone = sunward == config->path_count;
        config->variables = alone ? sunlit : mixed;
        config->variable_count = alone ? COUNT_OF(sunlit) : COUNT_OF(mixed);
    }
    return FW_OK;
}
