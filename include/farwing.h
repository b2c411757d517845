/* farwing: line-by-line radiative transfer. This header is the whole public interface. */
#ifndef FARWING_H
#define FARWING_H

#ifdef __cplusplus
extern "C" {
#endif

/* What every call that can fail returns. The values are also the program's exit statuses. */
typedef enum {
    FW_OK = 0,
    FW_FAILED = 1,   /* out of memory, a full disk, or another fault that is not the input's */
    FW_BAD_INPUT = 2 /* the caller can mend it; the message says how */
} fw_status;

/* Filled in when a call fails: the place, the cause and the remedy, as one line of UTF-8. */
typedef struct {
    char message[1024];
} fw_error;

#ifdef __cplusplus
}
#endif

#endif
