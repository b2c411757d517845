/* Telling one run from another, for merging and resuming. */
#ifndef FARWING_STORE_FINGERPRINT_H
#define FARWING_STORE_FINGERPRINT_H

#include "io/checksum.h"
#include "store/attributes.h"

/* Neither depends on where files lie. */
typedef struct {
    Checksum configuration;
    Checksum inputs; /* the configuration again, and the contents of the files that it names */
} Fingerprint;

/* The fingerprint among a file's attributes. */
void fw_fingerprint_write(const Fingerprint *fingerprint, Attributes *attributes);
Fingerprint fw_fingerprint_read(const Attributes *attributes);
/* How two runs differ, such as "an input file", or null if they do not. */
const char *fw_fingerprint_difference(const Fingerprint *a, const Fingerprint *b);

/* They may come from a damaged file, and lack their final zero. */
bool fw_checksums_match(const Checksum *a, const Checksum *b);

#endif
