#!/bin/sh -e
# code_size.sh PROGRAM MOST: its code and constant and initialised data are at most so many bytes.
bytes=$(size "$1" | awk 'NR == 2 { print $1 + $2 }')
echo "$bytes bytes of at most $2"
test "$bytes" -le "$2"
