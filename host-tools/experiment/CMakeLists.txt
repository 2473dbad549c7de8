# SPDX-License-Identifier: MIT
limber_library(limber-experiment SOURCES Experiment.cpp LIBRARIES limber-base)
