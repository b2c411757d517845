/* The files that sunlight needs: the sun's spectrum, and ultraviolet and visible cross-sections. */
#include "absorption/continua/table_set.h"
#include "cli/download/sources.h"
#include "spectrum/solar_file.h"

#define MOST_BYTES (UINT64_C(64) << 20)
#define IF_FORBIDDEN                                                                               \
    "it refuses us; fetch the file with a browser into the download folder, as the manual says"

static fw_status check_sun(const char *path, void *context, fw_error *error)
{
    (void)context;
    SolarSpectrum spectrum;
    fw_status status = fw_solar_spectrum_load(path, &spectrum, NULL, error);
    /* netCDF reads what a truncated file lacks as zeros. */
    const IrradianceTable *table = &spectrum.given;
    if (status == FW_BAD_INPUT || (status == FW_OK && !(table->value[table->count - 1] > 0.0))) {
        status = BAD_INPUT(error, "the answer is truncated, or is not a solar spectrum");
    }
    fw_solar_spectrum_free(&spectrum);
    return status;
}

const Service fw_service_sun = {
    .variable = "FARWING_SUN_URL",
    .address = "https://raw.githubusercontent.com/rjhogan/ckdmip/"
               "b33c96b13a08063914bf8e2e9a2f9eae4b257d40/data/",
    .terms =
        "The sun's spectrum is NOAA's NRLSSI2, as averaged over three solar cycles for CKDMIP.\n"
        "Cite Coddington et al. (2016), doi:10.1175/BAMS-D-14-00265.1.\n",
    .if_forbidden = IF_FORBIDDEN,
    .most_bytes = MOST_BYTES,
    .check = check_sun,
};

static fw_status check_sets(const char *path, SetsReader *read, fw_error *error)
{
    TextReader *reader = NULL;
    TRY(fw_text_open(path, &reader, error));
    TableSets sets = {0};
    const fw_status status = read(reader, &sets, error);
    fw_text_close(reader);
    fw_table_sets_free(&sets);
    if (status == FW_BAD_INPUT) {
        fw_error_prefix(error, "the answer is truncated or damaged: ");
    }
    return status;
}

static fw_status check_ozone(const char *path, void *context, fw_error *error)
{
    (void)context;
    return check_sets(path, fw_ozone_file_read, error);
}

const Service fw_service_ozone = {
    .variable = "FARWING_OZONE_URL",
    .address = "https://www.iup.uni-bremen.de/gruppen/molspec/downloads/",
    .terms =
        "Ozone's cross-sections are the University of Bremen's. Cite Gorshelev et al. (2014),\n"
        "doi:10.5194/amt-7-609-2014, and Serdyuchenko et al. (2014),\n"
        "doi:10.5194/amt-7-625-2014.\n",
    .if_forbidden = IF_FORBIDDEN,
    .most_bytes = MOST_BYTES,
    .check = check_ozone,
};

static fw_status check_xsc(const char *path, void *context, fw_error *error)
{
    (void)context;
    return check_sets(path, fw_xsc_read, error);
}

const Service fw_service_xsc = {
    .variable = "FARWING_XSC_URL",
    .address = "https://hitran.org/data/xsec/",
    .terms =
        "For HITRAN's cross-sections of NO2, cite Vandaele et al. (1998), J. Quant. Spectrosc.\n"
        "Radiat. Transfer 59, 171.\n",
    .if_forbidden = IF_FORBIDDEN,
    .most_bytes = MOST_BYTES,
    .check = check_xsc,
};
