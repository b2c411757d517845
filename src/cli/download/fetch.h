/* Fetching one address into a file, with libcurl, patiently. */
#ifndef FARWING_CLI_DOWNLOAD_FETCH_H
#define FARWING_CLI_DOWNLOAD_FETCH_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "base/error.h"

typedef struct {
    const char *variable; /* of the environment, which overrides the address */
    const char *address;
    const char *folders[2]; /* where its files may be, in turn; all null if at the address itself */
    const char *terms;      /* of use, and what to cite */
    const char *if_forbidden; /* what HTTP 403 means here */
    uint64_t most_bytes;
    bool counts_crlf; /* it declares a length as if lines ended in CR LF, but sends LF */
    /* Judges a complete answer that is neither empty nor a web page. FW_BAD_INPUT means that it is
     * damaged and worth asking for again. */
    fw_status (*check)(const char *path, void *context, fw_error *error);
} Service;

typedef struct {
    const Service *service;
    const char *resource; /* completes an address that names only a server or a folder */
    const char *query;    /* without the question mark; may be null */
    const char *label;    /* what is being fetched, for messages */
    const char *path;     /* the file to overwrite; what it holds after a failure is of no use */
    void *context;        /* for the service's check */
    bool quiet;
} FetchRequest;

/* Refuses an override that is not an http or https address. */
fw_status fw_service_check(const Service *service, fw_error *error);

/* Tries again after faults that may pass, waiting longer each time. On failure, `not_found` says
 * whether the server's answer was HTTP 404. */
fw_status fw_fetch(const FetchRequest *request, bool *not_found, fw_error *error);

#endif
