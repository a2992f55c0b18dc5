#!/bin/sh
# install_test.sh CMAKE SOURCE BUILD CONFINE [CMAKE_ARGUMENT...]
# Installs wirecall, then builds and runs the example as a project of its own that knows only the installation.
set -eu
cmake=$1 source=$2 build=$3 confine=$4
shift 4
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

"$cmake" --install "$build" --prefix "$work/prefix" >/dev/null
cp -r "$source/examples/calculator" "$work/project"
cp "$source/tests/project/consumer/CMakeLists.txt" "$work/project"
"$cmake" -S "$work/project" -B "$work/build" -DCMAKE_PREFIX_PATH="$work/prefix" "$@"
"$cmake" --build "$work/build"
"$confine" "$work/project/demo.sh" "$work/build" >"$work/output"
grep '^20 + 22 = 42$' "$work/output"
