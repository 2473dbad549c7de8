// SPDX-License-Identifier: MIT
#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>

#include "base/Error.h"

// For tests only.
namespace limber {

// What the user would get from `action`: the exit status, ": " and the message.
template <typename Action>
std::string failureOf(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return std::to_string(error.exitStatus()) + ": " + error.what();
  }
  return "no failure";
}

}  // namespace limber

#define EXPECT_FAILURE(statement, status, text)        \
  EXPECT_THAT(::limber::failureOf([&] { statement; }), \
              ::testing::AllOf(::testing::StartsWith(#status ": "), ::testing::HasSubstr(text)))
