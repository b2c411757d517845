/* The header of a HAPI table that holds HITRAN's records and their widths in other gases. */
#ifndef FARWING_CLI_DOWNLOAD_TABLE_HEADER_H
#define FARWING_CLI_DOWNLOAD_TABLE_HEADER_H

typedef struct {
    char parameters[256]; /* the extra ones, as a query names them, each after a comma */
    char json[2048];
} TableHeader;

/* `perturbers` has a bit for each Perturber. */
void fw_table_header(const char *gas, unsigned perturbers, TableHeader *header);

#endif
