// The 128-bit integer that long fractions and 31-digit numbers need.
#pragma once

namespace s360 {

__extension__ using Uint128 = unsigned __int128;

}  // namespace s360
