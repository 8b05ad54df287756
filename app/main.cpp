// The program `verify`.
#include "app/commands.hpp"
#include "app/jobs/limits.hpp"
#include "app/platform.hpp"

int main(int argc, char** argv) {
  verify::app::tune_allocator();
  return verify::app::on_large_stack([&] { return verify::app::run_command_line(argc, argv); });
}
