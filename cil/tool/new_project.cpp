#include "cil/tool/new_project.h"

#include <fmt/core.h>

#include <algorithm>

#include "cil/tool/installation.h"
#include "runtime/fault.h"
#include "runtime/files.h"

namespace cil::tool {
namespace {

namespace fs = std::filesystem;

std::string for_shell(const std::string& path) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("/._-").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (std::ranges::all_of(path, is_plain)) return path;
  std::string text = "'";
  for (const char c : path) text += c == '\'' ? "'\\''" : std::string{c};
  return text + '\'';
}

}  // namespace

std::string make_project(const std::string& folder) {
  fs::path path = fs::path(folder).lexically_normal();
  if (!path.has_filename()) path = path.parent_path();
  const fs::path starter = examples_folder() / "starter";
  const std::string compiler_text = runtime::read_file(starter / "starter.cil");
  const std::string sample_text = runtime::read_file(starter / "hello.txt");
  std::error_code error;
  if (!fs::create_directory(path, error))
    throw runtime::InputError(
        fmt::format("cannot make the folder {}: {}", folder, error ? error.message() : "it exists already"));
  const std::string compiler = path / (path.filename() += ".cil"), sample = path / "hello.txt";
  try {
    runtime::write_file(compiler, compiler_text);
    runtime::write_file(sample, sample_text);
  } catch (const runtime::InputError&) {
    fs::remove_all(path, error);
    throw;
  }
  return fmt::format("Wrote {} and {}. Try:\n  ciltool go {} {}\n", compiler, sample, for_shell(compiler),
                     for_shell(sample));
}

}  // namespace cil::tool
