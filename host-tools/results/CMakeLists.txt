# SPDX-License-Identifier: MIT
limber_library(limber-results
  SOURCES FormatResults.cpp JsonField.cpp ParseResults.cpp ReportJson.cpp ReportText.cpp
          Results.cpp ResultsFolder.cpp Statistics.cpp Summary.cpp
  LIBRARIES limber-experiment)

limber_test(limber-results-test
  SOURCES ResultsFileTest.cpp ResultsFolderTest.cpp StatisticsTest.cpp SummaryTest.cpp
  LIBRARIES limber-results)
target_compile_definitions(limber-results-test PRIVATE FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
