// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <map>
#include <string>

// The text of QMP requests and replies. A reply of the wrong shape throws Error.
namespace limber {

// KVM's cumulative statistics, by vCPU index and then by name.
using VcpuCounters = std::map<int, std::map<std::string, uint64_t>>;

std::string qmpRequest(const std::string& command, const std::string& arguments);

// The reply's "return" value. Throws QmpError if it holds an error.
std::string qmpResult(const std::string& command, const std::string& reply);

// From the results of query-cpus-fast and query-stats. Histograms and flags are left out.
VcpuCounters parseVcpuCounters(const std::string& cpus, const std::string& stats);

// "7.2.22 (limber)", from the result of query-version.
std::string parseQemuVersion(const std::string& version);

}  // namespace limber
