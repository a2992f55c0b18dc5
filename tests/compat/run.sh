#!/usr/bin/env bash
# run.sh [--check-history]: checks today's code against each release in releases.txt. The release's examples must
# build and run with today's library, and its nodes and today's must call each other. `./dev compat` prepares for
# it. With the option, it only checks that the repository has the releases.
set -euo pipefail
cd "$(dirname "$0")/../.."

today=$PWD/build/dev
confine=$today/support/confine
prefix=$PWD/build/compat/today

fail() {
  echo "compat: $*" >&2
  exit 1
}

# for_each_release FUNCTION: calls it with the version and the commit.
for_each_release() {
  local version commit
  while read -r -u 3 version commit; do "$1" "$version" "$commit"; done 3< <(grep '^[^#]' tests/compat/releases.txt)
}

require_commit() {
  [[ -e .git ]] || fail "release $1 is built from the project's history, which this copy lacks; run this in a git clone"
  git cat-file -e "$2^{commit}" 2>/dev/null ||
    fail "this clone lacks commit $2 of release $1; if it is shallow, run 'git fetch --unshallow'"
}

# build_project NAME FOLDER [CMAKE_ARGUMENT...]: builds tests/compat/NAME in FOLDER/NAME, unoptimised.
build_project() {
  cmake -S "tests/compat/$1" -B "$2/$1" -G Ninja --log-level=WARNING -DRELEASE_DIR="$2/source" \
    -DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_COMPILER_LAUNCHER=ccache -DCMAKE_UNITY_BUILD=ON \
    -DCMAKE_UNITY_BUILD_BATCH_SIZE=16 "${@:3}"
  cmake --build "$2/$1" --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}"
}

# call TITLE CLIENT SERVER: both must succeed. The name keeps runs apart where they share the host's loopback.
call() {
  "$confine" bash -c '
    timeout 120 "$2" server "$0" &
    timeout 120 "$1" client "$0" || { kill $!; exit 1; }
    wait $!' "compat$$_$RANDOM" "$2" "$3" || fail "$1 failed"
  echo "compat: $1 passed"
}

check_release() {
  local folder=$PWD/build/compat/$1-${2:0:7} mapping
  if [[ ! -d $folder/source ]]; then
    mkdir -p "$folder/source.partial"
    git archive "$2" | tar -x -C "$folder/source.partial"
    mv "$folder/source.partial" "$folder/source"
  fi

  build_project old_nodes "$folder"
  for mapping in enhanced basic; do
    local old=$folder/old_nodes/nodes/${mapping}_compat_node new=$today/tests/compat/${mapping}_compat_node
    call "a client of $1 and today's server, $mapping mapping," "$old" "$new"
    call "today's client and a server of $1, $mapping mapping," "$new" "$old"
  done

  build_project old_examples "$folder" -DCMAKE_PREFIX_PATH="$prefix" -DRELEASE_VERSION="${1%.*}" -DCONFINE="$confine"
  ctest --test-dir "$folder/old_examples" -R '^Example\.' --output-on-failure --no-tests=error --timeout 120 ||
    fail "the examples of $1 failed with today's library"
}

for_each_release require_commit
[[ ${1:-} != --check-history ]] || exit 0
# A header that has since been removed must not linger. Installing keeps the files' times, so little is rebuilt.
rm -rf "$prefix"
cmake --install "$today" --prefix "$prefix" >/dev/null
for_each_release check_release
echo "compat: all passed"
