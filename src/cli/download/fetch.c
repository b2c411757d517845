#include "cli/download/fetch.h"

#include <curl/curl.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "base/number.h"
#include "base/word.h"
#include "cli/console.h"
#include "io/file.h"

enum {
    ATTEMPTS = 4,        /* with pauses of 1, 2 and 4 s between them */
    LONGEST_PAUSE = 120, /* s, however long the server asks us to wait */
    CONNECT_SECONDS = 30,
    STALL_SECONDS = 300, /* HITRANonline can be silent for a long while after its headers */
    MOST_REDIRECTS = 10
};

typedef struct {
    const FetchRequest *request;
    const atomic_int *stop;
    CURL *curl;
    struct curl_slist *headers;
    char curl_message[CURL_ERROR_SIZE];
    /* The rest is of the attempt in hand. */
    FILE *file;
    uint64_t bytes;
    uint64_t newlines;
    char last_byte;
    int write_fault; /* an errno value */
    char head[256];  /* the start of the answer */
    ProgressBar progress;
    uint64_t shown_bytes;
    long http_status;
    bool may_pass; /* the fault is worth another attempt */
} Transfer;

static bool complete_path(CURLU *url, const char *resource)
{
    char *path = NULL;
    if (curl_url_get(url, CURLUPART_PATH, &path, 0) != CURLUE_OK) {
        return false;
    }
    char *whole = fw_format_new("%s%s", path, fw_word_ends(path, "/") ? resource : "");
    const bool done = whole != NULL && curl_url_set(url, CURLUPART_PATH, whole, 0) == CURLUE_OK;
    free(whole);
    curl_free(path);
    return done;
}

static fw_status make_url(const Service *service, const char *resource, const char *query,
                          CURLU **url, fw_error *error)
{
    const char *address = getenv(service->variable);
    if (address == NULL || address[0] == '\0') {
        address = service->address;
    }
    *url = curl_url();
    if (*url == NULL) {
        return OUT_OF_MEMORY(error);
    }
    if ((!fw_word_starts(address, "http://") && !fw_word_starts(address, "https://")) ||
        curl_url_set(*url, CURLUPART_URL, address, 0) != CURLUE_OK) {
        return BAD_INPUT(error, "%s is not an http or https address; unset it, or give one like %s",
                         service->variable, service->address);
    }
    if (!complete_path(*url, resource) ||
        (query != NULL &&
         curl_url_set(*url, CURLUPART_QUERY, query, CURLU_APPENDQUERY) != CURLUE_OK)) {
        return OUT_OF_MEMORY(error);
    }
    return FW_OK;
}

fw_status fw_service_check(const Service *service, fw_error *error)
{
    CURLU *url = NULL;
    const fw_status status = make_url(service, "", NULL, &url, error);
    curl_url_cleanup(url);
    return status;
}

static size_t receive(char *bytes, size_t size, size_t count, void *context)
{
    Transfer *transfer = context;
    const size_t length = size * count;
    if (transfer->bytes < sizeof transfer->head - 1) {
        const size_t room = sizeof transfer->head - 1 - (size_t)transfer->bytes;
        memcpy(transfer->head + transfer->bytes, bytes, length < room ? length : room);
    }
    transfer->bytes += length;
    for (size_t i = 0; i < length; i++) {
        transfer->newlines += bytes[i] == '\n';
        transfer->last_byte = bytes[i];
    }
    if (transfer->bytes > transfer->request->service->most_bytes) {
        return 0;
    }
    if (fwrite(bytes, 1, length, transfer->file) != length) {
        transfer->write_fault = errno;
        return 0;
    }
    return length;
}

/* A bar needs the total, which a packed answer lacks; a count of bytes stands in for it. */
static int show_progress(void *context, curl_off_t total, curl_off_t done, curl_off_t send_total,
                         curl_off_t sent)
{
    (void)send_total;
    (void)sent;
    Transfer *transfer = context;
    if (total > 0) {
        fw_progress_update(&transfer->progress, (double)done / (double)total);
    } else if (transfer->progress.enabled && transfer->bytes > transfer->shown_bytes + 100000) {
        transfer->shown_bytes = transfer->bytes;
        (void)fprintf(stderr, "\r%s: %s\033[K", transfer->request->label,
                      fw_number_bytes((double)transfer->bytes).text);
    }
    return atomic_load(transfer->stop) != 0;
}

/* libcurl takes the proxy from http_proxy, https_proxy, all_proxy and no_proxy by itself. */
static bool configure(Transfer *transfer, CURLU *url)
{
    CURL *curl = transfer->curl;
    const char *certificates = getenv("CURL_CA_BUNDLE");
    int fault = curl_easy_setopt(curl, CURLOPT_CURLU, url);
#if LIBCURL_VERSION_NUM >= 0x075500
    fault |= curl_easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
#else
    fault |= curl_easy_setopt(curl, CURLOPT_PROTOCOLS, (long)(CURLPROTO_HTTP | CURLPROTO_HTTPS));
#endif
    if (certificates != NULL && certificates[0] != '\0') {
        fault |= curl_easy_setopt(curl, CURLOPT_CAINFO, certificates);
    }
    if (transfer->request->service->counts_crlf) {
        /* HTTP/2 makes a wrong length a fault of the protocol, and on a connection that stays open
         * we would wait for the bytes that never come. */
        transfer->headers = curl_slist_append(NULL, "Connection: close");
        fault |= transfer->headers == NULL;
        fault |= curl_easy_setopt(curl, CURLOPT_HTTPHEADER, transfer->headers);
        fault |= curl_easy_setopt(curl, CURLOPT_HTTP_VERSION, (long)CURL_HTTP_VERSION_1_1);
    }
    fault |= curl_easy_setopt(curl, CURLOPT_USERAGENT, "farwing/" FARWING_VERSION);
    fault |= curl_easy_setopt(curl, CURLOPT_FOLLOWLOCATION, 1L);
    fault |= curl_easy_setopt(curl, CURLOPT_MAXREDIRS, (long)MOST_REDIRECTS);
    fault |= curl_easy_setopt(curl, CURLOPT_ACCEPT_ENCODING, "");
    fault |= curl_easy_setopt(curl, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    fault |= curl_easy_setopt(curl, CURLOPT_LOW_SPEED_LIMIT, 1L);
    fault |= curl_easy_setopt(curl, CURLOPT_LOW_SPEED_TIME, (long)STALL_SECONDS);
    fault |= curl_easy_setopt(curl, CURLOPT_ERRORBUFFER, transfer->curl_message);
    fault |= curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, receive);
    fault |= curl_easy_setopt(curl, CURLOPT_WRITEDATA, transfer);
    fault |= curl_easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, show_progress);
    fault |= curl_easy_setopt(curl, CURLOPT_XFERINFODATA, transfer);
    fault |= curl_easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    return fault == CURLE_OK;
}

static fw_status judge_http_status(Transfer *transfer, fw_error *error)
{
    const long code = transfer->http_status;
    transfer->may_pass = code >= 500 || code == 408 || code == 429;
    const char *meaning = "it did not accept the request";
    if (transfer->may_pass) {
        meaning = "it is busy or down";
    } else if (code == 403) {
        meaning = transfer->request->service->if_forbidden;
    } else if (code == 404) {
        meaning = "it has nothing at this address";
    } else if (code == 407) {
        meaning = "the proxy wants a login; give it as http://USER:PASSWORD@HOST:PORT";
    }
    return FAILED(error, "the server answered HTTP %ld: %s", code, meaning);
}

static fw_status judge_connection(Transfer *transfer, CURLcode code, fw_error *error)
{
    const char *cause =
        transfer->curl_message[0] != '\0' ? transfer->curl_message : curl_easy_strerror(code);
    switch (code) {
    case CURLE_PEER_FAILED_VERIFICATION:
    case CURLE_SSL_CACERT_BADFILE:
        return FAILED(error, "%s; CURL_CA_BUNDLE can name your site's certificates", cause);
    case CURLE_TOO_MANY_REDIRECTS:
    case CURLE_UNSUPPORTED_PROTOCOL:
        return FAILED(error, "%s", cause);
    default:
        transfer->may_pass = true;
    }
    if (transfer->bytes > 0 || code == CURLE_PARTIAL_FILE) {
        return FAILED(error, "the answer was truncated after %s (%s)",
                      fw_number_bytes((double)transfer->bytes).text, cause);
    }
    return FAILED(error, "no answer (%s); check the network, and https_proxy if you need a proxy",
                  cause);
}

static fw_status judge_content(Transfer *transfer, fw_error *error)
{
    const FetchRequest *request = transfer->request;
    const size_t blanks = strspn(transfer->head, " \t\r\n\xEF\xBB\xBF");
    if (blanks == transfer->bytes) {
        transfer->may_pass = true;
        return FAILED(error, "the answer was empty: the server has no such data, or gave up on it");
    }
    if (transfer->head[blanks] == '<') {
        return FAILED(error, "the answer was an HTML page, not data: a login, proxy or maintenance "
                             "page is in the way; open the address in a browser to see which");
    }
    const fw_status status = request->service->check(request->path, request->context, error);
    transfer->may_pass = status == FW_BAD_INPUT;
    return status == FW_OK ? FW_OK : FW_FAILED;
}

/* Whether all that is missing of the declared length is one byte for each line. */
static bool lacks_only_returns(const Transfer *transfer)
{
    curl_off_t declared = -1;
    (void)curl_easy_getinfo(transfer->curl, CURLINFO_CONTENT_LENGTH_DOWNLOAD_T, &declared);
    return transfer->request->service->counts_crlf && transfer->last_byte == '\n' && declared > 0 &&
           (uint64_t)declared == transfer->bytes + transfer->newlines;
}

static fw_status judge(Transfer *transfer, CURLcode code, fw_error *error)
{
    const FetchRequest *request = transfer->request;
    if (atomic_load(transfer->stop) != 0) {
        return FAILED(error, "stopped by a signal");
    }
    if (transfer->write_fault != 0) {
        return fw_file_error(error, transfer->write_fault, "write", request->path);
    }
    if (transfer->bytes > request->service->most_bytes) {
        return FAILED(error, "the answer passed the limit of %s, far more than the real data",
                      fw_number_bytes((double)request->service->most_bytes).text);
    }
    (void)curl_easy_getinfo(transfer->curl, CURLINFO_RESPONSE_CODE, &transfer->http_status);
    if (code != CURLE_OK && transfer->http_status < 400 && !lacks_only_returns(transfer)) {
        return judge_connection(transfer, code, error);
    }
    if (transfer->http_status != 200 && transfer->http_status != 204) {
        return judge_http_status(transfer, error);
    }
    return judge_content(transfer, error);
}

static fw_status attempt(Transfer *transfer, fw_error *error)
{
    const FetchRequest *request = transfer->request;
    transfer->bytes = transfer->newlines = transfer->shown_bytes = 0;
    transfer->write_fault = 0;
    transfer->http_status = 0;
    transfer->may_pass = false;
    memset(transfer->head, 0, sizeof transfer->head);
    transfer->file = fopen(request->path, "wb");
    if (transfer->file == NULL) {
        return fw_file_error(error, errno, "write", request->path);
    }
    transfer->progress = fw_progress_begin(request->label, request->quiet);
    const CURLcode code = curl_easy_perform(transfer->curl);
    fw_progress_end(&transfer->progress);
    if (transfer->shown_bytes > 0) {
        (void)fputs("\r\033[K", stderr);
    }
    if (fclose(transfer->file) != 0 && transfer->write_fault == 0) {
        transfer->write_fault = errno;
    }
    return judge(transfer, code, error);
}

/* Waits for `seconds`, or longer if the server asked for that. */
static fw_status pause_after(const Transfer *transfer, curl_off_t seconds, fw_error *error)
{
    curl_off_t asked = 0;
    (void)curl_easy_getinfo(transfer->curl, CURLINFO_RETRY_AFTER, &asked);
    if (asked > seconds) {
        seconds = asked < LONGEST_PAUSE ? asked : LONGEST_PAUSE;
    }
    if (!transfer->request->quiet) {
        fw_console_print(stderr, "%s: %s; trying again in %d s\n", transfer->request->label,
                         error->message, (int)seconds);
    }
    for (curl_off_t tenths = 0; tenths < 10 * seconds; tenths++) {
        (void)nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
        if (atomic_load(transfer->stop) != 0) {
            return FAILED(error, "stopped by a signal");
        }
    }
    return FW_OK;
}

static fw_status persist(Transfer *transfer, fw_error *error)
{
    for (int attempts = 1;; attempts++) {
        const fw_status status = attempt(transfer, error);
        if (status == FW_OK || !transfer->may_pass) {
            return status;
        }
        if (attempts == ATTEMPTS) {
            return FAILED(error, "%s; gave up after %d attempts, so try again later",
                          error->message, attempts);
        }
        TRY(pause_after(transfer, 1 << (attempts - 1), error));
    }
}

/* Messages name only the host, as an address may hold a password. */
static fw_status fetch_url(Transfer *transfer, CURLU *url, fw_error *error)
{
    const FetchRequest *request = transfer->request;
    char *host = NULL;
    if (curl_url_get(url, CURLUPART_HOST, &host, 0) != CURLUE_OK || transfer->curl == NULL ||
        !configure(transfer, url)) {
        curl_free(host);
        return FAILED(error, "libcurl could not be set up");
    }
    if (!request->quiet) {
        fw_console_print(stderr, "fetching %s from %s\n", request->label, host);
    }
    const fw_status status = persist(transfer, error);
    if (status != FW_OK) {
        fw_error_prefix(error, "%s from %s: ", request->label, host);
    }
    curl_free(host);
    return status;
}

fw_status fw_fetch(const FetchRequest *request, bool *not_found, fw_error *error)
{
    *not_found = false;
    if (curl_global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        return FAILED(error, "libcurl could not be started");
    }
    Transfer transfer = {
        .request = request, .stop = fw_console_catch_stop(), .curl = curl_easy_init()};
    CURLU *url = NULL;
    fw_status status = make_url(request->service, request->resource, request->query, &url, error);
    if (status == FW_OK) {
        status = fetch_url(&transfer, url, error);
    }
    *not_found = transfer.http_status == 404;
    curl_easy_cleanup(transfer.curl);
    curl_slist_free_all(transfer.headers);
    curl_url_cleanup(url);
    curl_global_cleanup();
    return status;
}
