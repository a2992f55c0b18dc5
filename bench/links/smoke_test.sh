#!/usr/bin/env bash
# Runs one case of compare_links, and checks the figures that the link itself decides.
set -euo pipefail
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

if ! output=$("$1" --runs 1 --only echo-100 --without Cyclone --output "$folder" 2>&1); then
  echo "$output"
  [[ $output == *"no network namespace could be made"* && ! -v CI ]] && exit 77
  exit 1
fi
echo "$output"

fail() {
  echo "$1" >&2
  exit 1
}

# expect FIGURE STACK LEAST MOST
expect() {
  awk -F ' *[|] *' -v figure="echo-100: $1" -v stack="$2" -v least="$3" -v most="$4" '
    $2 == "" { for (i = 3; i < NF; ++i) if ($i == stack) column = i }
    $2 == figure && column && !seen++ { holds = $column + 0 >= least && $column + 0 <= most }
    END { exit !holds }' "$folder/links.md" || fail "'$1' of $2 should be between $3 and $4."
}

# Two megabytes take 160 ms at 100 Mbit/s, and each full frame has at least 34 bytes of headers.
expect "time, ms" wirecall 160 20000
expect "time, ms" gRPC 160 20000
expect "bytes sent for each byte of payload" wirecall 1.02 1000
expect "bytes sent for each byte of payload" gRPC 1.04 3
grep -Eq '^\| echo-100: time, ms \| wirecall \| gRPC \| [0-9.]+ \| at most 1.15 \| (met|\*\*missed\*\*) \|$' "$folder/links.md" ||
  fail "The table of targets should judge wirecall's time against gRPC's."
grep -q '"echo-100: time, ms"' "$folder/links.json" || fail "links.json should have the times."
