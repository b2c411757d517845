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
#include "cli/download/table_header.h"
#include "io/file.h"
#include "lines/line_file.h"
#include "lines/record.h"

/* One gas's file while it is put together from one or more answers. */
typedef struct {
    const Gas *gas;
    const char *parameters;   /* the extra ones to ask for, each after a comma; may be empty */
    const HapiLayout *layout; /* of the rows that they make; null without any */
    bool quiet;
    AtomicFile answer; /* only its temporary file is used */
    AtomicFile list;
    size_t line_count;
    unsigned found; /* a bit for each perturber that some line has a width for */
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
    fw_status status = fw_line_file_parse(&file, reader, download->layout, error);
    fw_text_close(reader);
    const int molecule = download->gas->molecule;
    if (status == FW_OK && file.molecules != fw_molecule_bit(molecule)) {
        status = BAD_INPUT(error, "the answer's lines are not of %s", download->gas->name);
    }
    if (status == FW_OK) {
        download->line_count += file.lists[molecule]->count;
        for (Perturber p = 0; p < PERTURBER_COUNT; p++) {
            download->found |= (unsigned)(file.lists[molecule]->perturbed[p][0] != NULL) << p;
        }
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
    if (download->layout != NULL) {
        fw_buffer_add(&query, "&head=False&fixwidth=0&sep=[comma]&request_params=par_line%s",
                      download->parameters);
    }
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

/* The header goes first: without it, the rows would pass for plain records. */
static fw_status keep_gas(Download *download, const char *path, AtomicFile *header,
                          Warnings *warnings, fw_error *error)
{
    TRY(fw_atomic_begin(path, &download->list, error));
    TRY(fw_atomic_begin(path, &download->answer, error));
    TRY(fetch_gas(download, warnings, error));
    TRY(header != NULL ? fw_atomic_commit(header, true, error) : FW_OK);
    TRY(fw_atomic_commit(&download->list, true, error));
    if (!download->quiet) {
        fw_console_print(stdout, "%s: %zu lines, %s, in %s\n", download->gas->name,
                         download->line_count, fw_number_bytes(download->bytes).text, path);
    }
    return FW_OK;
}

static fw_status write_header(const char *path, const char *text, AtomicFile *header,
                              fw_error *error)
{
    TRY(fw_atomic_begin(path, header, error));
    FILE *stream = fopen(header->temporary, "wb");
    bool written = stream != NULL && fputs(text, stream) != EOF;
    written = stream != NULL && fclose(stream) == 0 && written;
    return written ? FW_OK : fw_file_error(error, errno, "write", path);
}

typedef enum {
    LIST_PLAIN,
    LIST_DATA,
    LIST_HEADER,
    LIST_FILES
} ListFile;

static fw_status keep_table(Download *download, unsigned perturbers, char *const *paths,
                            Warnings *warnings, fw_error *error)
{
    TableHeader table;
    HapiLayout layout;
    fw_table_header(download->gas->name, perturbers, &table);
    TRY(fw_hapi_parse_header(paths[LIST_HEADER], table.json, &layout, error));
    Download extended = *download;
    extended.parameters = table.parameters;
    extended.layout = &layout;
    AtomicFile header = {0};
    fw_status status = write_header(paths[LIST_HEADER], table.json, &header, error);
    if (status == FW_OK) {
        status = keep_gas(&extended, paths[LIST_DATA], &header, warnings, error);
    }
    fw_atomic_abandon(&header);
    download->answer = extended.answer;
    download->list = extended.list;
    for (Perturber p = 0; status == FW_OK && p < PERTURBER_COUNT; p++) {
        if (((perturbers & ~extended.found) >> p & 1) != 0) {
            fw_warn(warnings, "HITRAN has no widths of %s in %s", download->gas->name,
                    fw_perturber_name(p));
        }
    }
    return status;
}

/* A gas has one list in the folder, so the new one replaces that of the other kind too. */
static fw_status replace_list(Download *download, unsigned perturbers, char *const *paths,
                              Warnings *warnings, fw_error *error)
{
    if (perturbers != 0) {
        TRY(keep_table(download, perturbers, paths, warnings, error));
        (void)unlink(paths[LIST_PLAIN]);
        return FW_OK;
    }
    TRY(keep_gas(download, paths[LIST_PLAIN], NULL, warnings, error));
    (void)unlink(paths[LIST_DATA]);
    (void)unlink(paths[LIST_HEADER]);
    return FW_OK;
}

fw_status fw_download_lines(const Gas *gas, unsigned perturbers, const char *folder, bool quiet,
                            Warnings *warnings, fw_error *error)
{
    static const char *const ENDINGS[LIST_FILES] = {"par", "data", "header"};
    char *paths[LIST_FILES];
    bool named = true;
    for (ListFile f = 0; f < LIST_FILES; f++) {
        char name[GAS_NAME_SIZE + 8];
        fw_format(name, sizeof name, "%s.%s", gas->name, ENDINGS[f]);
        named = (paths[f] = fw_path_join(folder, name)) != NULL && named;
    }
    for (Perturber p = 0; p < PERTURBER_COUNT; p++) { /* its self widths are in the record */
        perturbers &= ~((unsigned)(strcmp(gas->name, fw_perturber_name(p)) == 0) << p);
    }
    Download download = {.gas = gas, .quiet = quiet};
    const fw_status status =
        named ? replace_list(&download, perturbers, paths, warnings, error) : OUT_OF_MEMORY(error);
    fw_atomic_abandon(&download.answer);
    fw_atomic_abandon(&download.list);
    for (ListFile f = 0; f < LIST_FILES; f++) {
        free(paths[f]);
    }
    return status;
}
