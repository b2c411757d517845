/* A layout as a shard keeps it. */
#ifndef FARWING_STORE_LAYOUT_TEXT_H
#define FARWING_STORE_LAYOUT_TEXT_H

#include "column/layout.h"

/* The caller frees the text. */
fw_status fw_layout_write(const Layout *layout, char **text, fw_error *error);
/* Takes the text of every format, and checks that the layout is one that a run could have. */
fw_status fw_layout_read(const char *text, Layout *layout, fw_error *error);

#endif
