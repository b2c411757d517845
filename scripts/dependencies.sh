#!/bin/bash
# Installs what is missing from Debian's or Ubuntu's packages, as root or through sudo. Anywhere
# else it lists what is missing.
#
#   scripts/dependencies.sh GROUP...     build, plot, test, wheel, benchmark or ci
set -euo pipefail

# Each row: the group, the Debian package, and how to tell that it is there.
needs() {
    cat <<'ROWS'
build     gcc                   command cc
build     libc6-dev             header  stdio.h
build     cmake                 command cmake
build     ninja-build           command ninja
build     pkg-config            command pkg-config
build     libcurl4-openssl-dev  library libcurl
build     libnetcdf-dev         library netcdf
build     libhdf5-dev           library hdf5
build     libyaml-dev           library yaml-0.1
build     zlib1g-dev            library zlib
build     libarchive-dev        library libarchive
build     nettle-dev            library nettle
build     libcjson-dev          library libcjson
build     libcerf-dev           library libcerf
build     liblapacke-dev        library lapacke
plot      python3-matplotlib    module  matplotlib
plot      python3-netcdf4       module  netCDF4
test      check                 library check
test      python3-pytest        module  pytest
test      python3-pytest-xdist  module  xdist
test      python3-yaml          module  yaml
test      git                   command git
test      locales-all           package locales-all
wheel     python3-venv          package python3-venv
benchmark time                  command time
ci        clang                 command clang
ci        clang-format          command clang-format
ci        clang-tidy            command clang-tidy
ci        libclang-rt-dev       package libclang-rt-dev
ci        libomp-dev            package libomp-dev
ci        llvm                  command llvm-symbolizer
ci        shellcheck            command shellcheck
ci        python3-venv          package python3-venv
ci        ccache                command ccache
ci        python3-xarray        module  xarray
ci        python3-scipy         module  scipy
ci        python3-tqdm          module  tqdm
ci        bubblewrap            command bwrap
ci        dpkg-dev              command dpkg-shlibdeps
ci        file                  command file
ci        man-db                command man
ci        munge                 command munged
ci        slurmctld             command slurmctld
ci        slurmd                command slurmd
ci        slurm-client          command sbatch
ci        gcc-aarch64-linux-gnu command aarch64-linux-gnu-gcc
ci        libc6-dev-arm64-cross package libc6-dev-arm64-cross
ROWS
}

has_command() {
    PATH=$PATH:/usr/sbin type -P "$1"
}

has_header() {
    echo "#include <$1>" | "${CC:-cc}" -E -
}

has_library() {
    pkg-config --exists "$1"
}

has_module() {
    "$("$(dirname "$0")/python.sh")" -c \
        'import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))' "$1"
}

has_package() {
    ! has_command dpkg-query || [ "$(dpkg-query -W -f '${db:Status-Status}' "$1")" = installed ]
}

if [ $# -eq 0 ]; then
    echo "usage: scripts/dependencies.sh build|plot|test|wheel|benchmark|ci..." >&2
    exit 2
fi

packages=()
descriptions=()
while read -r group package kind name; do
    if [[ " $* " == *" $group "* ]] && ! "has_$kind" "$name" >/dev/null 2>&1 </dev/null; then
        packages+=("$package")
        descriptions+=("$kind $name (in Debian: $package)")
    fi
done < <(needs)
if [ ${#packages[@]} -eq 0 ]; then
    exit 0
fi

as_root=(env DEBIAN_FRONTEND=noninteractive)
if [ "$(id -u)" -ne 0 ]; then
    as_root=(sudo "${as_root[@]}")
fi
if ! has_command apt-get >/dev/null || ! has_command "${as_root[0]}" >/dev/null; then
    echo "farwing needs these; install them, or load their modules, and run this again:" >&2
    printf '  %s\n' "${descriptions[@]}" >&2
    echo "docs/install.md has more." >&2
    exit 1
fi

echo "Installing ${packages[*]}"
apt=("${as_root[@]}" apt-get -qq -o DPkg::Lock::Timeout=300 -o Dpkg::Use-Pty=0)
# One unreachable source fails the update, although the others may have all that is needed.
"${apt[@]}" update || true
"${apt[@]}" install --yes --no-install-recommends "${packages[@]}" >/dev/null
