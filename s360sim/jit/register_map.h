// Which general registers live in host registers. One map serves all translated code, so that going from
// one region to another moves nothing.
#pragma once

#include <algorithm>
#include <array>
#include <numeric>

#include "s360sim/jit/effects.h"

namespace s360::sim::jit {

// How busy each general register is.
using RegisterWeights = std::array<std::uint64_t, 16>;

class RegisterMap {
 public:
  static constexpr unsigned seats = 11;
  static constexpr unsigned preserved_seats = 5;  // the first ones, which host functions leave alone

  // The busiest registers get the seats.
  explicit RegisterMap(const RegisterWeights& weights = {}) {
    std::array<std::uint8_t, 16> order{};
    std::iota(order.begin(), order.end(), std::uint8_t{0});
    std::stable_sort(order.begin(), order.end(),
                     [&weights](unsigned a, unsigned b) { return weights[a] > weights[b]; });
    for (std::uint8_t seat = 0; seat < seats; ++seat) {
      seat_[order[seat]] = seat;
      seated_ |= only(order[seat]);
      if (seat >= preserved_seats) lost_in_calls_ |= only(order[seat]);
    }
  }

  RegisterSet seated() const { return seated_; }
  RegisterSet lost_in_calls() const { return lost_in_calls_; }
  unsigned seat(unsigned number) const { return seat_[number]; }

  // The weight of the registers that have a seat.
  std::uint64_t worth(const RegisterWeights& weights) const {
    std::uint64_t total = 0;
    for (unsigned number = 0; number < 16; ++number) total += contains(seated_, number) ? weights[number] : 0;
    return total;
  }

 private:
  std::array<std::uint8_t, 16> seat_{};
  RegisterSet seated_ = 0;
  RegisterSet lost_in_calls_ = 0;
};

}  // namespace s360::sim::jit
