#!/usr/bin/env bash
# cross.sh armhf|s390x: builds for that Debian architecture, runs the unit tests under qemu-user, and has its robot
# client call the native server. `./dev cross` prepares for it.
set -euo pipefail
cd "$(dirname "$0")/.."

case ${1:-} in
  armhf) triple=arm-linux-gnueabihf processor=arm ;;
  s390x) triple=s390x-linux-gnu processor=s390x ;;
  *) echo "cross: give armhf or s390x" >&2 && exit 2 ;;
esac
folder=$PWD/build/$1
root=$folder/root

# Debian's libraries for it are unpacked here rather than installed, which leaves the machine's packages alone.
if [[ ! -d $root ]]; then
  mkdir -p "$folder/apt/lists/partial"
  apt=(apt-get -qq -o "APT::Architecture=$1" -o "APT::Architectures=$1" -o "Dir::State::Lists=$folder/apt/lists"
       -o "Dir::Cache=$folder/apt" -o Dir::State::status=/dev/null -o "APT::Sandbox::User=$(id -un)")
  "${apt[@]}" update
  (cd "$folder/apt" && "${apt[@]}" download libspdlog-dev 'libspdlog1.*' libfmt-dev 'libfmt[0-9]*' libssl-dev libssl3 \
    libgtest-dev libgmock-dev librapidcheck-dev)
  for package in "$folder"/apt/*.deb; do dpkg-deb -x "$package" "$root.partial"; done
  mv "$root.partial" "$root"
fi

libraries=$root/usr/lib/$triple
emulator=("qemu-$processor" -L "/usr/$triple" -E "LD_LIBRARY_PATH=$libraries:/usr/$triple/lib")
PKG_CONFIG_LIBDIR=/nonexistent cmake -S . -B "$folder" -G Ninja --log-level=WARNING -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=$processor \
  -DCMAKE_CXX_COMPILER=$triple-g++ -DCMAKE_CXX_COMPILER_LAUNCHER=ccache -DCMAKE_BUILD_TYPE=None -DCMAKE_UNITY_BUILD=ON \
  -DCMAKE_CXX_FLAGS="-Wno-psabi -isystem $root/usr/include/$triple" -DCMAKE_COMPILE_WARNING_AS_ERROR=ON \
  -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link,$libraries" -DCMAKE_PREFIX_PATH="$root/usr" \
  -DOPENSSL_ROOT_DIR="$root/usr" -DPKG_CONFIG_USE_CMAKE_PREFIX_PATH=OFF \
  -DCMAKE_CROSSCOMPILING_EMULATOR="$(IFS=';' && echo "${emulator[*]}")" \
  -DWIRECALL_IDL_EXECUTABLE="$PWD/build/release/bin/wirecall-idl" -DWIRECALL_QOS_PROFILES=OFF \
  -DWIRECALL_DYNAMIC_TYPES=OFF -DWIRECALL_BUILD_BENCH=OFF
cmake --build "$folder" --parallel "$(nproc)" --target tests/all robot_client

confine=build/release/support/confine
$confine ctest --test-dir "$folder" --parallel "$(nproc)" --output-on-failure --no-tests=error --timeout 60
$confine examples/run_pair.sh build/release/examples/robot/robot_server "${emulator[@]}" "$folder/examples/robot/robot_client"
