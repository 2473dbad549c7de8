// SPDX-License-Identifier: MIT
#include "base/Error.h"

#include <system_error>

namespace limber {

std::string withErrno(const std::string& what, int code) {
  return what + ": " + std::generic_category().message(code);
}

void throwErrno(const std::string& what, int code) { throw Error(withErrno(what, code)); }

}  // namespace limber
