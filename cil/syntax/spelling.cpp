#include "cil/syntax/spelling.h"

#include <algorithm>
#include <array>
#include <cctype>

namespace cil::syntax {
namespace {

constexpr std::size_t longest_name = 40;

// Insertions, deletions, replacements and swaps of neighbours; letter case does not count.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto same = [&](std::size_t i, std::size_t j) {
    return std::toupper(static_cast<unsigned char>(a[i])) == std::toupper(static_cast<unsigned char>(b[j]));
  };
  std::array<std::array<std::size_t, longest_name + 1>, longest_name + 1> cost;
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      cost[i][j] = i + j;
      if (i == 0 || j == 0) continue;
      cost[i][j] = std::min(
          {cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (same(i - 1, j - 1) ? 0 : 1)});
      if (i > 1 && j > 1 && same(i - 1, j - 2) && same(i - 2, j - 1))
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost[a.size()][b.size()];
}

}  // namespace

void NearestName::consider(std::string_view candidate) {
  const auto [shorter, longer] = std::minmax({candidate.size(), misspelt_.size()});
  if (longer > longest_name || longer - shorter > distance_ || candidate == misspelt_) return;
  const std::size_t distance = edit_distance(misspelt_, candidate);
  if (distance < distance_ || (distance == distance_ && candidate < nearest_)) {
    distance_ = distance;
    nearest_ = candidate;
  }
}

}  // namespace cil::syntax
