// SPDX-License-Identifier: MIT
#include "native/Survey.h"

#include <dlfcn.h>
#include <sys/auxv.h>

#include <algorithm>
#include <cstring>
#include <ctime>
#include <set>
#include <sstream>
#include <stdexcept>

#include "native/Stepper.h"

namespace limber {
namespace {

// Enough to leave a loop's preparations behind, and to fill the record.
constexpr size_t kSettlingSteps = 400;

std::string locate(u64 rip) {
  Dl_info object{};
  dladdr(bytesAt(rip), &object);
  std::string file = object.dli_fname != nullptr ? object.dli_fname : "";
  std::ostringstream place;
  place << file.substr(file.rfind('/') + 1) << '+' << std::hex
        << rip - reinterpret_cast<u64>(object.dli_fbase);
  return place.str();
}

std::string mistakesOf(const std::vector<Opinion>& opinions, bwd_finding Opinion::*finding,
                       VerdictTest isRight, const std::string& title) {
  std::set<std::string> places;
  int count = 0;
  for (const Opinion& opinion : opinions) {
    bwd_verdict verdict = (opinion.*finding).verdict;
    if (isRight(verdict)) continue;
    ++count;
    if (places.size() < 4) places.insert(locate(opinion.rip) + "=" + std::to_string(verdict));
  }
  if (count == 0) return "";
  std::string text = std::to_string(count) + " wrong " + title + ":";
  for (const std::string& place : places) text += " " + place;
  return text + ". ";
}

// The instructions of a reading of the clock that no tick disturbed.
std::vector<u64> shortestClockReading() {
  auto readClock = [] {
    timespec time{};
    clock_gettime(CLOCK_MONOTONIC, &time);
  };
  std::vector<u64> shortest;
  for (int attempt = 0; attempt < 20; ++attempt) {
    std::vector<u64> path;
    singleStep(readClock, [&](const bwd_sample& sample) {
      path.push_back(sample.rip);
      return Next::kStep;
    });
    if (shortest.empty() || path.size() < shortest.size()) shortest = path;
  }
  return shortest;
}

bool isSystemCall(u64 rip) { return std::memcmp(bytesAt(rip), "\x0f\x05", 2) == 0; }

bool isInVdso(u64 rip) {
  Dl_info object{};
  return dladdr(bytesAt(rip), &object) != 0 &&
         reinterpret_cast<u64>(object.dli_fbase) == getauxval(AT_SYSINFO_EHDR);
}

}  // namespace

Opinion classify(const bwd_sample& sample) {
  static bwd_classifier classifier;
  Opinion opinion{.rip = sample.rip, .withRecord = {}, .withoutRecord = {}};
  bwd_classify(&classifier, &sample, &opinion.withRecord);
  bwd_sample bare = sample;
  bare.record.nr = 0;
  bwd_classify(&classifier, &bare, &opinion.withoutRecord);
  return opinion;
}

std::vector<Opinion> survey(void (*loop)(), size_t instructions) {
  std::vector<Opinion> opinions;
  opinions.reserve(instructions);
  size_t steps = 0;
  singleStep(loop, [&](const bwd_sample& sample) {
    if (++steps > kSettlingSteps) opinions.push_back(classify(sample));
    return opinions.size() < instructions ? Next::kStep : Next::kAbandon;
  });
  if (opinions.size() < instructions) throw std::logic_error("the loop came to an end");
  return opinions;
}

std::string mistakes(const std::vector<Opinion>& opinions, VerdictTest isRight) {
  return mistakesOf(opinions, &Opinion::withRecord, isRight, "with the record") +
         mistakesOf(opinions, &Opinion::withoutRecord, isRight, "without the record");
}

std::string systemClockMistakes(void (*loop)(), VerdictTest isRight) {
  static const std::vector<u64> kReading = shortestClockReading();
  // The classifier does not follow system calls.
  if (std::ranges::any_of(kReading, isSystemCall)) isRight = isWork;

  std::vector<Opinion> suspects = survey(loop);
  std::erase_if(suspects, [](const Opinion& opinion) {
    return isInVdso(opinion.rip) && std::ranges::count(kReading, opinion.rip) == 0;
  });

  for (int attempt = 0; attempt < 50 && !mistakes(suspects, isRight).empty(); ++attempt) {
    std::set<u64> seen;
    std::set<u64> cleared;
    for (const Opinion& opinion : survey(loop)) {
      seen.insert(opinion.rip);
      if (isRight(opinion.withRecord.verdict) && isRight(opinion.withoutRecord.verdict)) {
        cleared.insert(opinion.rip);
      }
    }
    std::erase_if(suspects, [&](const Opinion& opinion) {
      return cleared.contains(opinion.rip) || !seen.contains(opinion.rip);
    });
  }
  return mistakes(suspects, isRight);
}

}  // namespace limber
