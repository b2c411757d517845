/* A run's warnings as files keep them: one text, with a line for each. */
#ifndef FARWING_STORE_WARNINGS_H
#define FARWING_STORE_WARNINGS_H

#include "base/error.h"

/* The caller frees the text; null if memory ran out. */
char *fw_warnings_join(const Warnings *warnings);
void fw_warnings_add_lines(Warnings *warnings, const char *lines);
/* Adds a message, until the list is so long that nobody would read on. */
void fw_warnings_add_limited(Warnings *warnings, const char *message);

#endif
