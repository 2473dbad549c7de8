// SPDX-License-Identifier: MIT
#include "lab/Priority.h"

#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <future>

namespace limber {
namespace {

int ownNiceness() { return getpriority(PRIO_PROCESS, gettid()); }

TEST(PriorityTest, MakesEveryThreadButTheMainOneNicer) {
  const int before = ownNiceness();
  std::promise<void> favoured;
  auto other = std::async(std::launch::async, [&] {
    favoured.get_future().wait();
    return ownNiceness();
  });

  favourMainThread(getpid());
  favoured.set_value();

  EXPECT_EQ(other.get(), std::min(before + 5, PRIO_MAX - 1));
  EXPECT_EQ(ownNiceness(), before);
}

}  // namespace
}  // namespace limber
