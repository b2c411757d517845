#!/bin/sh
# Prints the Python that the scripts use: FARWING_PYTHON if it is set; on Debian and Ubuntu the
# system's, which is the one that sees their packages; and elsewhere the first on PATH.
if [ -n "${FARWING_PYTHON:-}" ]; then
    echo "$FARWING_PYTHON"
elif [ -f /etc/debian_version ]; then
    echo /usr/bin/python3
else
    echo python3
fi
