#!/usr/bin/env bash
# SPDX-License-Identifier: MIT
# Runs on this machine: 'limber run' checks its input, boots the lab and is stopped through it.

# shellcheck source=host-tools/run/tests/common.sh
. "$(dirname "$0")/common.sh"

export LIBVIRT_DEFAULT_URI=test:///default

mkdir programs elsewhere
printf '#!/bin/sh\necho hello\n' >programs/greet
chmod +x programs/greet
PATH=$PWD/programs:$PATH
cat >lab.yaml <<'END'
name: lab
repeat: 1
timeout: 10min
fresh_vms: false
lab: {lbr: off, dilation: 5}
vms: [{name: a, vcpus: 1, files: [greet], run: greet}]
variants:
  first: {bwd: on}
  second: {vms: {a: {run: sleep 600}}}
END

start lab -c "qemu+unix:///system?socket=$PWD/none"
ends lab 1
says lab 'cannot connect to libvirt'
start lab -c test:///default --lab
ends lab 2
check "a run that never began made no folder" test ! -e lab

# Neither the file nor the results are in the working folder, which the lab always shares.
cd elsewhere || exit
start ../lab
cd "$scratch" || exit
await grep -qF '[1/2]' lab.stderr
kill -TERM "$pid"
ends lab 1
says lab "Using the lab"
says lab "TEST driver"
says lab "finished runs (1) are kept"
holds lab '[.runs[].stdout]' '["hello\n"]'
holds lab '.environment | [.emulated, .time_dilation, .detector]' '[true,5,"registers"]'

start lab --lab
ends lab 2
holds lab '.runs | length' 1
finish
