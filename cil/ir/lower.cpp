#include "cil/ir/lower.h"

#include <algorithm>
#include <utility>

#include "cil/ir/generation.h"
#include "cil/ir/lower_productions.h"
#include "cil/ir/lowering.h"

namespace cil::ir {

std::vector<Function> lower(check::Program& program, Parsing parsing) {
  Image& image = program.image;
  ImageBuilder image_builder(image);
  RuntimeObjects objects(image);
  image.matched_records = std::exchange(image.static_end, image.static_end + 4 * prodlang::longest_left_part);

  std::vector<Function> functions(program.routines.size());
  MatchedSet used_by_procedures;
  const auto lower_routine = [&](const check::Routine& routine, Pass* compiled) {
    Builder builder(image_builder, routine.name, routine.position,
                    routine.at_run_time ? 0 : Lowering::parameter_count(routine));
    Lowering lowering(builder, program.types, objects);
    Function& function = functions[static_cast<std::size_t>(routine.id)];
    if (routine.at_run_time) {
      function = Generation(builder, lowering, program.types, objects).routine(routine);
      image.generators.push_back(routine.id);
    } else if (compiled != nullptr) {
      ProductionLowering productions(builder, image, *compiled, used_by_procedures);
      function = lowering.routine(routine, &productions);
      compiled->productions = {};
    } else {
      function = lowering.routine(routine);
    }
    if (!routine.is_pass) used_by_procedures |= matched_uses(image, function.code);
  };

  for (const check::Routine& routine : program.routines) {
    if (!routine.is_pass) lower_routine(routine, nullptr);
  }
  for (const check::Routine& routine : program.routines) {
    if (!routine.is_pass) continue;
    Pass& pass = *std::ranges::find(image.passes, routine.id, &Pass::body);
    const bool is_compiled = parsing == Parsing::compiled && ProductionLowering::is_worthwhile(image, pass);
    lower_routine(routine, is_compiled ? &pass : nullptr);
  }
  return functions;
}

}  // namespace cil::ir
