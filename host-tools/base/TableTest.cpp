// SPDX-License-Identifier: MIT
#include "base/Table.h"

#include <gtest/gtest.h>

namespace limber {
namespace {

TEST(Table, AlignsByDisplayWidthAndDropsEmptyColumns) {
  Table table({{"name"}, {"unused"}, {"n", Table::Align::kRight}});
  EXPECT_EQ(table.text(), "");
  table.addRow({"日本語", "", "1"});
  table.addRow({"é\n", "", "100"});
  EXPECT_EQ(table.text(),
            "name      n\n"
            "日本語    1\n"
            "é\\n     100\n");
}

}  // namespace
}  // namespace limber
