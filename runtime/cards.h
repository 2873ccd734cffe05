// Text from punched cards, which has sequence numbers in columns 73 to 80.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace cil::runtime {

inline constexpr std::size_t card_columns = 80, program_columns = 72;

inline constexpr std::string_view advice_on_sequence_numbers =
    "columns 73 to 80 seem to hold sequence numbers; remove them, or give --cards to ignore them";

// The offset of the first number, if most of the text's first lines are numbered.
std::optional<std::size_t> first_sequence_number(std::string_view text);
std::string without_sequence_numbers(std::string_view text);

}  // namespace cil::runtime
