#include "farwing.h"

const char *fw_version(void)
{
    return FARWING_VERSION;
}
