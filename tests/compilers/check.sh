#!/usr/bin/env bash
# check.sh COMPILER WHAT PROJECT_FOLDER WIRECALL_IDL [FLAG...]
#
# Has one compiler check what users compile, with warnings as errors. WHAT is one of:
#   headers    each public header alone
#   preloaded  the same after the standard library's headers, which takes a fraction of the time but cannot
#              find a missing standard include
#   generated  the header of recursive.idl in the Basic and the Fast DDS mapping
#   program    program.cpp, in the Enhanced and the ROS 2 mapping, and the IDL compiler's own test files
#   macros     a header whose names are all the macros and the global names that it includes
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
    for file in tests/compilers/recursive.idl tests/idl/files/{awkward,everything,marked}.idl \
                examples/ros2/example_interfaces/srv/AddTwoInts.srv; do
      "$idl" -o "$work" "$file"
    done
    "$compiler" "${flags[@]}" "-I$work" -Itests -Isupport -include awkward.hpp -include everything.hpp \
      -include marked.hpp -fsyntax-only tests/compilers/program.cpp
    ;;
  macros)
    # Each macro that changes a word is tried as an enumerator, and each that looks like a function as a branch.
    echo '#include <wirecall/rpc/generated.hpp>' | "$compiler" "${flags[@]}" -std=gnu++20 -dM -E -x c++ - | awk '
      $2 ~ /^_/ { next }
      sub(/\(.*/, "", $2) { print "union U" NR " switch (long) { case 1: long _" $2 "; };"; next }
      { print "module m" NR " { enum E { _" $2 " }; };" }
      END { print "interface I {};" }' >"$work/macros.idl"
    grep -q SCHED_FIFO "$work/macros.idl"
    "$idl" -o "$work" "$work/macros.idl"
    check_header macros.hpp "-I$work" -std=gnu++20
    # Each word of the system's C headers is tried as a module, which no other kind of name can stand beside.
    echo '#include <wirecall/cdr/generated_types.hpp>' | "$compiler" "${flags[@]}" -E -x c++ - |
      awk '/^# [0-9]/ { is_c = $3 !~ /c\+\+|wirecall/; next } is_c' | grep -oE '\b[A-Za-z][A-Za-z0-9_]*' | sort -u |
      awk '{ print "module _" $1 " { const long A = 1; };" }' >"$work/globals.idl"
    grep -q _size_t "$work/globals.idl"
    "$idl" -o "$work" "$work/globals.idl"
    check_header globals.hpp "-I$work"
    ;;
  *)
    echo "'$what' is not a check; give headers, preloaded, generated, program or macros" >&2
    exit 2
    ;;
esac
