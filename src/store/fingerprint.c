#include "store/fingerprint.h"

#include <string.h>

#include "base/number.h"

void fw_fingerprint_write(const Fingerprint *fingerprint, Attributes *attributes)
{
    fw_attributes_add_text(attributes, "configuration_fingerprint",
                           fingerprint->configuration.text);
    fw_attributes_add_text(attributes, "run_fingerprint", fingerprint->inputs.text);
}

static Checksum read_checksum(const Attributes *attributes, const char *name)
{
    Checksum checksum = {0};
    fw_format(checksum.text, sizeof checksum.text, "%s", fw_attributes_text(attributes, name));
    return checksum;
}

Fingerprint fw_fingerprint_read(const Attributes *attributes)
{
    return (Fingerprint){read_checksum(attributes, "configuration_fingerprint"),
                         read_checksum(attributes, "run_fingerprint")};
}

bool fw_checksums_match(const Checksum *a, const Checksum *b)
{
    return strncmp(a->text, b->text, sizeof a->text) == 0;
}

const char *fw_fingerprint_difference(const Fingerprint *a, const Fingerprint *b)
{
    if (!fw_checksums_match(&a->configuration, &b->configuration)) {
        return "the configuration";
    }
    return fw_checksums_match(&a->inputs, &b->inputs) ? NULL : "an input file";
}
