# SPDX-License-Identifier: MIT
# The demo. Two VMs share two cores. Each runs eight threads that meet at a barrier, spinning
# without PAUSE, and is resized 4 -> 8 -> 2 -> 1 -> 6 meanwhile.
name: ple-vs-bwd
repeat: 5
timeout: 60s
host: {cpus: 2}
variants:
  ple: {}
  bwd: {bwd: on}
vms:
  - &vm
    name: a
    vcpus: 4
    max_vcpus: 8
    run: limber-load barrier --wait spin --threads 8 --rounds 100
    resize:
      - {at: 50ms, vcpus: 8}
      - {at: 400ms, vcpus: 2}
      - {at: 450ms, vcpus: 1}
      - {at: 500ms, vcpus: 6}
  - {<<: *vm, name: b}
