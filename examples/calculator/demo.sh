#!/bin/sh
# Runs the replier and the requester in the given folder as two processes.
"$1/calculator_replier" &
trap "kill $!" EXIT
"$1/calculator_requester"
