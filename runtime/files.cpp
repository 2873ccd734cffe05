#include "runtime/files.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "runtime/fault.h"

namespace cil::runtime {
namespace {

constexpr std::size_t largest_file = std::size_t{1} << 30;

[[noreturn]] void fail(std::string_view action, const std::string& path, int error) {
  throw InputError(fmt::format("cannot {} {}: {}", action, path, std::strerror(error)));
}

// Gives the error number, or 0.
int write_and_close(int file, std::string_view contents) {
  int error = 0;
  while (!contents.empty() && error == 0) {
    const ssize_t count = write(file, contents.data(), contents.size());
    if (count >= 0) contents.remove_prefix(static_cast<std::size_t>(count));
    if (count < 0 && errno != EINTR) error = errno;
  }
  return close(file) != 0 && error == 0 ? errno : error;
}

// Holds back the signals that would end the process between making a temporary file and renaming it.
class Uninterrupted {
 public:
  Uninterrupted() : on_size_limit_(std::signal(SIGXFSZ, SIG_IGN)) {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&held, signal);
    sigprocmask(SIG_BLOCK, &held, &before_);
  }
  ~Uninterrupted() {
    std::signal(SIGXFSZ, on_size_limit_);
    sigprocmask(SIG_SETMASK, &before_, nullptr);
  }

 private:
  void (*on_size_limit_)(int);
  sigset_t before_{};
};

}  // namespace

std::string read_file(const std::string& path) {
  const int file = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  struct stat status {};
  if (file < 0 || fstat(file, &status) != 0) fail("read", path, errno);
  int error = static_cast<std::size_t>(status.st_size) > largest_file ? EFBIG : 0;
  std::string contents(error == 0 ? static_cast<std::size_t>(status.st_size) + 2 * read_slack : 0, '\0');
  std::size_t length = 0;
  while (error == 0) {
    if (length + read_slack == contents.size()) contents.resize(2 * contents.size());
    const ssize_t count = read(file, contents.data() + length, contents.size() - read_slack - length);
    if (count == 0) break;
    if (count > 0) length += static_cast<std::size_t>(count);
    if (count < 0 && errno != EINTR) error = errno;
    if (length > largest_file / 4 && !S_ISREG(status.st_mode)) error = EFBIG;
  }
  close(file);
  if (error != 0) fail("read", path, error);
  contents.resize(length);
  return contents;
}

void write_file(const std::string& path, std::string_view contents, FileMode mode) {
  struct stat status {};
  if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    const int device = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (const int error = device < 0 ? errno : write_and_close(device, contents)) fail("write", path, error);
    return;
  }
  // A symbolic link stays one.
  const std::unique_ptr<char, decltype(&std::free)> resolved(realpath(path.c_str(), nullptr), std::free);
  const std::string target = resolved ? resolved.get() : path;
  const std::string temporary = fmt::format("{}.{}.tmp", target, getpid());
  const Uninterrupted guard;
  const int file = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                        mode == FileMode::executable ? 0777 : 0666);
  if (file < 0) fail("write", path, errno);
  int error = write_and_close(file, contents);
  if (error == 0 && rename(temporary.c_str(), target.c_str()) != 0) error = errno;
  if (error == 0) return;
  unlink(temporary.c_str());
  fail("write", path, error);
}

void write_standard_output(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
    fail("write", "the output", errno);
}

}  // namespace cil::runtime
