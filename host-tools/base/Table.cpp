// SPDX-License-Identifier: MIT
#include "base/Table.h"

#include <algorithm>
#include <utility>

#include "base/Encoding.h"
#include "base/Text.h"

namespace limber {

Table::Table(std::vector<Column> columns) : columns_(std::move(columns)) {
  std::vector<std::string> headings(columns_.size());
  std::ranges::transform(columns_, headings.begin(), &Column::heading);
  addRow(std::move(headings));
}

void Table::addRow(std::vector<std::string> cells) {
  cells.resize(columns_.size());
  for (std::string& cell : cells) cell = printable(cell);
  rows_.push_back(std::move(cells));
}

std::string Table::text() const {
  std::vector<std::string> lines(rows_.size());
  for (size_t column = 0; column < columns_.size(); ++column) {
    size_t width = 0;
    for (size_t row = 1; row < rows_.size(); ++row) {
      width = std::max(width, displayWidth(rows_[row][column]));
    }
    if (width == 0) continue;
    width = std::max(width, displayWidth(rows_[0][column]));
    for (size_t row = 0; row < rows_.size(); ++row) {
      const std::string& cell = rows_[row][column];
      const std::string padding(width - displayWidth(cell), ' ');
      lines[row] += columns_[column].align == Align::kLeft ? cell + padding : padding + cell;
      lines[row] += "  ";
    }
  }
  std::string text;
  for (const std::string& line : lines) {
    const size_t last = line.find_last_not_of(' ');
    if (last != std::string::npos) text.append(line, 0, last + 1).append("\n");
  }
  return text;
}

}  // namespace limber
