# SPDX-License-Identifier: MIT
limber_library(limber-results
  SOURCES FormatResults.cpp JsonField.cpp ParseResults.cpp ReportJson.cpp ReportText.cpp
          Results.cpp ResultsFolder.cpp Statistics.cpp Summary.cpp
  LIBRARIES limber-experiment)
