# SPDX-License-Identifier: MIT
find_library(PFM_LIBRARY pfm REQUIRED)

limber_library(limber-tune
  SOURCES HostParameters.cpp MissEvents.cpp
  LIBRARIES limber-base ${PFM_LIBRARY})
