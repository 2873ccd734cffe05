#include "runtime/output.h"

#include "runtime/encoding.h"
#include "runtime/files.h"

namespace cil::runtime {
namespace {

constexpr std::size_t buffer_size = 1 << 14;

}  // namespace

void Output::write(std::string_view ebcdic) {
  for (const char code : ebcdic) {
    append_utf8(pending_, characters_.decode(static_cast<std::uint8_t>(code)));
    if (++column_ == printer_width && folds_) end_line();
  }
  if (pending_.size() > buffer_size) pass_on(pending_.size());
}

void Output::end_line() {
  if (column_ == 0) return;
  column_ = 0;
  pending_ += '\n';
}

void Output::write_line(std::string_view utf8) {
  end_line();
  pending_.append(utf8) += '\n';
  if (pending_.size() > buffer_size) flush();
}

void Output::flush() {
  pass_on(pending_.rfind('\n') + 1);
}

void Output::pass_on(std::size_t length) {
  const std::string text = pending_.substr(0, length);
  pending_.erase(0, length);
  sink_ ? sink_(text) : write_standard_output(text);
}

}  // namespace cil::runtime
