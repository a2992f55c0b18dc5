#!/bin/sh
# run_pair.sh SERVER CLIENT [ARG...]: runs the two programs as two processes, until the client ends.
"$1" &
trap "kill $!" EXIT
shift
"$@"
