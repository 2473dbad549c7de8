// SPDX-License-Identifier: MIT
#pragma once

#include <string>
#include <vector>

namespace limber {

// Text in aligned columns. A column whose cells are all empty is left out, heading included.
class Table {
 public:
  enum class Align { kLeft, kRight };
  struct Column {
    std::string heading;
    Align align = Align::kLeft;
  };

  explicit Table(std::vector<Column> columns);

  // One cell for each column, of any text.
  void addRow(std::vector<std::string> cells);

  // Empty if there are no rows.
  std::string text() const;

 private:
  std::vector<Column> columns_;
  std::vector<std::vector<std::string>> rows_;  // The first holds the headings.
};

}  // namespace limber
