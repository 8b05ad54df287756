#define CATCH_CONFIG_RUNNER
#include <catch2/catch.hpp>

#include "app/jobs/process.hpp"

int main(int argc, char** argv) {
  return verify::app::on_large_stack([&] { return Catch::Session().run(argc, argv); });
}
