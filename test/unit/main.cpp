// The entry point of every unit test program.
#define CATCH_CONFIG_RUNNER
#include "test/unit/catch.h"

int main(int argc, char** argv) {
  return Catch::Session().run(argc, argv);
}
