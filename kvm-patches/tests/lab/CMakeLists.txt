# SPDX-License-Identifier: MIT
limber_lab_test(kvm.selftests selftests.sh --no-libvirt)
