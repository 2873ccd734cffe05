#include "cil/ir/lower.h"

#include "cil/ir/generation.h"
#include "cil/ir/lowering.h"

namespace cil::ir {

std::vector<Function> lower(check::Program& program) {
  ImageBuilder image(program.image);
  RuntimeObjects objects(program.image);
  std::vector<Function> functions;
  for (const check::Routine& routine : program.routines) {
    Builder builder(image, routine.name, routine.position,
                    routine.at_run_time ? 0 : Lowering::parameter_count(routine));
    Lowering lowering(builder, program.types, objects);
    if (routine.at_run_time) {
      functions.push_back(Generation(builder, lowering, program.types, objects).routine(routine));
      program.image.generators.push_back(routine.id);
    } else {
      functions.push_back(lowering.routine(routine));
    }
  }
  return functions;
}

}  // namespace cil::ir
