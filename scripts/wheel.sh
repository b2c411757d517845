#!/bin/bash
# Builds out/wheel/farwing-*.whl, which holds every library that it needs. It runs on any Linux
# whose glibc is as new as its manylinux tag says, and with any Python from 3.10.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/dependencies.sh build wheel
tools=$PWD/build-wheel/tools
if [ ! -x "$tools/bin/auditwheel" ]; then
    "$(scripts/python.sh)" -m venv "$tools"
    "$tools/bin/pip" install --quiet --disable-pip-version-check \
        auditwheel patchelf scikit-build-core wheel
fi
export PATH=$tools/bin:$PATH CC=${CC:-cc} # the compiler of scripts/build.sh, so that ccache serves both
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$work/plain" . \
    --config-settings build-dir=build-wheel \
    --config-settings cmake.define.FARWING_BUNDLE_LAPACKE=ON
auditwheel repair --zip-compression-level 0 --wheel-dir "$work/whole" "$work"/plain/*.whl \
    2>"$work/log" || { cat "$work/log" >&2 && exit 1; }

# The libraries go with their licences, and with the name of their source.
wheel unpack --dest "$work/unpacked" "$work"/whole/*.whl >/dev/null
root=$(echo "$work"/unpacked/*)
licences=$(echo "$root"/*.dist-info)/licenses
{
    echo liblapacke.so.3
    find "$root/farwing.libs" -type f -printf '%f\n' | sed -E 's/-[0-9a-f]{8}//'
} | sed 's|^|*-linux-gnu/*|' | xargs -d '\n' dpkg-query --search | cut -d: -f1 | sort -u |
    while read -r package; do
        cp "/usr/share/doc/$package/copyright" "$licences/$package"
        echo "$package is built from the distribution's source package" \
            "$(dpkg-query --show --showformat '${source:Package} ${source:Version}' "$package")"
    done >"$licences/SOURCES"
cp -rL /usr/share/common-licenses "$licences/"

rm -rf out/wheel
mkdir -p out/wheel
wheel pack --dest-dir out/wheel "$root"
