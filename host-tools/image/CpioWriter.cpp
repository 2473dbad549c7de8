// SPDX-License-Identifier: MIT
#include "image/CpioWriter.h"

#include <archive.h>
#include <archive_entry.h>
#include <fcntl.h>

#include <vector>

#include "base/Error.h"
#include "base/File.h"

namespace limber {
namespace {

// Few system calls, since each is slow in the lab.
constexpr size_t kChunkBytes = 256 << 10;

}  // namespace

CpioWriter::CpioWriter(const Path& file)
    : path_(file),
      file_(openFile(file, O_WRONLY | O_CREAT | O_TRUNC)),
      archive_(archive_write_new(), archive_write_free) {
  if (!archive_) throw std::bad_alloc();
  check(archive_write_set_format_cpio_newc(archive_.get()) == ARCHIVE_OK);
  check(archive_write_set_bytes_per_block(archive_.get(), 0) == ARCHIVE_OK);  // No extra copy.
  check(archive_write_open_fd(archive_.get(), file_.get()) == ARCHIVE_OK);
}

void CpioWriter::add(const Path& path, unsigned mode, const std::string& data) {
  if (S_ISLNK(mode)) return writeHeader(path, mode, 0, data.c_str());
  writeHeader(path, mode, data.size());
  writeData(data);
}

void CpioWriter::addCopy(const Path& path, unsigned mode, const Path& source) {
  const Fd input = openFile(source, O_RDONLY);
  uint64_t left = std::filesystem::file_size(source);
  writeHeader(path, mode, left);
  std::vector<char> chunk(std::min<uint64_t>(left, kChunkBytes));
  while (left > 0) {
    const ssize_t count = ::read(input.get(), chunk.data(), std::min<uint64_t>(left, chunk.size()));
    if (const int code = errno; count < 0) throwErrno("cannot read " + source.string(), code);
    if (count == 0) throw Error(source.string() + " shrank while it was being read");
    writeData({chunk.data(), static_cast<size_t>(count)});
    left -= count;
  }
}

void CpioWriter::finish() { check(archive_write_close(archive_.get()) == ARCHIVE_OK); }

void CpioWriter::writeHeader(const Path& path, unsigned mode, uint64_t size, const char* target) {
  const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                       archive_entry_free);
  if (!entry) throw std::bad_alloc();
  archive_entry_set_pathname(entry.get(), path.relative_path().c_str());
  archive_entry_set_mode(entry.get(), mode);
  archive_entry_set_nlink(entry.get(), 1);
  archive_entry_set_size(entry.get(), static_cast<la_int64_t>(size));
  if (target != nullptr) archive_entry_set_symlink(entry.get(), target);
  check(archive_write_header(archive_.get(), entry.get()) == ARCHIVE_OK);
}

void CpioWriter::writeData(std::string_view data) {
  if (data.empty()) return;
  check(archive_write_data(archive_.get(), data.data(), data.size()) == std::ssize(data));
}

void CpioWriter::check(bool succeeded) const {
  if (succeeded) return;
  const char* text = archive_error_string(archive_.get());
  const std::string what =
      "cannot write " + path_.string() + ": " + (text != nullptr ? text : "libarchive failed");
  const int code = archive_errno(archive_.get());
  throw Error(code > 0 ? withErrno(what, code) : what);
}

}  // namespace limber
