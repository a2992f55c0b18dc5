#!/bin/sh
# consumer_test.sh package|fetch SOURCE BUILD [CMAKE_ARGUMENT...]
# Builds and runs the robot example as a project of its own, outside the checkout.
set -eu
how=$1 source=$2 build=$3
shift 3
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$source/examples/robot" "$work/project"
cp "$source/tests/project/consumer/CMakeLists.txt" "$work/project"

run() {
  "$build/support/confine" "$source/examples/run_pair.sh" "$work/build/robot_server" "$1" >"$work/output"
  grep '^exception: robot::TooFast$' "$work/output"
}

if [ "$how" = package ]; then
  (cd "$build" && cpack -G DEB -B "$work/packages")
  dpkg-deb --extract "$work"/packages/*.deb "$work/root"
  set -- "$@" -DCMAKE_PREFIX_PATH="$work/root/usr"
else
  # A repository of the files as they are now, committed or not.
  mkdir "$work/wirecall"
  tar -C "$source" --exclude=./build --exclude=./.git -c . | tar -C "$work/wirecall" -x
  git -C "$work/wirecall" init -q -b main
  git -C "$work/wirecall" add -A
  git -C "$work/wirecall" -c user.name=test -c user.email=test@example.invalid commit -q -m snapshot
  set -- "$@" -DWIRECALL_URL="file://$work/wirecall" -DBUILD_SHARED_LIBS=ON
fi
cmake -S "$work/project" -B "$work/build" -G Ninja "$@"
cmake --build "$work/build" --parallel "$(nproc)"
run "$work/build/robot_client"

# A change to the IDL is noticed.
echo 'const long ADDED = 1;' >>"$work/project/robot.idl"
cmake --build "$work/build" --target robot_client_idl/robot.hpp
grep ADDED "$work/build/robot_client_idl/robot.hpp"

[ "$how" = package ] || exit 0
# A misspelt keyword is not taken for a file.
echo 'wirecall_generate(robot_client IDL MAPING basic)' >>"$work/project/CMakeLists.txt"
cmake "$work/build" 2>&1 | grep "'MAPING' is no file"
PKG_CONFIG_PATH=$(dirname "$(find "$work/root" -name wirecall.pc)")
export PKG_CONFIG_PATH
"$(pkg-config --variable=wirecall_idl wirecall)" -o "$work/plain" "$work/project/robot.idl"
c++ -std=c++20 -Wall -Wextra -Werror -I "$work/plain" "$work/project/client.cpp" $(pkg-config --cflags --libs wirecall) -o "$work/plain/client"
run "$work/plain/client"
