#include <malloc.h>

#include "app/commands.hpp"
#include "app/jobs/process.hpp"

int main(int argc, char** argv) {
  mallopt(M_ARENA_MAX, 1);
  return verify::app::on_large_stack([&] { return verify::app::run_command_line(argc, argv); });
}
