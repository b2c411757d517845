/* The few lines that a run prints, and that its result keeps for `farwing info`. */
#ifndef FARWING_STORE_SUMMARY_H
#define FARWING_STORE_SUMMARY_H

#include "column/result.h"

/* What a finished result holds, and its main figures. */
fw_status fw_result_summarise(const Result *result, TextBuffer *text, fw_error *error);

#endif
