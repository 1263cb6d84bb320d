#!/bin/sh
# Stands in for the programmer that it is linked as: notes the call, then does as `answer` says.
echo "${0##*/} $*" >>"${0%/*}/calls"
. "${0%/*}/answer"
