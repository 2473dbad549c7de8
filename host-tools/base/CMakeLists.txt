# SPDX-License-Identifier: MIT
limber_library(limber-base
  SOURCES Error.cpp File.cpp Install.cpp Interrupt.cpp Process.cpp Progress.cpp TempDir.cpp
          Text.cpp Units.cpp
  LIBRARIES fmt::fmt Threads::Threads)
target_compile_definitions(limber-base PUBLIC LIMBER_VERSION="${PROJECT_VERSION}")
