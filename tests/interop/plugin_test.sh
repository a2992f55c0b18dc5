#!/usr/bin/env bash
# plugin_test.sh TSHARK PLUGIN BUILD_DIR: reads captures of every dialect with the Wireshark plug-in.
# It starts DDS programs, so run it under `confine`.
set -euo pipefail

tshark=$(command -v "$1")
tools=$(dirname "$tshark")
plugin=$(realpath "$2")
build=$(realpath "$3")
robot_idl=$(realpath "$(dirname "$0")/../../examples/robot/robot.idl")
peers=$build/tests/interop/peers

work=$(mktemp -d)
server=
failures=0
trap 'stop_server; rm -rf "$work"' EXIT
cd "$work"
# The user's preferences, and an installed copy of the plug-in, stay out of it.
export HOME=$work WIRESHARK_CONFIG_DIR=$work
unset WIRECALL_PCAP

# The peers serve until their standard input closes, and this one never does.
mkfifo input
exec 3<>input

start_server() {
  timeout 60 "$@" <&3 >/dev/null &
  server=$!
}

stop_server() {
  [[ -n $server ]] || return 0
  kill "$server" 2>/dev/null || true
  wait "$server" || true
  server=
}

# A client waits for its service, so nothing else need.
run() { timeout 30 "$@" >/dev/null; }

# An error while loading does not change the exit status. Other lines are about root, or the built-in dissectors.
shark() {
  local status=0
  "$tshark" -n -X "lua_script:$plugin" "$@" 2>errors || status=$?
  if grep -qE '^tshark:|Lua' errors; then status=1; fi
  ((status == 0)) || cat errors >&2
  return "$status"
}

# expect WHAT ACTUAL: the expected text is on standard input.
expect() {
  if diff -u --label expected --label actual - <(printf '%s\n' "$2"); then
    echo "ok: $1"
  else
    echo "FAILED: $1"
    failures=$((failures + 1))
  fi
}

# table FILE FILTER "FIELD..." [OPTION...]: a line for each frame, and for any that has a Lua error.
table() {
  local options=() field
  for field in $3; do options+=(-e "ddsrpc.$field"); done
  shark -2 -r "$1" -Y "($2) || _ws.lua.error" -T fields -E 'separator=|' -e frame.number "${options[@]}" \
    -e _ws.lua.error "${@:4}" | sed 's/|$//' || echo "tshark failed"
}

# calls FILE [OPTION...]: a line for each reply that is linked with its request both ways, and for anything amiss.
calls() {
  table "$1" 'ddsrpc.kind in {"request", "reply"} && !ddsrpc.repeat_of' \
    "kind request_in reply_in time unanswered dialect service operation error exception" "${@:2}" |
    awk -F'|' '
      NF == 11 && $2 == "request" && $4 != "" && $6 == "" { reply_of[$1] = $4; next }
      NF == 11 && $2 == "reply" && reply_of[$3] == $1 && $5 > 0 && $5 < 30 {
        delete reply_of[$3]
        print $7, $8, ($9 == "" ? "-" : $9), $10 ($11 == "" ? "" : " " $11)
        next
      }
      { print "amiss: " $0 }
      END { for (frame in reply_of) print "not linked back: " frame }'
}

repeated() { for _ in $(seq "$1"); do echo "$2"; done; }

# Wireshark lets root run scripts unless its init.lua says otherwise, and then skips them without a word.
"$tools/text2pcap" -q - nothing.pcap <<<"000000 00" >/dev/null 2>&1
if ! shark -r nothing.pcap -Y ddsrpc; then
  echo "tshark has not loaded $plugin. It needs Lua, and as root run_user_scripts_when_superuser in its init.lua" >&2
  exit 1
fi

# Captures of our programs ---------------------------------------------------------------------------------------------

start_server "$build/examples/robot/robot_server"
WIRECALL_PCAP=enhanced.pcap run "$build/examples/robot/robot_client"
WIRECALL_PCAP=lookup.pcap run "$build/bin/wirecall" call robot::RobotControl setSpeed '{"speed": 3}'
WIRECALL_PCAP=no_operation.pcap run "$build/bin/wirecall" ping robot::RobotControl -n 1
stop_server

start_server "$build/tests/interop/basic_robot_server"
WIRECALL_PCAP=basic.pcap run "$build/tests/interop/basic_robot_client"
stop_server

start_server "$build/bin/wirecall" pong
WIRECALL_PCAP=fragments.pcap run "$build/bin/wirecall" ping --size 200000 -n 2
stop_server

start_server "$build/examples/fastdds/fastdds_calculator" server
WIRECALL_PCAP=fastdds.pcap run "$build/examples/fastdds/fastdds_calculator" client
stop_server

for stack in cyclone fastdds; do
  WIRECALL_PCAP=from_$stack.pcap start_server "$build/examples/ros2/add_two_ints" server
  run "$peers/${stack}_ros2_peer" client /add_two_ints 3
  stop_server
  start_server "$peers/${stack}_ros2_peer" server /add_two_ints
  WIRECALL_PCAP=to_$stack.pcap run "$build/examples/ros2/add_two_ints" client
  stop_server
done

for mapping in enhanced basic; do
  expect "the $mapping mapping, with names from IDL" "$(calls $mapping.pcap -o "ddsrpc.idl_files:$robot_idl")" <<END
$mapping robot_RobotControl_Service command 0
$mapping robot_RobotControl_Service setSpeed 0
$mapping robot_RobotControl_Service getStatus 0
$mapping robot_RobotControl_Service getSpeed 0
$mapping robot_RobotControl_Service setSpeed 0 robot::TooFast
END
done

expect "names from TypeLookup" "$(calls lookup.pcap)" <<<"enhanced robot_RobotControl_Service setSpeed 0"
expect "an error code" "$(calls no_operation.pcap)" < <(repeated 2 "enhanced robot_RobotControl_Service - 4")
expect "fragments" "$(calls fragments.pcap)" < <(repeated 3 "enhanced pong echo 0")

expect "the Fast DDS mapping" "$(calls fastdds.pcap -o ddsrpc.operations:addition,representation_limits)" <<END
fastdds Calculator_Service addition 0
fastdds Calculator_Service representation_limits 0
fastdds Calculator_Service addition 0 0x0d39fcce
END

for pair in cyclone:ros2-cyclonedds fastdds:ros2-fastrtps; do
  stack=${pair%:*} call="${pair#*:} /add_two_ints - 0"
  expect "ROS 2, from $stack" "$(calls "from_$stack.pcap")" < <(repeated 3 "$call")
  expect "ROS 2, to $stack" "$(calls "to_$stack.pcap")" <<<"$call"
done

expect "parameters" "$(table enhanced.pcap ddsrpc.param param | cut -d'|' -f2- | tr , '\n' | LC_ALL=C sort -u)" <<END
PID_LEGACY_RELATED_SAMPLE_IDENTITY
PID_RELATED_ENTITY_GUID
PID_RELATED_SAMPLE_IDENTITY
PID_WIRECALL_CALL_NOTE
PID_WIRECALL_MAPPING
PID_WIRECALL_RECEIVE_BUFFER
PID_WIRECALL_SERVICE
PID_WIRECALL_TOPIC_DIGEST
PID_WIRECALL_TYPE_INFORMATION
END

# Without a filter tshark's first pass has no fields, and the plug-in takes another way.
unanswered_in() {
  shark -2 -r "$1" -q -z expert,warn | awk '/Lua/ { print } /No reply to this/ { n = $1 } END { print n + 0 }'
}
shark -r enhanced.pcap -Y '!ddsrpc.exception' -w lost.pcap
expect "no request is unanswered" "$(unanswered_in enhanced.pcap)" <<<0
expect "one is, without its reply" "$(unanswered_in lost.pcap)" <<<1
expect "and it is that one" "$(table lost.pcap ddsrpc.unanswered operation | cut -d'|' -f2-)" <<<0x0cdda3fb

# Packets that our programs do not send on demand, big-endian ----------------------------------------------------------

caller=574300000000000000000001
service=574300000000000000000002

hex() { printf '%b' "$1" | od -An -v -tx1 | tr -d ' \n'; }
# A submessage and a parameter start alike: two bytes, and the length of the padded rest.
sized() {
  local rest="${*:2}"
  rest=${rest// /}
  while ((${#rest} % 8)); do rest+=00; done
  printf '%s%04x%s' "$1" $((${#rest} / 2)) "$rest"
}
string() { printf '%08x%s00' $(($(printf '%b' "$1" | wc -c) + 1)) "$(hex "$1")"; }
number() { printf '%016x' "$1"; }
related() { sized 0083 $caller 00000103 "$(number "$1")"; }
note() { sized 9002 "$(printf %08x "$1")" 00000000 7fffffff ffffffff; }
# data WRITER NUMBER INLINE_QOS PAYLOAD
data() { sized 1506 0000 0010 00000000 "$1" "$(number "$2")" "$3" 00010000 "$4"; }
# fragment WRITER NUMBER INDEX INLINE_QOS BYTES: one of two, of 16 bytes each.
fragment() { sized 1602 0000 001c 00000000 "$1" "$(number "$2")" "0000000$3" 0001 0010 00000020 "$4" 00010000 "$5"; }
# datagram VENDOR PREFIX SUBMESSAGE...
datagram() { echo "000000 $(tr -d ' ' <<<"52545053 0205 $*" | sed 's/../& /g')"; }

set_speed_xcdr1="00020000 3f010008 0cdda3fb 00000004 40400000 3f020000"
get_speed_xcdr2="000a0000 00000008 42f8eeec 00000000"
too_fast_xcdr1="00020000 3f010008 0cdda3fb 00000010 3f010008 0b2a9c21 00000000 3f020000 3f020000"
remote_ex_xcdr2="000a0000 00000008 2f8e48f0 00000002"
empty=00010000
{
  datagram 5743 $caller "$(data 000003c2 1 "" "00020000 $(sized 005a $caller 00000103) \
    $(sized 0005 "$(string 'a%s\e\n_Request')") $(sized 0080 "$(string left)") \
    $(sized 0082 00000001 "$(string base)") $(sized 9006 00000001) 00010000")"
  datagram 5743 $caller "$(data 00000103 1 "" "$set_speed_xcdr1")" "$(data 00000103 2 "" "$get_speed_xcdr2")"
  datagram 5743 $caller "$(data 00000103 1 "" "$set_speed_xcdr1")"
  datagram 5743 $service "$(data 00000103 1 "$(related 2)" "$remote_ex_xcdr2")" \
    "$(data 00000103 2 "$(related 1)" "$too_fast_xcdr1")"
  datagram 5743 $caller "$(fragment 00000103 3 2 "$(note 1)" "$(number 0) $(number 0)")"
  datagram 5743 $caller "$(fragment 00000103 3 1 "$(note 1)" "$get_speed_xcdr2")"
  datagram 5743 $caller "$(data 00000103 4 "$(related 3) $(note 4)" $empty)" \
    "$(data 00000103 5 "$(related 3) $(note 3)" $empty)"
  datagram 5743 $service "$(data 00000103 3 "$(related 3) $(note 5)" $empty)"
  datagram 5743 $caller "$(data 00000103 6 "$(note 1)" $empty)" "$(data 00000103 7 "$(note 1)" $empty)"
  datagram 5743 $service "$(data 00000103 4 "$(related 6) $(note 6)" $empty)"
  datagram 5743 $service "$(data 00000103 5 "$(related 7) $(sized 9000 00000003)" $empty)"
  datagram 010f $service "$(data 00000103 6 "$(related 7) $(sized 8400) $(note 6)" $empty)"
} | "$tools/text2pcap" -q -u 7410,7411 - made.pcap >/dev/null 2>&1

expect "batches, repeats, control samples and both encodings" "$(table made.pcap ddsrpc.kind \
  "kind operation request_in reply_in repeat_of fragment_of error exception unanswered" \
  -o "ddsrpc.idl_files:$robot_idl")" <<END
2|request,request|setSpeed,getSpeed||4,4|||||
3|request|setSpeed||4|2||||
4|reply,reply|getSpeed,setSpeed|2,2||||2,0|robot::TooFast|
5|fragment|getSpeed||||6|||
6|request|getSpeed||8|||||
7|credit,cancel|getSpeed,getSpeed|6,6||||||
8|end|getSpeed|6||||||
9|request,request|||10,11|||||
10|busy||9||||||
11|reply||9||||3||
12|reply||9||||0||
END

expect "rarer parameters, and text that stays text" "$(table made.pcap 'frame.number in {1, 11, 12}' \
  "service param param.instance_name param.topic_alias")" <<'END'
1||PID_SERVICE_INSTANCE_NAME,PID_TOPIC_ALIASES,PID_WIRECALL_CHECKS_TYPES|left|base
11|a%s\x1b\x0a|PID_RELATED_SAMPLE_IDENTITY,PID_WIRECALL_REMOTE_EXCEPTION||
12|a%s\x1b\x0a|PID_RELATED_SAMPLE_IDENTITY,PID_HAS_MORE_REPLIES||
END

# Without a filter, the first pass cannot read a datagram which IP has fragmented, so it must not judge the requests.
for piece in "001c 0001 2000 4011 0000 7f000001 7f000001 1cf21cf3 00100000" \
  "001c 0001 0001 4011 0000 7f000001 7f000001 00000000 00000000"; do
  echo "000000 $(tr -d ' ' <<<"4500 $piece" | sed 's/../& /g')"
done | "$tools/text2pcap" -q -l 101 - pieces.pcap >/dev/null 2>&1
"$tools/mergecap" -a -w gaps.pcapng lost.pcap pieces.pcap
expect "no verdict after a first pass with gaps" "$(unanswered_in gaps.pcapng)" <<<0

# Damaged packets ------------------------------------------------------------------------------------------------------

"$tools/mergecap" -a -w whole.pcapng made.pcap enhanced.pcap basic.pcap lookup.pcap from_cyclone.pcap
for size in 50 70 90 110 130 150 170 250; do "$tools/editcap" -s $size whole.pcapng "cut_$size.pcapng"; done
"$tools/mergecap" -a -w cut.pcapng cut_*.pcapng
"$tools/editcap" -E 0.02 -o 48 --seed 1 whole.pcapng changed.pcapng >/dev/null
for damage in cut changed; do
  expect "no Lua error on $damage packets" "$(table $damage.pcapng _ws.lua.error kind)" <<<""
done

((failures == 0))
