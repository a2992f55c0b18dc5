#!/usr/bin/env bash
# check.sh COMPILER WHAT PROJECT_FOLDER WIRECALL_IDL [FLAG...]
#
# Has one compiler check what users compile, with warnings as errors. WHAT is one of:
#   headers    each public header alone
#   preloaded  the same after the standard library's headers, which takes a fraction of the time but cannot
#              find a missing standard include
#   generated  the header of recursive.idl in the Basic and the Fast DDS mapping
#   program    program.cpp, in the Enhanced and the ROS 2 mapping, and the IDL compiler's own test files
set -euo pipefail
compiler=$1 what=$2 project=$3 idl=$4
flags=(-std=c++20 -Werror "${@:5}")

command -v "$compiler" >/dev/null || { echo "$compiler is not installed; ./dev test installs it" >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$project"
for folder in */include; do flags+=("-I$folder"); done

check_header() {
  echo "$1"
  echo "#include <$1>" | "$compiler" "${flags[@]}" "${@:2}" -fsyntax-only -x c++ -
}

check_public_headers() {
  for path in $(find ./*/include -name '*.hpp' -not -path '*/detail/*'); do
    check_header "${path#*/include/}" "$@"
  done
}

case $what in
  headers) check_public_headers ;;
  preloaded)
    grep -rhE '^#include <[a-z_]+>' ./*/include | sort -u >"$work/standard.hpp"
    "$compiler" "${flags[@]}" -x c++-header "$work/standard.hpp" -o "$work/standard.hpp.gch"
    check_public_headers -include "$work/standard.hpp"
    ;;
  generated)
    for mapping in basic fastdds; do
      "$idl" --mapping $mapping -o "$work/$mapping" tests/compilers/recursive.idl
      check_header $mapping/recursive.hpp "-I$work"
    done
    ;;
  program)
    for file in tests/compilers/recursive.idl tests/idl/files/{awkward,everything}.idl \
                examples/ros2/example_interfaces/srv/AddTwoInts.srv; do
      "$idl" -o "$work" "$file"
    done
    "$compiler" "${flags[@]}" "-I$work" -Itests -Isupport -include awkward.hpp -include everything.hpp \
      -fsyntax-only tests/compilers/program.cpp
    ;;
  *)
    echo "'$what' is not a check; give headers, preloaded, generated or program" >&2
    exit 2
    ;;
esac
