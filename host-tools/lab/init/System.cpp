// SPDX-License-Identifier: MIT
#include "lab/init/System.h"

#include <fcntl.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "base/Error.h"
#include "lab/Channel.h"

namespace limber::init {
namespace {

constexpr int kCannotExecute = 126;
constexpr int kNotFound = 127;
// Above every descriptor that a program is given.
constexpr int kFirstSpareFd = 10;

[[noreturn]] void becomeProgram(Program& program) {
  ::setsid();
  sigset_t none;
  ::sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);

  for (int& fd : program.descriptors) fd = ::fcntl(fd, F_DUPFD_CLOEXEC, kFirstSpareFd);
  int target = 0;
  for (const int fd : program.descriptors) ::dup2(fd, target++);

  ::clearenv();
  for (std::string& variable : program.environment) ::putenv(variable.data());
  if (program.pidVariable != nullptr) {
    ::setenv(program.pidVariable, std::to_string(::getpid()).c_str(), 1);
  }

  std::vector<char*> words;
  words.reserve(program.arguments.size() + 1);
  for (std::string& word : program.arguments) words.push_back(word.data());
  words.push_back(nullptr);
  ::execvp(words[0], words.data());
  const int code = errno;
  ::dprintf(STDERR_FILENO, "limber: cannot run '%s' in the lab: %s\n", words[0],
            std::strerror(code));
  ::_exit(code == ENOENT ? kNotFound : kCannotExecute);
}

}  // namespace

int check(long result, const std::string& what) {
  if (result < 0) throwErrno(what);
  return static_cast<int>(result);
}

std::string readText(const char* path) {
  const Fd file(check(::open(path, O_RDONLY | O_CLOEXEC), path));
  std::string text;
  for (auto data = readSome(file.get()); data && !data->empty(); data = readSome(file.get())) {
    text += *data;
  }
  return text;
}

std::vector<std::string> readList(const char* path) {
  const std::string text = readText(path);
  std::vector<std::string> list;
  for (size_t offset = 0; offset < text.size(); offset += list.back().size() + 1) {
    list.emplace_back(&text[offset]);
  }
  return list;
}

pid_t spawn(Program program) {
  const pid_t pid = check(::fork(), "cannot fork");
  if (pid == 0) becomeProgram(program);
  return pid;
}

}  // namespace limber::init
