#!/usr/bin/env bash
# compile.sh WIRECALL_IDL [OLD_CHECKOUT OLD_WIRECALL_IDL]
#
# Measures what it costs to compile an interface of 100 operations at -O2, beside the same interface in gRPC, and
# how the time of wirecall-idl grows with its input. With an earlier version's sources and its compiler, it also
# compares the README's client with that version's. It prints Markdown.
set -euo pipefail
(($# == 1 || $# == 3)) || { sed -n '2s/# /usage: /p' "$0" >&2; exit 2; }
project=$(realpath "$(dirname "$0")/..")
idl=$(realpath "$1")
old_project=${2:+$(realpath "$2")}
old_idl=${3:+$(realpath "$3")}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# each COUNT LINE: prints the line that many times, with its number in place of each #.
each() { seq 0 $(($1 - 1)) | awk -v line="$2" '{ text = line; gsub(/#/, $1, text); print text }'; }

# measure NAME COMMAND...: adds a line with its CPU seconds and its peak memory in kB to the file NAME.cost.
measure() { /usr/bin/time -f '%U %S %M' -a -o "$1.cost" "${@:2}"; }

# compile NAME CHECKOUT FILE [FLAG...]
compile() {
  local folders=("$2"/*/include)
  measure "$1" "${CXX:-g++}" -std=c++20 -O2 -I. "${folders[@]/#/-I}" "${@:4}" -c "$3" -o /dev/null
}

# row TITLE OURS THEIRS: each is a list of names, whose times are added up.
row() {
  for names in "$2" "$3"; do
    awk '{ time += $1 + $2; if ($3 > memory) memory = $3 } END { printf "%s %s ", time, memory / 1000 }' \
      $(printf '%s.cost ' $names)
  done | awk -v title="$1" '{ printf "| %s | %.1f s, %.0f MB | %.1f s, %.0f MB | %.2f | %.2f |\n",
                                     title, $1, $2, $3, $4, $1 / $3, $2 / $4 }'
}

structs='struct S# { long a; double b; string c; };'
{
  echo 'module big {'; each 100 "$structs"
  echo 'interface Big {'; each 100 'S# op#(in S# x);'; echo '}; };'
} >big.idl
{
  echo 'syntax = "proto3"; package big;'; each 100 'message S# { int32 a = 1; double b = 2; string c = 3; }'
  echo 'service Big {'; each 100 'rpc op#(S#) returns (S#);'; echo '}'
} >big.proto

echo '#include "big.hpp"' >wirecall_user.cpp
echo '#include "big.grpc.pb.h"' >grpc_user.cpp
echo '#include <grpcpp/grpcpp.h>' | cat grpc_user.cpp - | tee grpc_client.cpp >grpc_server.cpp
cat wirecall_user.cpp - >wirecall_client.cpp <<EOF
int main() {
  big::BigSupport::Client client;
  return client.op7({1, 2, "c"}).a;
}
EOF
cat >>grpc_client.cpp <<EOF
int main() {
  grpc::ClientContext context;
  big::S7 reply;
  big::Big::NewStub(grpc::CreateChannel("lo", grpc::InsecureChannelCredentials()))->op7(&context, {}, &reply);
  return reply.a();
}
EOF
cat wirecall_user.cpp - >wirecall_server.cpp <<EOF
struct Echo : big::Big {
$(each 100 'void op#(big::S#& out, const big::S#& in) override { out = in; }')
};
int main() {
  Echo echo;
  dds::rpc::Server server;
  const big::BigSupport::Service service{echo, server};
  server.run();
}
EOF
cat >>grpc_server.cpp <<EOF
struct Echo : big::Big::Service {
$(each 100 'grpc::Status op#(grpc::ServerContext*, const big::S#* in, big::S#* out) override { *out = *in; return {}; }')
};
int main() {
  Echo echo;
  grpc::ServerBuilder{}.RegisterService(&echo).BuildAndStart()->Wait();
}
EOF

measure wirecall_once "$idl" --source big.idl
measure grpc_once protoc --cpp_out=. --grpc_out=. "--plugin=protoc-gen-grpc=$(command -v grpc_cpp_plugin)" big.proto
compile wirecall_once "$project" big.cpp
for source in big.pb.cc big.grpc.pb.cc; do compile grpc_once "$project" $source; done
for part in user client server; do
  for stack in wirecall grpc; do compile ${stack}_$part "$project" ${stack}_$part.cpp; done
done

printf '| 100 operations | wirecall | gRPC | Ratio of CPU time | Ratio of memory |\n|---|--:|--:|--:|--:|\n'
row 'A file that only includes the header' wirecall_user grpc_user
row 'A client that makes one call' wirecall_client grpc_client
row 'A server of all operations' wirecall_server grpc_server
row 'The generated sources, once' wirecall_once grpc_once
row 'The whole build of both programs' "$(echo wirecall_{once,client,server})" "$(echo grpc_{once,client,server})"

if [[ $old_project ]]; then
  robot=$project/examples/robot
  "$idl" --source -o new "$robot/robot.idl"
  "$old_idl" -o old "$robot/robot.idl"
  compile new_client "$project" "$robot/client.cpp" -Inew
  compile new_once "$project" new/robot.cpp
  compile old_client "$old_project" "$robot/client.cpp" -Iold
  printf '\n| The README | This version | The earlier one | Ratio of CPU time | Ratio of memory |\n|---|--:|--:|--:|--:|\n'
  row 'Its client' new_client old_client
  row 'Its client and the generated source' 'new_client new_once' old_client
fi

# A single run is too short for the clock.
for count in 2000 20000; do
  each $count "$structs" >many.idl
  for _ in {1..10}; do measure "types_$count" "$idl" many.idl; done
done
printf '\n| wirecall-idl | 20,000 structs | 2,000 structs | Ratio of CPU time | Ratio of memory |\n|---|--:|--:|--:|--:|\n'
row 'Ten runs' types_20000 types_2000
