# SPDX-License-Identifier: MIT
# One boot of 'make soak'. The faults that it looks for show while a guest starts its vCPUs, sends
# interrupts between them and waits for a timer.
name: soak
repeat: 1
timeout: 5s
host: {cpus: 2}
variants:
  stock: {}
vms:
  - name: a
    vcpus: 8
    memory: 128M
    run: limber-load barrier --wait futex --threads 8 --rounds 20 --work 200000 && sleep 0.01
