/* Whole line lists from HITRANonline, by the plain query that HAPI 1 uses. It needs no key. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/isotopologue.h"
#include "base/limits.h"
#include "base/number.h"
#include "cli/console.h"
#include "cli/download/sources.h"
#include "io/file.h"
#include "lines/line_file.h"
#include "lines/record.h"

/* One gas's file while it is put together from one or more answers. */
typedef struct {
    const Gas *gas;
    bool quiet;
    AtomicFile answer; /* only its temporary file is used */
    AtomicFile list;
    size_t line_count;
    double bytes;
} Download;

/* The answer goes through the reader of line lists, so what is kept is sure to load. */
static fw_status check_records(Download *download, const char *text, size_t size, fw_error *error)
{
    const char *last_end = memrchr(text, '\n', size);
    const size_t unfinished = last_end != NULL ? size - (size_t)(last_end + 1 - text) : size;
    if (unfinished > 0 && unfinished < RECORD_LENGTH) {
        return BAD_INPUT(error,
                         "the answer is truncated, or no line list: it ends %zu characters "
                         "into a record of %d",
                         unfinished, RECORD_LENGTH);
    }
    TextReader *reader = NULL;
    TRY(fw_text_open_memory("the answer", text, size, &reader, error));
    LineFile file = {0};
    fw_status status = fw_line_file_parse(&file, reader, NULL, error);
    fw_text_close(reader);
    const int molecule = download->gas->molecule;
    if (status == FW_OK && file.molecules != fw_molecule_bit(molecule)) {
        status = BAD_INPUT(error, "the answer's lines are not of %s", download->gas->name);
    }
    if (status == FW_OK) {
        download->line_count += file.lists[molecule]->count;
    }
    fw_line_file_free(&file);
    return status;
}

static fw_status append(Download *download, const char *text, size_t size, fw_error *error)
{
    FILE *stream = fopen(download->list.temporary, "ab");
    bool written = stream != NULL && fwrite(text, 1, size, stream) == size &&
                   (text[size - 1] == '\n' || fputc('\n', stream) != EOF);
    written = stream != NULL && fclose(stream) == 0 && written;
    if (!written) {
        (void)fw_file_error(error, errno, "write", download->list.path);
        return FW_FAILED;
    }
    download->bytes += (double)size;
    return FW_OK;
}

static fw_status check_and_append(const char *path, void *context, fw_error *error)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return fw_file_error(error, errno, "read", path);
    }
    const size_t size = (size_t)lseek(descriptor, 0, SEEK_END);
    char *text = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    const int code = errno;
    (void)close(descriptor);
    if (text == MAP_FAILED) {
        return fw_file_error(error, code, "read", path);
    }
    fw_status status = check_records(context, text, size, error);
    if (status == FW_OK) {
        status = append(context, text, size, error);
    }
    (void)munmap(text, size);
    return status;
}

const Service fw_service_hitran = {
    .variable = "FARWING_HITRAN_URL",
    .address = "https://hitran.org/lbl/api",
    .terms =
        "HITRAN's data come under the terms given at https://hitran.org, which limits the number\n"
        "of queries a day. Cite the original sources, as that site asks, and HITRAN2024: Gordon "
        "et\n"
        "al. (2026), J. Quant. Spectrosc. Radiat. Transfer 353, 109807.\n",
    .if_forbidden = "most likely its daily limit on queries is reached; try again tomorrow, or "
                    "save the list from the website into the download folder",
    .most_bytes = UINT64_C(16) << 30,
    .counts_crlf = true,
    .check = check_and_append,
};

static fw_status fetch_isotopologues(Download *download, const Isotopologue *isotopologues,
                                     size_t count, bool *not_found, fw_error *error)
{
    TextBuffer query = {0};
    size_t asked = 0;
    for (size_t i = 0; i < count; i++) {
        if (isotopologues[i].global > 0) {
            fw_buffer_add(&query, "%s%d", asked++ == 0 ? "iso_ids_list=" : ",",
                          isotopologues[i].global);
        }
    }
    fw_buffer_add(&query, "&numin=0&numax=%.0f", MAX_WAVENUMBER);
    const FetchRequest request = {.service = &fw_service_hitran,
                                  .resource = "lbl/api",
                                  .query = query.text,
                                  .label = count == 1 ? isotopologues->name : download->gas->name,
                                  .path = download->answer.temporary,
                                  .context = download,
                                  .quiet = download->quiet};
    *not_found = asked == 0;
    fw_status status = query.failed ? OUT_OF_MEMORY(error) : FW_OK;
    if (status == FW_OK && asked > 0) {
        status = fw_fetch(&request, not_found, error);
    }
    free(query.text);
    return *not_found ? FW_OK : status;
}

/* One isotopologue that the server lacks makes it answer 404 for all, so then each is asked for
 * by itself. */
static fw_status fetch_gas(Download *download, Warnings *warnings, fw_error *error)
{
    size_t count = 0;
    const Isotopologue *isotopologues = fw_isotopologues_of(download->gas->molecule, &count);
    bool not_found = false;
    TRY(fetch_isotopologues(download, isotopologues, count, &not_found, error));
    uint64_t missing = 0;
    for (size_t i = 0; not_found && count > 1 && i < count; i++) {
        bool lacks = false;
        TRY(fetch_isotopologues(download, &isotopologues[i], 1, &lacks, error));
        missing |= (uint64_t)(lacks && isotopologues[i].global > 0) << i;
    }
    if (download->line_count == 0) {
        return FAILED(error, "the server has no lines of %s (HTTP 404), or %s is not its address",
                      download->gas->name, fw_service_hitran.variable);
    }
    for (size_t i = 0; i < count; i++) {
        if ((missing >> i & 1) != 0) {
            fw_warn(warnings,
                    "the server has no lines of %s isotopologue %d, %s, of abundance %.2g",
                    download->gas->name, isotopologues[i].number, isotopologues[i].name,
                    isotopologues[i].abundance);
        }
    }
    return FW_OK;
}

static fw_status keep_gas(Download *download, const char *path, Warnings *warnings, fw_error *error)
{
    TRY(fw_atomic_begin(path, &download->list, error));
    TRY(fw_atomic_begin(path, &download->answer, error));
    TRY(fetch_gas(download, warnings, error));
    TRY(fw_atomic_commit(&download->list, true, error));
    if (!download->quiet) {
        fw_console_print(stdout, "%s: %zu lines, %s, in %s\n", download->gas->name,
                         download->line_count, fw_number_bytes(download->bytes).text, path);
    }
    return FW_OK;
}

fw_status fw_download_lines(const Gas *gas, const char *path, bool quiet, Warnings *warnings,
                            fw_error *error)
{
    Download download = {.gas = gas, .quiet = quiet};
    const fw_status status = keep_gas(&download, path, warnings, error);
    fw_atomic_abandon(&download.answer);
    fw_atomic_abandon(&download.list);
    return status;
}
